// Runs a block of paths in step, and refills each lane as its path ends. All that is out of the
// ordinary makes a path pause, and is dealt with here, one lane at a time.
#include "paths/plain_paths.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "paths/mover.hpp"
#include "paths/plain_step.hpp"
#include "paths/roulette.hpp"
#include "paths/trap_search.hpp"

namespace zerovar::detail {
namespace {

bool draws_holding_times(const Experiment& experiment, const Phase& phase) {
  return is_timed(phase, experiment.time()) || experiment.measure().reads_time;
}

StepInputs inputs_of(const Experiment& experiment, StateBlock& block, Stream stream) {
  const CompiledChain& compiled = experiment.compiled();
  const auto data = [&](Register index) { return block.registers()[index].data(); };
  const auto timed = [&](const Phase& phase) { return draws_holding_times(experiment, phase); };
  StepInputs inputs{.weights = {},
                    .signed_weights = {},
                    .fault = data(compiled.fault),
                    .until = data(compiled.observed[Experiment::until]),
                    .running = data(compiled.observed[Experiment::running]),
                    .is_discrete = experiment.chain().time == Time::discrete,
                    .has_timed_phase = std::ranges::any_of(experiment.phases(), timed),
                    .stream = stream};
  for (const Move& move : compiled.moves) {
    inputs.weights.push_back({data(move.weight), move.scale});
    if (move.may_be_negative) inputs.signed_weights.push_back(data(move.weight));
  }
  return inputs;
}

class PlainRunner {
 public:
  explicit PlainRunner(Batch& batch)
      : batch_(&batch),
        experiment_(batch.plan().experiment),
        supply_(batch),
        block_(experiment_->compiled()),
        mover_(block_),
        inputs_(inputs_of(*experiment_, block_, batch.plan().stream)),
        most_draws_(batch.plan().work_per_path / experiment_->work_per_step()) {}

  void run() {
    constexpr unsigned kStepsBetweenLooks = 64;
    while (count_ < batch_->lanes() && start_path(count_)) ++count_;
    for (unsigned step = 0; count_ > 0; ++step) {
      if (step % kStepsBetweenLooks == 0 && batch_->should_end()) break;
      block_.evaluate(count_);
      std::uint64_t paused = plain_step(inputs_, lanes_, count_);
      if (measure().discount || measure().reads_time) paused |= weigh_stays(paused);
      mover_.move(lanes_.move, count_, part_draws_);
      // From the top, so that a lane that is moved down has had its turn.
      while (paused != 0) {
        const auto lane = static_cast<std::size_t>(std::bit_width(paused) - 1);
        paused ^= std::uint64_t{1} << lane;
        if (paths_[lane].weight == 0 || !resume(lane)) finish(lane);
      }
    }
    for (std::size_t lane = 0; lane < count_; ++lane) store(lane);
  }

 private:
  /// What the vector code does not need of a path.
  struct Path {
    std::size_t slot = 0;
    std::size_t phase = 0;
    double pauses = 0;
    Number weight = 1;  // The discount so far. A path ends when this is zero.
    Number reward = 0;  // Beside what its lane holds.
    Roulette roulette{};

    void pay(Number amount) { reward += weight * amount; }
  };

  [[nodiscard]] const Total& measure() const { return experiment_->measure(); }
  double& clock(std::size_t lane) { return block_.registers()[experiment_->time_register()][lane]; }

  /// Pays the stays of the last step anew, with the discount and the time that the vector code
  /// leaves out. Returns a bit for each path that ends.
  std::uint64_t weigh_stays(std::uint64_t paused) {
    std::uint64_t ended = 0;
    for (std::size_t lane = 0; lane < count_; ++lane) {
      if (((paused >> lane) & 1U) != 0) continue;
      lanes_.reward[lane] = 0;
      const double holding = std::exchange(lanes_.elapsed[lane], 0);
      if (lanes_.is_timed[lane] != 0) {
        stay_for(lane, holding);
      } else {
        stay_on_average(lane, 1 / holding);
      }
      Path& path = paths_[lane];
      if (lanes_.time_left[lane] == kInfinity)
        path.weight = path.roulette.play(path.weight, path.reward, *experiment_, part_draws_[lane]);
      if (path.weight == 0) ended |= std::uint64_t{1} << lane;
    }
    return ended;
  }

  void stay_for(std::size_t lane, double length) {
    Path& path = paths_[lane];
    const Discount discount = experiment_->discount(block_, lane);
    if (measure().reads_time && lanes_.time_left[lane] < kInfinity) {
      // At a random moment of the stay, which integrates any reward without bias.
      const double moment = length * part_draws_[lane].next()[0];
      path.pay(length * discount.over(moment) *
               experiment_->running_at(block_, lane, clock(lane) + moment));
    } else if (const double running = block_.observed(Experiment::running, lane); running != 0) {
      path.pay(running * discount.summed_over(length));
    }
    path.weight *= discount.over(length);
    clock(lane) += length;
  }

  /// In a state that is left at the rate `total`.
  void stay_on_average(std::size_t lane, double total) {
    Path& path = paths_[lane];
    const Discount discount = experiment_->discount(block_, lane);
    if (total + discount.rate <= 0) {
      path.pay(value_if_unbounded(*experiment_, block_, lane));
      store(lane).is_trapped = true;
      path.weight = 0;
      return;
    }
    path.pay(block_.observed(Experiment::running, lane) * discount.mean_stay(total));
    path.weight *= discount.over_step(total);
  }

