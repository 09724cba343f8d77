// Runs a block of paths in step, and refills each lane as its path ends. All that is out of the
// ordinary makes a path pause, and is dealt with here, one lane at a time.
#include "chain/plain/plain_paths.hpp"

#include <cmath>
#include <memory>
#include <utility>

#include "chain/plain/path_block.hpp"
#include "chain/trap_search.hpp"
#include "paths/roulette.hpp"

namespace zerovar::detail {
namespace {

class PlainRunner {
 public:
  PlainRunner(Batch& batch, Witness* witness)
      : block_(batch, batch.plan().experiment->compiled(), witness),
        batch_(&batch),
        experiment_(batch.plan().experiment),
        is_watched_(witness != nullptr),
        most_draws_(batch.plan().work_per_path / experiment_->work_per_step()) {}

  void run() {
    constexpr unsigned kStepsBetweenLooks = 64;
    while (block_.count < block_.width() && start_path(block_.count)) ++block_.count;
    for (unsigned step = 0; block_.count > 0; ++step) {
      if (step % kStepsBetweenLooks == 0 && batch_->should_end()) break;
      block_.evaluate();
      const std::uint64_t watched = block_.take_turns();
      std::uint64_t paused = block_.draw_steps();
      for_each_lane(watched, [&](std::size_t lane) {
        block_.witness_stay(lane, paths_[lane].weight, lanes().total[lane], paths_[lane].last_time);
      });
      const bool is_weighed = measure().discount || measure().reads_time;
      const std::uint64_t stepped = ~paused;
      if (is_weighed) weigh_stays(stepped);
      block_.move();
      if (is_weighed) paused |= play_roulette(stepped);
      for_each_lane(paused, [&](std::size_t lane) {
        if (paths_[lane].weight == 0 || !resume(lane)) finish(lane);
      });
    }
    for (std::size_t lane = 0; lane < block_.count; ++lane) store(lane);
  }

 private:
  /// What the vector code does not need of a path.
  struct Path {
    double pauses = 0;
    double last_time = 0;  // The length of the last phase that has one.
    Number weight = 1;     // The discount so far. A path ends when this is zero.
    Number reward = 0;     // Beside what its lane holds.
    Roulette roulette{};

    void pay(Number amount) { reward += weight * amount; }
  };

  [[nodiscard]] const Total& measure() const { return experiment_->measure(); }
  [[nodiscard]] const StateBlock& states() const { return block_.states; }
  [[nodiscard]] PlainLanes& lanes() { return block_.lanes; }

  [[nodiscard]] double time_of(std::size_t lane) {
    const double left = lanes().time_left[lane];
    return paths_[lane].last_time - (left < kInfinity ? left : 0);
  }

  /// Pays the stays of the last step anew, with the discount and the time that the vector code
  /// leaves out.
  void weigh_stays(std::uint64_t stepped) {
    for (std::size_t lane = 0; lane < block_.count; ++lane) {
      if (((stepped >> lane) & 1U) == 0) continue;
      lanes().reward[lane] = 0;
      const double holding = std::exchange(lanes().elapsed[lane], 0);
      if (lanes().is_timed[lane] != 0) {
        stay_for(lane, holding);
      } else {
        stay_on_average(lane, 1 / holding);
      }
    }
  }

  /// Returns a bit for each path that ends.
  std::uint64_t play_roulette(std::uint64_t stepped) {
    std::uint64_t ended = 0;
    for (std::size_t lane = 0; lane < block_.count; ++lane) {
      if (((stepped >> lane) & 1U) == 0) continue;
      Path& path = paths_[lane];
      if (lanes().time_left[lane] == kInfinity)
        path.weight =
            path.roulette.play(path.weight, path.reward, *experiment_, block_.draws[lane]);
      if (path.weight == 0) ended |= std::uint64_t{1} << lane;
    }
    return ended;
  }

  void stay_for(std::size_t lane, double length) {
    Path& path = paths_[lane];
    const Discount discount = experiment_->discount(states(), lane);
    if (measure().reads_time && lanes().time_left[lane] < kInfinity) {
      // At a random moment of the stay, which integrates any reward without bias.
      const double moment = length * block_.draws[lane].next()[0];
      path.pay(length * discount.over(moment) *
               experiment_->running_at(states(), lane, block_.clock(lane) + moment));
    } else if (const double running = states().observed(Experiment::running, lane); running != 0) {
      path.pay(running * discount.summed_over(length));
    }
    path.weight *= discount.over(length);
    block_.clock(lane) += length;
  }

  /// In a state that is left at the rate `total`.
  void stay_on_average(std::size_t lane, double total) {
    Path& path = paths_[lane];
    const Discount discount = experiment_->discount(states(), lane);
    if (total + discount.rate <= 0) {
      pay_off(lane, value_if_unbounded(*experiment_, states(), lane));
      store(lane).is_trapped = true;
      path.weight = 0;
      return;
    }
    path.pay(states().observed(Experiment::running, lane) * discount.mean_stay(total));
    path.weight *= discount.over_step(total);
  }

