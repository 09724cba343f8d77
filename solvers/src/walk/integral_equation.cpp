// The walk's own equation, u = f + Pu, solved in a space of splines. The resolution is the number
// of cells. Without a horizon, those with the largest residuals are halved until there are that
// many.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "discount.hpp"
#include "walk/collocation.hpp"

namespace zerovar::detail {
namespace {

constexpr double kMostCells = 1000;
/// Of the answer. Beside each break, u is wrong on a sliver that no path is likely to meet.
constexpr double kShareOfSlivers = 2e-8;

/// A solution of the equation for one reward.
struct SplineSolution {
  Eigen::VectorXd coefficients;
  Eigen::VectorXd sizes;  // The same for the size of the reward.
  /// The same for the size of its residual as the reward, which bounds its error.
  Eigen::VectorXd errors;
  /// For each piece: how much halving it promises.
  std::vector<double> promises;
};

SplineSolution solve_for(const Collocation& system, const Eigen::VectorXd& pays,
                         const std::vector<double>& log_worth, const ProblemData& problem,
                         Budget& budget) {
  const Eigen::MatrixXd equation = system.equation();
  const Eigen::VectorXd weights = weights_of_points(system, *problem.prospect, log_worth);
  const LeastSquares squares{equation, weights, problem.walk->lattice.has_value(), budget};
  if (may_grow(problem) && (system.values * squares.solve(system.goes_on)).minCoeff() < -0.5)
    throw Divergence{};
  const Eigen::VectorXd coefficients = squares.solve(pays);
  const Eigen::VectorXd residuals = (pays - equation * coefficients).cwiseAbs();

  const Piecewise& pieces = system.space.pieces();
  std::vector<double> promises(pieces.pieces().size());
  const double scale = (weights.cwiseProduct(system.goes_on.cwiseMax(1e-3)))
                           .cwiseProduct(pays)
                           .cwiseAbs()
                           .maxCoeff();
  for (Eigen::Index i = 0; i < residuals.size() && scale > 0; ++i) {
    const std::size_t piece = pieces.index_of(system.points[i]);
    const double width = std::min(pieces.range_of_piece(piece).width() / problem.walk->scale, 1.0);
    const double weight = weights[i] * std::max(system.goes_on[i], 1e-3) / scale;
    promises[piece] = std::max(promises[piece], weight * residuals[i] * std::sqrt(width));
  }
  return {coefficients, squares.solve(pays.cwiseAbs()), squares.solve(residuals),
          std::move(promises)};
}

/// For a projection that is repeated at every step. Under weights that fall steeply it would carry
/// the errors of one place, enlarged, to the next.
Eigen::VectorXd even_weights(const Collocation& system, const ProblemData& problem) {
  const Prospect& prospect = *problem.prospect;
  const double least = prospect.interpolate(prospect.log_worth, problem.walk->start()) - 5;
  Eigen::VectorXd weights(system.pays.size());
  for (Eigen::Index i = 0; i < weights.size(); ++i)
    weights[i] = std::exp(
        std::min(least - prospect.interpolate(prospect.log_worth, system.points[i]), 0.0) / 2);
  return weights;
}

class IntegralEquation final : public FitSolver {
 public:
  explicit IntegralEquation(const Problem& problem) : FitSolver(problem, "integral-equation") {}

  [[nodiscard]] Ladder ladder() const override {
    // The errors of a steered path add up over its many steps.
    const double cells = (data().prospect->is_lopsided ? 4.5 : 2.5) * natural_cells(data());
    const auto first = static_cast<std::uint64_t>(std::clamp(cells, 24.0, kMostCells / 3));
    return {.first = first, .usual = 3 * first, .steepness = 8};
  }

 private:
  struct Attempt {
    Fit fit;
    std::vector<double> promises;
  };

  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    // The largest matrix has about 12 rows for each cell.
    const double most = std::min(kMostCells, std::sqrt(budget.memory_for_factors() / 400));
    const double cells = std::min(static_cast<double>(resolution), most);
    table_work_ = std::clamp(1e5 * std::pow(cells, 1.6), 3e7, 2e9);
    if (lasting_phase(data()).length < kInfinity)
      return {with_horizon(cells, budget), static_cast<std::uint64_t>(cells), cells == most};

    std::vector<double> mesh = mesh_;
    if (mesh.size() < 2 || static_cast<double>(mesh.size()) < natural_cells(data()))
      mesh = walk_mesh(data(), std::min(0.7 * cells, 1.5 * natural_cells(data())));
    Attempt attempt = solve_on(mesh, budget);
    const bool is_rough = data().walk->summands[1].quadrature.atoms().size() > 100;
    double change = kInfinity;
    bool can_halve = true;
    do {
      const auto count = static_cast<double>(mesh.size());
      can_halve =
          halve(mesh, attempt.promises, std::clamp(cells - count, 0.1 * count, 0.6 * count));
      const double before = attempt.fit.walk->value;
      attempt = solve_on(mesh, budget);
      change = std::abs(attempt.fit.walk->value - before);
    } while (can_halve && 1.1 * static_cast<double>(mesh.size()) < cells);
    budget.spend(is_rough ? table_work_ : kWorkPerStage);

