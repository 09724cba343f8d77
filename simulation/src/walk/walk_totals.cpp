#include <cmath>
#include <memory>
#include <optional>

#include "paths/roulette.hpp"
#include "walk/ladder.hpp"
#include "walk/stretch.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

struct TotalSetup {
  explicit TotalSetup(const Design& design)
      : experiment(design.experiment),
        program(experiment->problem()),
        theta(design.method == Method::cramer ? cramer_tilt(problem()) : 0),
        log_mean(problem().walk->log_mean_exp(theta)),
        increments(*problem().walk, theta),
        stages(design.method == Method::control ? design.u->fit->walk->control : Stages{}) {
    if (problem().walk->starts_stationary) records.emplace(*problem().walk);
  }

  [[nodiscard]] const ProblemData& problem() const { return experiment->problem().data(); }

  std::shared_ptr<const Experiment> experiment;
  WalkProgram program;
  double theta;
  double log_mean;
  Increments increments;
  Stages stages;
  std::optional<RecordWalk> records;
};

/// One path of a total.
class TotalPath {
 public:
  TotalPath(const TotalSetup& setup, Stretch& stretch, Dice& dice, Draws draws)
      : setup_(&setup),
        stretch_(&stretch),
        dice_(&dice),
        draws_(draws),
        stage_(setup.stages.begin()) {}

  Outcome run(double start, Batch& batch) && {
    const ProblemData& problem = setup_->problem();
    const Prospect& prospect = *problem.prospect;
    const double horizon = problem.total()->phases.front().length;
    const double work = setup_->program.work_per_step + (is_weighted() ? 5 : 0) +
                        (setup_->stages.empty() ? kWorkPerPlainStep : kWorkPerControlledStep);
    w_ = start;
    if (prospect.escapes && setup_->theta == 0)
      last_level_ = std::max({start, prospect.peak, prospect.breaks.back()});
    distance_ = 4 * (prospect.decay_length + problem.walk->scale);
    for (Pacer pacer; !outcome_.is_finished;) {
      const double most = std::min(horizon, end_of_stage()) - outcome_.steps;
      const auto count =
          static_cast<std::size_t>(std::min(static_cast<double>(pacer.next()), most));
      if (pacer.should_end(batch, work * outcome_.steps)) break;
      count > 0 ? go_on(count) : end_at(WalkProgram::terminal);
    }
    outcome_.work = kWorkPerPath + work * outcome_.steps;
    return outcome_;
  }

 private:
  [[nodiscard]] bool is_weighted() const {
    return setup_->theta != 0 || setup_->problem().total()->discount;
  }

  /// Moves on to the stage of the next step.
  double end_of_stage() {
    const auto has_next = [&] { return setup_->stages.end() - stage_ > 1; };
    while (has_next() && std::next(stage_)->first_step() <= outcome_.steps) ++stage_;
    return has_next() ? std::next(stage_)->first_step() : kInfinity;
  }

  void end_at(WalkProgram::Output reward) {
    stretch_->evaluate_at({&w_, 1}, outcome_.steps);
    outcome_.reward += weight_ * stretch_->checked(reward, 0);
    outcome_.is_finished = true;
  }

  void go_on(std::size_t count) {
    stretch_->take_steps(w_, outcome_.steps, count, setup_->increments, *dice_);
    std::size_t taken = 0;
    while (taken < count && stretch_->output(WalkProgram::until)[taken] == 0) ++taken;
    is_weighted() ? pay_with_weights(taken) : pay(stretch_->running_sum(taken), taken, {});
    outcome_.steps += static_cast<double>(taken);
    if (taken < count) {
      outcome_.reward += weight_ * stretch_->checked(WalkProgram::exit, taken);
      outcome_.is_finished = true;
      return;
    }
    w_ = stretch_->after()[count - 1];
    if (setup_->problem().total()->is_endless()) play_roulette();
  }

  void pay(double running, std::size_t taken, std::span<const double> weights) {
    outcome_.reward += weight_ * running;
    if (setup_->stages.empty()) return;
    const Gain gain = stretch_->gain(*stage_, taken, weights);
    outcome_.martingale += weight_ * gain.martingale;
    outcome_.slack += weight_ * gain.slack;
  }

  void pay_with_weights(std::size_t taken) {
    std::array<double, kLanes> of_martingale;
    double factor = 1;
    double running = 0;
    for (std::size_t i = 0; i < taken; ++i) {
      of_martingale[i] = factor * stretch_->output(WalkProgram::known_discount)[i];
      // The likelihood ratio of the step comes first, since a transition's reward reads it.
      if (setup_->theta != 0)
        factor *= std::exp(setup_->log_mean - setup_->theta * stretch_->increments()[i]);
      running += factor * stretch_->checked(WalkProgram::running, i);
      factor *= stretch_->checked(WalkProgram::discount, i);
    }
    pay(running, taken, {of_martingale.data(), taken});
    weight_ *= factor;
  }

  void play_roulette() {
    const Number before = weight_;
    const double peak = setup_->problem().prospect->peak;
    if (setup_->theta != 0) {
      // The weight is meant to fall on the way to the reward, so it counts from there.
      const Number expected =
          Number::exp(-setup_->theta * (peak - setup_->problem().walk->start()));
      weight_ = roulette_.play(weight_ / expected, outcome_.reward / expected, *setup_->experiment,
                               draws_) *
                expected;
    } else if (is_weighted()) {
      weight_ = roulette_.play(weight_, outcome_.reward, *setup_->experiment, draws_);
    }
    // A path that drifts off for good is halved at levels ever further apart.
    while (w_ > last_level_ + distance_ && weight_ != 0) {
      weight_ *= dice_->uniform() < 0.5 ? 2 : 0;
      distance_ *= 1.35;
    }
    // The gamble is fair, so u can take its noise out too.
    if (!setup_->stages.empty()) outcome_.martingale += (weight_ - before) * stage_->u().at(w_);
    outcome_.is_finished = weight_ == 0;
  }

  const TotalSetup* setup_;
  Stretch* stretch_;
  Dice* dice_;
  Draws draws_;
  Stages::const_iterator stage_;
  Roulette roulette_;
  Outcome outcome_;
  double w_ = 0;
  Number weight_ = 1;
  double last_level_ = kInfinity;  // At which anything of the question changes.
  double distance_ = 0;
};

}  // namespace

WalkWorker walk_totals(const Design& design) {
  return [setup = std::make_shared<const TotalSetup>(design)](Batch& batch) {
    Dice dice{batch.plan().stream};
    Stretch stretch{setup->program};
    run_each_path(batch, dice, [&](std::uint64_t path) {
      const auto from = [&](double start) {
        return TotalPath{*setup, stretch, dice, {batch.plan().stream, Purpose::part, path}}.run(
            start, batch);
      };
      return from_start(*setup->problem().walk, setup->records, dice, batch, from);
    });
  };
}

}  // namespace zerovar::detail
