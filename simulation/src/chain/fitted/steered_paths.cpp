// The filtered importance sampler (Awad, Glynn and Rubinstein 2013, equation 5) on a block of
// paths. A fit is rough, and its errors would multiply along a path. So weight * u, the reward
// still to come, is kept near its first value by splitting and roulette, neither of which changes a
// mean.
#include "chain/fitted/steered_paths.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "chain/chain_faults.hpp"
#include "chain/fitted/families.hpp"
#include "chain/guided/guide.hpp"
#include "chain/plain/path_block.hpp"
#include "chain/trap_search.hpp"

namespace zerovar::detail {
namespace {

class SteeredRunner {
 public:
  SteeredRunner(Batch& batch, const SteeredChain& steered, Witness* witness)
      : block_(batch, steered.compiled, witness),
        batch_(&batch),
        experiment_(batch.plan().experiment),
        steered_(&steered),
        unsteered_(experiment_->compiled()),
        is_cycle_(experiment_->kind() == Experiment::Kind::cycle) {}

  void run() {
    constexpr unsigned kStepsBetweenLooks = 64;
    while (block_.count < batch_->lanes() && start_path(block_.count)) ++block_.count;
    for (unsigned step = 0; block_.count > 0; ++step) {
      if (step % kStepsBetweenLooks == 0 && batch_->should_end()) break;
      block_.evaluate();
      for (std::size_t lane = 0; lane < block_.count; ++lane) keep_weight_in_window(lane);
      for_each_lane(block_.take_turns(), [&](std::size_t lane) { witness_stay(lane); });
      const std::uint64_t paused = block_.draw_steps();
      for (std::size_t lane = 0; lane < block_.count; ++lane) {
        if (((paused >> lane) & 1U) == 0) weigh_step(lane);
      }
      block_.move();
      for_each_lane(paused, [&](std::size_t lane) {
        if (!resume(lane)) finish(lane);
      });
      while (block_.count < kLanes && start_copy(block_.count)) ++block_.count;
    }
    for (std::size_t lane = 0; lane < block_.count; ++lane) count_steps(lane);
  }

 private:
  /// What the vector code does not need of a path, and its copies inherit.
  struct Progress {
    Number weight = 1;       // The discount and the likelihood ratio.
    double power = 0;        // Of e, by which the weight has yet to be multiplied.
    std::size_t slice = 0;   // Above the present cell of time.
    Number per_promise = 0;  // The inverse of the reward that u first promised.
    double pieces = 1;       // By which splitting has divided the weight, net of roulette.

    Number& settled_weight() {
      if (power != 0) weight *= Number::exp(std::exchange(power, 0));
      return weight;
    }
  };

  struct Copy {
    Progress progress;
    PathBlock::Offshoot offshoot;
  };

  struct Path : Progress {
    Number reward = 0;
    double pauses = 0;
  };

  [[nodiscard]] double observed(std::size_t which, std::size_t lane) const {
    return block_.states.observed(which, lane);
  }
  [[nodiscard]] PlainLanes& lanes() { return block_.lanes; }
  [[nodiscard]] const TimeGrid& grid(std::size_t lane) const {
    return steered_->grids[block_.phase(lane)];
  }
  [[nodiscard]] Discount discount(std::size_t lane) const {
    return experiment_->measure().discount ? experiment_->discount(block_.states, lane)
                                           : Discount{};
  }

  void pay(std::size_t lane, Number amount) {
    if (amount < 0) throw signed_rewards(experiment_->problem().data().question);
    paths_[lane].reward += paths_[lane].settled_weight() * amount;
  }

