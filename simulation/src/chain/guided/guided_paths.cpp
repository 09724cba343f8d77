// Inside the table a path goes from row to row, and no expression is evaluated. Paths that are
// outside wait in the lanes of a block, and take their next step together. So do those that have
// prepared steps ahead of them.
#include "chain/guided/guided_paths.hpp"

#include <algorithm>
#include <utility>

#include "chain/guided/control_step.hpp"
#include "chain/guided/importance_step.hpp"
#include "chain/resets.hpp"
#include "chain/trap_search.hpp"

namespace zerovar::detail {
namespace {

template <class TakeStep>
class GuidedRunner {
 public:
  GuidedRunner(Batch& batch, const Guide& guide, const PreparedSteps* prepared)
      : batch_(&batch),
        guide_(&guide),
        prepared_(prepared),
        experiment_(&guide.experiment()),
        table_(guide.u().table.get()),
        supply_(batch),
        block_(experiment_->compiled()),
        take_step_(guide) {}

  void run() {
    while (lanes_.size() < batch_->lanes()) {
      Lane lane;
      if (!start_path(lane)) break;
      lanes_.push_back(std::move(lane));
    }
    while (!lanes_.empty() && !has_ended_) {
      move_together();
      // From the top, so that a lane that is moved down has had its turn.
      for (std::size_t i = lanes_.size(); i-- > 0;) {
        const bool goes_on = lanes_[i].leg ? end_leg(lanes_[i]) : step_outside(i);
        if ((goes_on && walk(lanes_[i])) || walk_copies(lanes_[i])) continue;
        finish(lanes_[i].path);
        if (start_path(lanes_[i])) continue;
        std::swap(lanes_[i], lanes_.back());
        lanes_.pop_back();
      }
    }
    for (const Lane& lane : lanes_) batch_->outcomes()[lane.path.slot] = lane.path.outcome;
  }

 private:
  /// Where a copy of a split path resumes.
  struct Copy {
    Moment now;
    StateId id;
    std::vector<Word> state;
    Number weight;
  };

  struct Lane {
    GuidedPath path;
    std::vector<Word> state;  // Up to date while the path is outside.
    std::vector<Copy> copies;
    std::optional<PreparedSteps::Leg> leg;  // If it has none, it is outside.
  };

  /// Follows the legs, and evaluates the states outside.
  void move_together() {
    legs_.clear();
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
      Lane& lane = lanes_[i];
      if (lane.leg) {
        legs_.push_back(&*lane.leg);
      } else {
        experiment_->load(block_, i, lane.state, lane.path.now.phase);
      }
    }
    if (legs_.size() < lanes_.size()) block_.evaluate(lanes_.size());
    if (!legs_.empty()) prepared_->follow(legs_);
  }

  /// Runs new paths until one has to wait, and leaves it in the lane. False if there is none.
  bool start_path(Lane& lane) {
    while (!has_ended_) {
      const auto slot = supply_.take();
      if (!slot) break;
      const Start start = batch_->start(*slot);
      const BatchPlan& plan = batch_->plan();
      lane.path = {.slot = *slot,
                   .draws = {plan.stream, Purpose::step, plan.first + *slot},
                   .now = {start.phase, start.time_left},
                   .state = table_->states().find(start.state),
                   .checkpoint = kFirstTrapCheck};
      lane.state.assign(start.state.begin(), start.state.end());
      count_work(lane.path, 100);
      if (walk(lane) || walk_copies(lane)) return true;
      finish(lane.path);
    }
    return false;
  }

  void finish(GuidedPath& path) {
    path.outcome.is_finished = true;
    batch_->outcomes()[path.slot] = path.outcome;
  }

  /// Follows the table for as long as it can. Returns whether the path goes on.
  bool walk(Lane& lane) {
    GuidedPath& path = lane.path;
    while (!has_ended_) {
      if (path.now.left <= 0 && !next_phase(lane)) return false;
      const ValueTable& values = guide_->table(path.now.phase);
      const Role role = values.role(path.state);
      if (role == Role::outside) break;
      if (role == Role::final) {
        path.pay(values.pay[path.state]);
        return false;
      }
      if (path.now.left == kInfinity && begin_leg(lane)) return true;
      if (take(lane, guide_->site_in_table(values, path.state), 0).ends_path) return false;
    }
    if (path.state != kNoState) copy_state(table_->states()[path.state], lane.state);
    return true;
  }

  /// Returns whether there is a prepared step to take.
  bool begin_leg(Lane& lane) const {
    GuidedPath& path = lane.path;
    if (prepared_ == nullptr || !prepared_->has(path.state)) return false;
    const std::optional<Range> corridor = take_step_.corridor(path);
    if (!corridor) return false;
    if (!path.generator)
      path.generator = quick_state(batch_->plan().stream, batch_->plan().first + path.slot);
    lane.leg = {path.state, *corridor, *path.generator};
    if (!prepared_->can_go_on(*lane.leg)) lane.leg.reset();
    return lane.leg.has_value();
  }

  /// Returns whether the path goes on.
  bool end_leg(Lane& lane) {
    GuidedPath& path = lane.path;
    const PreparedSteps::Leg leg = std::exchange(lane.leg, std::nullopt).value();
    path.pay(leg.reward);
    path.outcome.martingale += path.weight * leg.martingale;
    path.outcome.elapsed += leg.elapsed;
    path.outcome.steps += leg.steps;
    path.weight *= leg.weight;
    path.state = leg.state;
    path.generator = leg.generator;
    count_work(path, 40 + 10.0 * leg.steps);
    return path.weight != 0;
  }

