// The user's own u for a walk. It is put in pieces, since Pu has to be tabulated.
#include <fmt/core.h>

#include <cmath>

#include "expression/substitution.hpp"
#include "walk/breaks.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {
namespace {

class WalkFormula final : public FitSolver {
 public:
  explicit WalkFormula(const Problem& problem) : FitSolver(problem, "formula") {}

  [[nodiscard]] Ladder ladder() const override { return {.first = 1, .usual = 1}; }

 private:
  Refinement improve(std::uint64_t /*resolution*/, Budget& budget) override {
    Fit fit = data().total() != nullptr ? of_total(budget) : of_long_run();
    fit.origin = Fit::Origin::user;
    fit.is_lopsided = fit.is_lopsided && data().total() != nullptr;
    budget.spend(kWorkPerStage);
    return {fit, 0, true};
  }

  [[nodiscard]] const Expression& formula() const {
    return data().question.advice.formulas.front();
  }

  [[nodiscard]] Piecewise in_pieces(const Expression& u, double time) const {
    const Prospect& prospect = *data().prospect;
    const auto probe = [&](double place) {
      // The first piece holds the value at 0 itself.
      const double w = place < margin_at(0, *data().walk) ? 0 : place;
      const double value = evaluate_at(u, w, time);
      if (std::isfinite(value)) return Probe{value, 1e-11 * std::abs(value), 0, 200};
      throw error_at(data().question.advice.place,
                     fmt::format("the approximation is not finite at w = {:.6g}", w));
    };
    return fit_pieces(probe, walk_mesh(data(), natural_cells(data())),
                      edges_around(prospect.breaks, *data().walk, prospect.reach), 2e6);
  }

  Fit of_total(Budget& budget) const {
    const Phase phase = lasting_phase(data());
    const Expression u = select(phase.until, phase.exit, formula());
    const Piecewise at_start = in_pieces(u, 0);
    if (phase.length == kInfinity) return fit_of_total(data(), {{0, at_start}}, at_start);
    const bool reads_time = variables_read(u).contains(Walk::kTime);
    std::vector<TimedU> stages;
    for (const StageTime& stage : stage_times(phase.length, reads_time ? 1.1 : 1e300)) {
      budget.spend(kWorkPerStage);
      stages.push_back(
          {stage.first_step, in_pieces(stage.steps_left > 0 ? u : data().total()->terminal,
                                       phase.length - stage.steps_left)});
    }
    return fit_of_total(data(), stages, at_start);
  }

  [[nodiscard]] Fit of_long_run() const {
    const Piecewise u = in_pieces(formula(), 0);
    WalkFit fit = *fit_of_long_run(data(), {0, u}, u, 0).walk;
    fit.length.clear();
    // If u solves Poisson's equation, f + Pu - u is the average in every state.
    fit.value =
        evaluate_at(lasting_phase(data()).running, 0) + fit.control.front().mean().change.at(0);
    return {.walk = std::make_shared<const WalkFit>(std::move(fit))};
  }
};

}  // namespace

std::unique_ptr<Solver> make_walk_formula(const Problem& problem) {
  return std::make_unique<WalkFormula>(problem);
}

}  // namespace zerovar::detail