  void pay_off(std::size_t lane, double value) {
    Path& path = paths_[lane];
    path.pay(value);
    if (!is_watched_) return;
    block_.witness(lane, {.kind = Visit::Kind::end,
                          .time = time_of(lane),
                          .weight = -path.weight,
                          .paid = path.weight * value});
  }

  /// Of a stay for the rest of the phase that is no ordinary step.
  void witness_rest(std::size_t lane) {
    if (!is_watched_) return;
    const double length = lanes().time_left[lane];
    const Discount discount = experiment_->discount(states(), lane);
    double moment = discount.moment_within(length, block_.draws[lane].next()[0]);
    if (experiment_->time() == Time::discrete) moment = std::floor(moment);
    block_.witness(lane, {.time = time_of(lane) + moment,
                          .weight = paths_[lane].weight * discount.summed_over(length)});
  }

  bool start_path(std::size_t lane) {
    const auto start = block_.start(lane);
    if (!start) return false;
    paths_[lane] = {};
    enter_phase(lane, start->phase, start->time_left);
    if (is_watched_) witness_start(lane);
    return true;
  }

  void witness_start(std::size_t lane) {
    block_.witness(
        lane, {.kind = Visit::Kind::start, .time = time_of(lane), .weight = paths_[lane].weight});
  }

  void enter_phase(std::size_t lane, std::size_t index, double time_left) {
    block_.enter_phase(lane, index, time_left);
    const double length = experiment_->phases()[block_.phase(lane)].length;
    if (length < kInfinity) paths_[lane].last_time = length;
  }

  /// Deals with whatever made the path pause. Returns whether it goes on.
  bool resume(std::size_t lane) {
    paths_[lane].pauses += 1;
    if (lanes().time_left[lane] <= 0) return next_phase(lane);
    if (states().observed(Experiment::until, lane) != 0) {
      pay_off(lane, experiment_->reward(states(), Experiment::exit, lane));
      return false;
    }
    const bool is_stuck = states().total_weight(lane) <= kSmallestTotal;
    if (is_stuck) batch_->note_deadlock(block_.slot(lane), states(), lane);
    experiment_->check_reward(states(), Experiment::running, lane);

    const bool is_at_checkpoint = lanes().draws[lane] > lanes().checkpoint[lane];
    if (is_at_checkpoint) {
      if (lanes().draws[lane] > most_draws_) batch_->end_as_too_long();
      lanes().checkpoint[lane] *= 2;
    }
    if (lanes().time_left[lane] == kInfinity) return escapes(lane, is_stuck);
    const bool is_in_time = lanes().is_timed[lane] != 0 || experiment_->time() == Time::discrete;
    if (is_at_checkpoint && !is_stuck && !(is_in_time && states().is_absorbing(lane))) return true;

    // The path stays where it is for the rest of the phase.
    if (is_stuck || is_at_checkpoint) witness_rest(lane);
    stay_for(lane, lanes().time_left[lane]);
    lanes().elapsed[lane] += lanes().time_left[lane];
    return next_phase(lane);
  }

  /// Ends a path in the last phase if it is trapped. Returns whether it goes on.
  bool escapes(std::size_t lane, bool is_stuck) {
    const auto value = is_stuck
                           ? value_if_absorbed(*experiment_, states(), lane)
                           : value_if_trapped(*experiment_, states(), lane, lanes().draws[lane]);
    if (!value) return true;
    pay_off(lane, *value);
    store(lane).is_trapped = true;
    return false;
  }

  bool next_phase(std::size_t lane) {
    const std::size_t next = block_.phase(lane) + 1;
    if (experiment_->kind() == Experiment::Kind::window) {
      if (next + 1 == experiment_->phases().size()) return false;
      Outcome& outcome = store(lane);
      outcome.earlier_reward = outcome.reward;
      paths_[lane].reward = lanes().reward[lane] = 0;
    }
    const bool shows_stages = is_watched_ && has_stages(experiment_->problem().data());
    const Path& path = paths_[lane];
    if (shows_stages)
      block_.witness(lane,
                     {.kind = Visit::Kind::end, .time = path.last_time, .weight = -path.weight});
    block_.make_resets(lane);
    enter_phase(lane, next, experiment_->phases()[next].length);
    if (shows_stages) witness_start(lane);
    return true;
  }

  Outcome& store(std::size_t lane) {
    Outcome& outcome = block_.outcome(lane);
    outcome.reward = paths_[lane].reward + lanes().reward[lane];
    outcome.elapsed = lanes().elapsed[lane];
    outcome.steps = lanes().draws[lane] - paths_[lane].pauses;
    outcome.work = lanes().draws[lane] * experiment_->work_per_step() + 50;
    return outcome;
  }

  void finish(std::size_t lane) {
    store(lane).is_finished = true;
    if (!start_path(lane)) paths_[lane] = paths_[block_.close(lane)];
  }

  PathBlock block_;
  Batch* batch_;
  const Experiment* experiment_;
  bool is_watched_;
  double most_draws_;
  std::array<Path, kLanes> paths_{};
};

}  // namespace

void run_plain_paths(Batch& batch, Witness* witness) {
  std::make_unique<PlainRunner>(batch, witness)->run();
}

}  // namespace zerovar::detail