  bool start_path(std::size_t lane) {
    const auto slot = supply_.take();
    if (!slot) return false;
    const Start start = batch_->start(*slot);
    paths_[lane] = {.slot = *slot};
    lanes_.path[lane] = batch_->plan().first + *slot;
    lanes_.draws[lane] = lanes_.reward[lane] = lanes_.elapsed[lane] = clock(lane) = 0;
    lanes_.checkpoint[lane] = kFirstTrapCheck;
    part_draws_[lane] = {batch_->plan().stream, Purpose::part, lanes_.path[lane]};
    block_.load(lane, start.state);
    enter_phase(lane, start.phase, start.time_left);
    return true;
  }

  void enter_phase(std::size_t lane, std::size_t index, double time_left) {
    while (time_left <= 0) time_left = experiment_->phases()[++index].length;
    paths_[lane].phase = index;
    block_.registers()[experiment_->phase_register()][lane] = static_cast<double>(index);
    lanes_.time_left[lane] = time_left;
    lanes_.is_timed[lane] = draws_holding_times(*experiment_, experiment_->phases()[index]) ? 1 : 0;
  }

  /// Deals with whatever made the path pause. Returns whether it goes on.
  bool resume(std::size_t lane) {
    paths_[lane].pauses += 1;
    if (lanes_.time_left[lane] <= 0) return next_phase(lane);
    if (block_.observed(Experiment::until, lane) != 0) {
      paths_[lane].pay(experiment_->reward(block_, Experiment::exit, lane));
      return false;
    }
    const bool is_stuck = block_.total_weight(lane) <= kSmallestTotal;
    if (is_stuck) batch_->note_deadlock(paths_[lane].slot, block_, lane);
    experiment_->check_reward(block_, Experiment::running, lane);
    const bool is_at_checkpoint = lanes_.draws[lane] > lanes_.checkpoint[lane];
    if (is_at_checkpoint) {
      if (lanes_.draws[lane] > most_draws_) batch_->end_as_too_long();
      lanes_.checkpoint[lane] *= 2;
    }

    if (lanes_.time_left[lane] == kInfinity) {
      const auto value = is_stuck
                             ? value_if_absorbed(*experiment_, block_, lane)
                             : value_if_trapped(*experiment_, block_, lane, lanes_.draws[lane]);
      if (!value) return true;
      paths_[lane].pay(*value);
      store(lane).is_trapped = true;
      return false;
    }
    const bool is_in_time = lanes_.is_timed[lane] != 0 || inputs_.is_discrete;
    if (is_at_checkpoint && !is_stuck && !(is_in_time && block_.is_absorbing(lane))) return true;
    // The path stays where it is for the rest of the phase.
    stay_for(lane, lanes_.time_left[lane]);
    lanes_.elapsed[lane] += lanes_.time_left[lane];
    return next_phase(lane);
  }

  bool next_phase(std::size_t lane) {
    const std::size_t next = paths_[lane].phase + 1;
    if (experiment_->kind() == Experiment::Kind::window) {
      if (next + 1 == experiment_->phases().size()) return false;
      Outcome& outcome = store(lane);
      outcome.next_window();
      paths_[lane].reward = lanes_.reward[lane] = 0;
    }
    enter_phase(lane, next, experiment_->phases()[next].length);
    return true;
  }

  Outcome& store(std::size_t lane) {
    Outcome& outcome = batch_->outcomes()[paths_[lane].slot];
    outcome.reward = paths_[lane].reward + lanes_.reward[lane];
    outcome.elapsed = lanes_.elapsed[lane];
    outcome.steps = lanes_.draws[lane] - paths_[lane].pauses;
    outcome.work = lanes_.draws[lane] * experiment_->work_per_step() + 50;
    return outcome;
  }

  void finish(std::size_t lane) {
    store(lane).is_finished = true;
    if (start_path(lane)) return;
    // The running paths are kept together in the first lanes.
    const std::size_t last = --count_;
    for (Lanes<double>& variable : block_.registers().first(experiment_->phase_register() + 1)) {
      variable[lane] = variable[last];
    }
    for (auto* field : {&lanes_.draws, &lanes_.checkpoint, &lanes_.time_left, &lanes_.is_timed,
                        &lanes_.reward, &lanes_.elapsed}) {
      (*field)[lane] = (*field)[last];
    }
    lanes_.checkpoint[last] = 0;  // An idle lane is forever paused, and so makes no move.
    lanes_.path[lane] = lanes_.path[last];
    paths_[lane] = paths_[last];
    part_draws_[lane] = part_draws_[last];
  }

  PlainLanes lanes_{};
  Batch* batch_;
  const Experiment* experiment_;
  Batch::Supply supply_;
  StateBlock block_;
  Mover mover_;
  StepInputs inputs_;
  double most_draws_;
  std::size_t count_ = 0;
  std::array<Path, kLanes> paths_{};
  std::array<Draws, kLanes> part_draws_{};
};

}  // namespace

void run_plain_paths(Batch& batch) { std::make_unique<PlainRunner>(batch)->run(); }

}  // namespace zerovar::detail