  void keep_weight_in_window(std::size_t lane) {
    constexpr double kHeaviest = 2;
    constexpr double kLightest = 1.0 / 8;
    constexpr double kMostPieces = 4096;
    Path& path = paths_[lane];
    // At home u is zero, so a cycle has its promise only after the first jump.
    if (!block_.will_stay(lane) || (is_cycle_ && block_.phase(lane) == 0)) return;
    const Number to_come = path.weight * observed(SteeredChain::worth, lane);
    if (steered_->free_steps > 0) {
      const bool is_lost =
          lanes().time_left[lane] == kInfinity && lanes().draws[lane] > steered_->free_steps;
      if (is_lost || to_come < kLightest * path.reward) drop(lane);
      return;
    }
    if (path.per_promise == 0 && to_come > 0) path.per_promise = 1 / to_come;
    const double share = to_come * path.per_promise;
    if (share > kHeaviest && path.pieces < kMostPieces) {
      const auto pieces = static_cast<int>(std::min(share, 8.0));
      path.weight /= pieces;
      path.pieces *= pieces;
      families_.add_copies(block_.slot(lane), pieces - 1);
      for (int piece = 1; piece < pieces; ++piece) copies_.push_back({path, block_.branch(lane)});
    } else if (share < kLightest) {
      constexpr double kChance = 0.25;
      path.weight /= kChance;
      path.pieces *= kChance;
      if (block_.draws[lane].next()[0] >= kChance) drop(lane);
    }
  }

  void drop(std::size_t lane) {
    paths_[lane].weight = 0;
    lanes().checkpoint[lane] = 0;  // Which makes it pause.
  }

  void witness_stay(std::size_t lane) {
    Progress progress = paths_[lane];
    const double later = progress.slice > 0 ? grid(lane).times[progress.slice - 1] : 0;
    const Number weight = steered_->free_steps > 0 ? Number{1} : progress.settled_weight();
    block_.witness_stay(lane, weight, observed(SteeredChain::plain_total, lane),
                        experiment_->phases()[block_.phase(lane)].length - later);
  }

  void weigh_step(std::size_t lane) {
    Path& path = paths_[lane];
    const std::size_t jump = steered_->compiled.moves[lanes().move[lane]].action;
    const double factor = observed(SteeredChain::first_factor + jump, lane);
    const double holding = std::exchange(lanes().elapsed[lane], 0);
    if (lanes().is_timed[lane] != 0) {
      stay_for(lane, holding);
      path.weight *= 1 / factor;
      return;
    }
    const double total = observed(SteeredChain::plain_total, lane);
    const Discount own = discount(lane);
    path.weight *= lanes().total[lane] / (total * factor);
    if (const double running = observed(Experiment::running, lane); running != 0)
      pay(lane, running * own.mean_stay(total));
    if (!own.is_neutral()) path.weight *= own.over_step(total);
    block_.clock(lane) += 1;
  }

  /// While the path stays, its likelihood ratio grows like exp((new rate - old rate) t).
  void stay_for(std::size_t lane, double length) {
    Path& path = paths_[lane];
    const Discount weighing{.rate = discount(lane).rate +
                                    observed(SteeredChain::plain_total, lane) -
                                    lanes().total[lane]};
    if (const double running = observed(Experiment::running, lane); running != 0)
      pay(lane, running * weighing.summed_over(length));
    path.power -= weighing.rate * length;
    if (std::abs(path.power) > 0.25) path.settled_weight();
  }

  bool start_path(std::size_t lane) {
    const auto start = block_.start(lane);
    if (!start) return false;
    paths_[lane] = {};
    enter_phase(lane, start->phase);
    set_checkpoint(lane);
    return true;
  }

  bool start_copy(std::size_t lane) {
    if (copies_.empty()) return false;
    paths_[lane] = {copies_.back().progress};
    block_.start(lane, copies_.back().offshoot);
    copies_.pop_back();
    set_clock(lane);
    set_checkpoint(lane);
    return true;
  }

  /// Each time that the path has doubled its steps.
  void set_checkpoint(std::size_t lane) {
    const double draws = lanes().draws[lane];
    lanes().checkpoint[lane] = std::max(2 * draws, 256.0);
    if (draws * steered_->work_per_step > batch_->plan().work_per_path) batch_->end_as_too_long();
  }

  void enter_phase(std::size_t lane, std::size_t index) {
    block_.enter_phase(lane, index, experiment_->phases()[index].length);
    enter_cell(lane, lanes().is_timed[lane] != 0 ? grid(lane).times.size() - 1 : 0);
  }

  /// Phases that do not draw holding times have no cells, and the slice 0.
  void enter_cell(std::size_t lane, std::size_t slice) {
    paths_[lane].slice = slice;
    if (slice > 0) lanes().time_left[lane] = grid(lane).times[slice] - grid(lane).times[slice - 1];
    set_clock(lane);
  }

