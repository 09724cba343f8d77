#include "chain/fitted/residual_control.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "chain/guided/guide.hpp"
#include "chain/plain/plain_paths.hpp"
#include "chain/witness.hpp"
#include "units.hpp"

namespace zerovar::detail {
namespace {

/// Gathers visits until they fill a block. Each is taken from its path's martingale, in the order
/// of the path, so the sums do not depend on which visits share a block.
class ResidualSum final : public Witness {
 public:
  ResidualSum(Batch& batch, const Program& program, std::uint32_t spacing)
      : Witness(spacing),
        batch_(&batch),
        experiment_(batch.plan().experiment),
        program_(&program),
        registers_(make_registers(program)) {}

  void note(const Visit& visit, const StateBlock& block, std::size_t lane) override {
    const std::size_t variables = experiment_->time_register();
    for (std::size_t i = 0; i < variables; ++i) registers_[i][count_] = block.value(i, lane);
    registers_[variables][count_] = visit.time;
    registers_[variables + 1][count_] = visit.phase;
    visits_[count_] = visit;
    if (++count_ == kLanes) flush();
  }

  void flush() {
    run(*program_, registers_, count_);
    const bool is_window = experiment_->kind() == Experiment::Kind::window;
    for (std::size_t i = 0; i < count_; ++i) {
      const Visit& visit = visits_[i];
      const double value =
          registers_[program_->outputs[visit.kind == Visit::Kind::stay ? 0 : 1]][i];
      if (!std::isfinite(value)) throw not_finite(i);
      const Number term = visit.weight * value + visit.paid;
      Outcome& outcome = batch_->outcomes()[visit.path];
      if (is_window && visit.phase == 1) {
        outcome.earlier_martingale -= term;
      } else if (is_finite(term)) {
        outcome.martingale -= term;
      }
    }
    count_ = 0;
  }

 private:
  [[nodiscard]] MethodDoesNotApply not_finite(std::size_t lane) const {
    std::vector<double> state(experiment_->time_register());
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = registers_[i][lane];
    return MethodDoesNotApply{message_at(experiment_->problem().data().question.place,
                                         "the reward or the solver's u is not finite in state " +
                                             describe_state(experiment_->chain(), state))};
  }

  Batch* batch_;
  const Experiment* experiment_;
  const Program* program_;
  std::vector<Lanes<double>> registers_;
  std::array<Visit, kLanes> visits_{};
  std::size_t count_ = 0;
};

Program compile_residual(const Experiment& experiment, const Fit& fit) {
  const std::array outputs{
      running_of(experiment.problem().data()) + fit.drift.value() - fit.average,
      experiment.kind() == Experiment::Kind::window ? 0 : fit.u};
  return compile(outputs, experiment.phase_register() + 1);
}

}  // namespace

ResidualControl::ResidualControl(const Experiment& experiment, const Fit& fit)
    : program_(compile_residual(experiment, fit)),
      average_(fit.average),
      work_per_visit_(50 + 2 * experiment.time_register() + work_per_state(program_)),
      // Visits then cost as much as steps. Whatever share of the variance is due to the gaps
      // between them, no spacing is more than twice as efficient.
      spacing_(
          static_cast<std::uint32_t>(std::max(work_per_visit_ / experiment.work_per_step(), 1.0))) {
}

void ResidualControl::run(Batch& batch) const {
  batch.run([&](Batch& share) {
    ResidualSum sum{share, program_, spacing_};
    run_plain_paths(share, &sum);
    sum.flush();
  });
  const Experiment& experiment = *batch.plan().experiment;
  const bool is_window = experiment.kind() == Experiment::Kind::window;
  for (Outcome& outcome : batch.outcomes()) {
    if (outcome.work > 0) outcome.work += (2 + outcome.steps / spacing_) * work_per_visit_;
    if (!is_finite(outcome.reward)) continue;
    outcome.martingale +=
        outcome.reward - average_ * (is_window ? experiment.phases()[2].length : outcome.elapsed);
    if (is_window)
      outcome.earlier_martingale +=
          outcome.earlier_reward - average_ * experiment.phases()[1].length;
  }
}

}  // namespace zerovar::detail