    Fit& fit = attempt.fit;
    const double value = std::abs(fit.walk->value);
    fit.error = 4 * fit.error + change + kShareOfSlivers * value;
    // Its value is then only for one start among many, or for a control that is always on.
    if ((data().walk->starts_stationary && data().total() != nullptr) ||
        !data().question.advice.regions.empty())
      fit.error = kInfinity;
    mesh_ = mesh;
    return {fit, std::max<std::uint64_t>(static_cast<std::uint64_t>(cells), mesh.size() - 1),
            cells == most || !can_halve};
  }

  /// Returns false if no cell is worth it.
  bool halve(std::vector<double>& mesh, const std::vector<double>& promises, double count) const {
    const Walk& walk = *data().walk;
    const double narrowest =
        std::max(1e-4 * walk.scale, walk.lattice ? 1.5 * walk.lattice->span : 0);
    std::vector<std::size_t> cells;
    for (std::size_t i = 1; i < mesh.size(); ++i) {
      const Range cell{mesh[i - 1], mesh[i]};
      if (cell.width() > narrowest + 1e-6 * cell.high && promises[i] > 1e-13) cells.push_back(i);
    }
    std::ranges::stable_sort(cells, std::greater{}, [&](std::size_t i) { return promises[i]; });
    cells.resize(std::min(cells.size(), static_cast<std::size_t>(std::ceil(count))));
    for (const std::size_t i : cells) mesh.push_back(std::midpoint(mesh[i - 1], mesh[i]));
    std::ranges::sort(mesh);
    return !cells.empty();
  }

  Attempt solve_on(const std::vector<double>& mesh, Budget& budget) const {
    const Prospect& prospect = *data().prospect;
    const Collocation system{mesh, data(), budget};
    const SplineSpace& space = system.space;
    SplineSolution reward = solve_for(system, system.pays, prospect.log_worth, data(), budget);
    const TimedU stage{0, space.function(reward.coefficients), space.function(reward.sizes)};
    if (data().total() != nullptr) {
      Fit fit = fit_of_total(data(), {stage}, stage.u, table_work_);
      fit.error = std::abs(space.function(reward.errors).at(data().walk->start()));
      return {std::move(fit), std::move(reward.promises)};
    }
    // The long-run average is a cycle's reward over its length.
    const SplineSolution steps = solve_for(
        system, system.goes_on, std::vector<double>(prospect.points.size()), data(), budget);
    const auto after_0 = [&](const Eigen::VectorXd& coefficients) {
      return system.means.row(0).dot(coefficients);
    };
    const double length = 1 + after_0(steps.coefficients);
    const double average =
        (evaluate_at(lasting_phase(data()).running, 0) + after_0(reward.coefficients)) / length;
    Fit fit =
        fit_of_long_run(data(), stage, space.function(steps.coefficients), average, table_work_);
    fit.error = (std::abs(after_0(reward.errors)) + std::abs(average * after_0(steps.errors))) /
                std::abs(length);
    std::ranges::transform(reward.promises, steps.promises, reward.promises.begin(), std::plus{});
    return {std::move(fit), std::move(reward.promises)};
  }

  /// Backward from the horizon, a step at a time.
  Fit with_horizon(double cells, Budget& budget) const {
    const double horizon = lasting_phase(data()).length;
    const Collocation system{walk_mesh(data(), cells), data(), budget};
    const LeastSquares projection{system.values, even_weights(system, data()),
                                  data().walk->lattice.has_value(), budget};
    const Eigen::MatrixXd step = projection.solve(system.factors.asDiagonal() * system.means);
    // The second column is for the sizes of the rewards.
    const auto project = [&](const Eigen::VectorXd& values) {
      return projection.solve(
          (Eigen::MatrixX2d(values.size(), 2) << values, values.cwiseAbs()).finished());
    };
    const Eigen::MatrixXd pay = project(system.pays);
    Eigen::VectorXd terminal(system.pays.size());
    for (Eigen::Index i = 0; i < terminal.size(); ++i)
      terminal[i] = evaluate_at(data().total()->terminal, system.points[i]);

    Eigen::MatrixXd u = project(terminal);
    double left = 0;
    const auto back_to = [&](double first_step, double steps_left) {
      while (left < steps_left) {
        ++left;
        budget.spend(30 + 0.3 * static_cast<double>(step.size()));
        u = (pay + step * u).eval();
      }
      if (!u.allFinite()) throw SolverFailure{"u grows beyond the range of a double"};
      return TimedU{first_step, system.space.function(u.col(0)), system.space.function(u.col(1))};
    };
    std::vector<StageTime> times = stage_times(horizon, 1 + std::max(12 / cells, 0.04));
    std::vector<TimedU> stages;
    for (; !times.empty(); times.pop_back()) {
      stages.insert(stages.begin(), back_to(times.back().first_step, times.back().steps_left));
      budget.spend(kWorkPerStage);
    }
    return fit_of_total(data(), stages, back_to(0, horizon).u, table_work_);
  }

  std::vector<double> mesh_;
  double table_work_ = 0;
};

}  // namespace

std::unique_ptr<Solver> make_integral_equation(const Problem& problem) {
  return std::make_unique<IntegralEquation>(problem);
}

}  // namespace zerovar::detail