  void set_clock(std::size_t lane) {
    const double length = experiment_->phases()[block_.phase(lane)].length;
    const std::size_t slice = paths_[lane].slice;
    const double left = slice > 0 ? (grid(lane).times[slice] + grid(lane).times[slice - 1]) / 2
                                  : lanes().time_left[lane];
    block_.clock(lane) = length < kInfinity ? length - left : 0;
  }

  void next_cell(std::size_t lane) {
    if (paths_[lane].slice > 1) {
      enter_cell(lane, paths_[lane].slice - 1);
    } else {
      block_.make_resets(lane);
      enter_phase(lane, block_.phase(lane) + 1);
    }
  }

  /// Deals with whatever made the path pause. Returns whether it goes on.
  bool resume(std::size_t lane) {
    Path& path = paths_[lane];
    path.pauses += 1;
    if (path.weight == 0) return false;
    const double left = lanes().time_left[lane];
    if (left > 0 && observed(Experiment::until, lane) != 0) {
      pay(lane, experiment_->reward(block_.states, Experiment::exit, lane));
      return false;
    }
    if (left > 0) {
      check_state(lane);
      if (lanes().draws[lane] > lanes().checkpoint[lane]) {
        set_checkpoint(lane);
        return left < kInfinity || escapes(lane);
      }
      if (lanes().is_timed[lane] != 0) {
        stay_for(lane, left);
      } else if (observed(SteeredChain::plain_total, lane) > kSmallestTotal) {
        return false;  // Every jump leads to an end that pays nothing.
      } else if (left == kInfinity) {
        return escapes(lane);
      } else {
        pay(lane, observed(Experiment::running, lane) * discount(lane).summed_over(left));
        path.weight *= discount(lane).over(left);
      }
    }
    next_cell(lane);
    return true;
  }

  void check_state(std::size_t lane) {
    const StateBlock& states = block_.states;
    if (states.value(steered_->compiled.fault, lane) != 0)
      throw explain_fault(experiment_->chain(), states.values(lane));
    static_cast<void>(states.total_weight(lane));
    experiment_->check_reward(states, Experiment::running, lane);
    if (observed(SteeredChain::plain_total, lane) <= kSmallestTotal)
      batch_->note_deadlock(block_.slot(lane), states, lane);
  }

  /// Ends a path in the last phase if it is trapped. Returns whether it goes on.
  bool escapes(std::size_t lane) {
    const auto state = experiment_->compiled().codec.pack(block_.states.values(lane));
    experiment_->load(unsteered_, 0, state, block_.phase(lane));
    unsteered_.evaluate(1);
    const auto value = value_if_trapped(*experiment_, unsteered_, 0, lanes().draws[lane]);
    if (!value) return true;
    pay(lane, *value);
    block_.outcome(lane).is_trapped = true;
    return false;
  }

  /// The counts are whole numbers, so their sums are exact in any order.
  void count_steps(std::size_t lane) {
    Outcome& outcome = block_.outcome(lane);
    outcome.steps += lanes().draws[lane] - paths_[lane].pauses;
    outcome.work += std::round(lanes().draws[lane] * steered_->work_per_step) + 100;
    outcome.was_reweighted = true;
    if (outcome.work > batch_->plan().work_per_path) batch_->end_as_too_long();
  }

  void finish(std::size_t lane) {
    count_steps(lane);
    families_.finish(block_.slot(lane), paths_[lane].reward, block_.outcome(lane));
    if (!start_copy(lane) && !start_path(lane)) paths_[lane] = paths_[block_.close(lane)];
  }

  PathBlock block_;
  Batch* batch_;
  const Experiment* experiment_;
  const SteeredChain* steered_;
  StateBlock unsteered_;
  bool is_cycle_;
  std::array<Path, kLanes> paths_{};
  std::vector<Copy> copies_;  // That wait for a lane.
  Families families_;
};

}  // namespace

void run_steered_paths(Batch& batch, const SteeredChain& steered, Witness* witness) {
  std::make_unique<SteeredRunner>(batch, steered, witness)->run();
}

}  // namespace zerovar::detail