  /// Goes on with the copies of a path that has ended. Returns whether one of them goes on.
  bool walk_copies(Lane& lane) {
    while (!lane.copies.empty()) {
      GuidedPath& path = lane.path;
      Copy& copy = lane.copies.back();
      path.now = copy.now;
      path.state = copy.id;
      path.weight = copy.weight;
      path.roulette = {};
      lane.state = std::move(copy.state);
      lane.copies.pop_back();
      if (walk(lane)) return true;
    }
    return false;
  }

  void make_resets(Lane& lane, const Phase& phase) const {
    StateId& id = lane.path.state;
    const StateCodec& codec = experiment_->compiled().codec;
    const PackedState state = id == kNoState ? PackedState{lane.state} : table_->states()[id];
    lane.state = codec.pack(after_resets(experiment_->chain(), phase, codec.unpack(state)));
    id = table_->states().find(lane.state);
  }

  bool next_phase(Lane& lane) const {
    GuidedPath& path = lane.path;
    const auto phases = experiment_->phases();
    if (!phases[path.now.phase].resets.empty()) make_resets(lane, phases[path.now.phase]);
    while (path.now.left <= 0) path.now.left = phases[++path.now.phase].length;
    if (experiment_->kind() != Experiment::Kind::window) return true;
    if (path.now.phase + 1 == phases.size()) return false;
    path.outcome.next_window();
    return true;
  }

  /// Returns whether the path goes on.
  bool step_outside(std::size_t index) {
    auto& [path, state, copies, leg] = lanes_[index];
    if (block_.observed(Experiment::until, index) != 0) {
      path.pay(experiment_->reward(block_, Experiment::exit, index));
      return false;
    }
    const Successors& next = block_.successors(index, state);
    if (next.is_deadlock) batch_->note_deadlock(path.slot, block_, index);
    const Site site = guide_->site_in_lane(block_, index, state, path.state, next, targets_);
    if (const auto value = value_if_endless(path, index, next, site.discount)) {
      path.pay(*value);
      path.outcome.is_trapped = true;
      return false;
    }

    const double work =
        4 * experiment_->work_per_evaluation() + 30 * static_cast<double>(next.size());
    const Step step = take(lanes_[index], site, work);
    if (step.jump) copy_state(next.state(*step.jump), state);
    return !step.ends_path;
  }

  /// What the path is yet to be paid, if it is found never to end.
  std::optional<double> value_if_endless(GuidedPath& path, std::size_t index,
                                         const Successors& next, Discount discount) {
    if (path.now.left < kInfinity) return std::nullopt;
    if (next.total + discount.rate <= 0) return value_if_unbounded(*experiment_, block_, index);
    if (!next.is_deadlock && path.outcome.steps < path.checkpoint) return std::nullopt;
    path.checkpoint = 2 * path.outcome.steps;
    return value_if_trapped(*experiment_, block_, index, path.outcome.steps);
  }

  Step take(Lane& lane, const Site& site, double work_so_far) {
    GuidedPath& path = lane.path;
    const double work =
        (guide_->formula() ? 250 : 120) + 10 * static_cast<double>(site.rates.size());
    count_work(path, work_so_far + (guide_->is_timed(path.now.phase) ? 2 * work : work));
    const Step step = take_step_(path, site);
    for (int i = 0; i < step.copies; ++i) {
      lane.copies.push_back({path.now, path.state, lane.state, path.weight});
    }
    if (step.jump) {
      path.state = site.targets[*step.jump];
      path.outcome.steps += 1;
    }
    return step;
  }

  void count_work(GuidedPath& path, double work) {
    constexpr double kWorkBetweenLooks = 1e5;
    path.outcome.work += work;
    if (path.outcome.work > batch_->plan().work_per_path) batch_->end_as_too_long();
    work_since_look_ += work;
    if (work_since_look_ < kWorkBetweenLooks) return;
    work_since_look_ = 0;
    has_ended_ = batch_->should_end();
  }

  Batch* batch_;
  const Guide* guide_;
  const PreparedSteps* prepared_;  // May be null.
  const Experiment* experiment_;
  const StateTable* table_;
  Batch::Supply supply_;
  StateBlock block_;
  TakeStep take_step_;
  std::vector<Lane> lanes_;
  std::vector<PreparedSteps::Leg*> legs_;
  std::vector<StateId> targets_;
  double work_since_look_ = 0;
  bool has_ended_ = false;
};

}  // namespace

void GuidedPaths::run(Batch& batch) {
  // Preparing the steps may cost about as much as the paths have so far.
  constexpr double kWorkInAdvance = 5e6;
  if (!prepared_ && PreparedSteps::are_affordable(guide_, batch.plan().work_so_far + kWorkInAdvance,
                                                  spare_bytes_))
    prepared_.emplace(guide_, method_);
  const PreparedSteps* prepared = prepared_ ? &*prepared_ : nullptr;
  batch.run([&](Batch& share) {
    if (method_ == Method::control) {
      GuidedRunner<ControlStep>{share, guide_, prepared}.run();
    } else {
      GuidedRunner<ImportanceStep>{share, guide_, prepared}.run();
    }
  });
}

}  // namespace zerovar::detail
