// The galerkin solver: u is a sum of basis functions g_k, with the residual r = f + drift
// orthogonal to each over the states that pilot paths visit. Where a path ends, the payoff less u
// takes the place of r:
//
//     E[integral of D g_k r ds + D_end g_k (payoff - u)] = 0.
//
// In a reversible chain no other sum gives the control a lower variance.
#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <utility>

#include "fit/fit_solver.hpp"
#include "galerkin/basis.hpp"
#include "galerkin/moments.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kLargestBasis = 2000;

class Galerkin final : public FitSolver {
 public:
  Galerkin(const Problem& problem, std::shared_ptr<Pilot> pilot)
      : FitSolver(problem, "galerkin"),
        pilot_(std::move(pilot)),
        generator_(problem.data()),
        running_(lasting_phase(problem.data()).running) {}

  [[nodiscard]] Ladder ladder() const override {
    // In a large basis the pairs of functions take most of the work.
    return {.first = 64,
            .usual = 192,
            .first_work = 1.5e8,
            .steepness = summary().resolution > 100 ? 16.0 : 6.0};
  }

 private:
  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    const std::size_t largest = largest_basis(budget);
    const std::size_t size = std::min<std::size_t>(resolution, largest);
    const Visits visits = run_pilot(*pilot_, request_for(size, budget), budget);
    if (visits.size() == 0) throw SolverFailure{"its paths end where they start"};
    Basis basis = basis_ ? *basis_
                         : Basis{generator_, find_atoms(data(), generator_, visits, budget), size,
                                 visits, budget};
    Fit fitted = has_solution() ? *fit() : solve(basis, visits, budget);
    bool has_grown = true;
    while (has_grown && basis.size() < size) {
      const std::size_t before = basis.size();
      // By doubling, so that each step has a better residual to go by.
      std::size_t next = size;
      while (next > 2 * before + 4) next = (next + 1) / 2;
      basis.grow(next, residual_of(fitted, visits), visits, budget);
      fitted = solve(basis, visits, budget);
      has_grown = basis.size() > before;
      if (10 * basis.size() >= 9 * size) break;
    }
    basis_ = std::move(basis);
    return {std::move(fitted), basis_->size(), !has_grown || size == largest};
  }

  static std::size_t largest_basis(const Budget& budget) {
    constexpr double kBytesPerPair = 300;
    return std::min(
        kLargestBasis,
        static_cast<std::size_t>(std::sqrt(budget.memory_for_table() / kBytesPerPair)) + 1);
  }

  [[nodiscard]] PilotRequest request_for(std::size_t size, const Budget& budget) const {
    // The noise in the coefficients adds about size / visits of the residual's variance.
    constexpr double kVisitsPerFunction = 300;
    const auto functions = static_cast<double>(size);
    const double bytes = 2 * (sizeof(Visit) + 8 * static_cast<double>(data().variables().size()));
    const double visits =
        std::min(std::max(kVisitsPerFunction * functions, 1e4), budget.memory_for_values() / bytes);
    return {.visits = static_cast<std::size_t>(visits),
            .work_per_visit = 500 + 10 * functions + functions * functions / 64};
  }

  /// A visit's share in the equations.
  [[nodiscard]] Expression residual_of(const Fit& fit, const Visits& visits) const {
    const VisitFacts facts{visits};
    const Expression in_stay = running_ + fit.drift.value() - fit.average;
    return facts.weight * select(facts.is_stay, in_stay, fit.u) + facts.paid;
  }

  Fit solve(const Basis& basis, const Visits& visits, Budget& budget) const {
    const bool is_long_run = data().total() == nullptr;
    const VisitFacts facts{visits};
    std::vector<Expression> tests;
    std::vector<Expression> columns;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      const Fit one = generator_.sum_of(std::array{basis.summand(i)});
      tests.push_back(one.u);
      columns.push_back(facts.weight * (is_long_run
                                            ? one.drift.value()
                                            : select(facts.is_stay, one.drift.value(), one.u)));
    }
    // In the long run a constant in u does nothing, and the average is unknown in its place.
    if (is_long_run) columns.front() = -facts.weight;
    columns.push_back(residual_of({.u = 0, .drift = 0}, visits));
    const Eigen::MatrixXd sums = sum_products(visits, tests, columns, budget);
    if (sums.rightCols(1).isZero(0)) throw SolverFailure{"none of its paths met a reward"};

    budget.spend(std::pow(static_cast<double>(basis.size()), 3) / 5);
    const Eigen::VectorXd scale =
        sums.diagonal().cwiseAbs().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
    Eigen::MatrixXd matrix = scale.asDiagonal() * sums.leftCols(sums.rows()) * scale.asDiagonal();
    // What the chain never changes, such as which closed class it is in, would make it singular.
    matrix.diagonal().array() -= 1e-12;
    Eigen::VectorXd coefficients =
        -scale.cwiseProduct(matrix.partialPivLu().solve(scale.cwiseProduct(sums.rightCols(1))));
    if (!coefficients.allFinite()) throw SolverFailure{"its equations have no solution"};

    const double average = is_long_run ? std::exchange(coefficients[0], 0) : 0;
    Fit fit = generator_.sum_of(basis.combination(coefficients));
    fit.average = average;
    fit.is_lopsided = data().diffusion && is_lopsided(data(), visits);
    fit.grids = grids_of(data(), 32);
    if (!is_long_run) {
      const double mean_reward = sums(0, sums.cols() - 1) / static_cast<double>(visits.paths);
      fit.steering = maximum(fit.u, std::abs(mean_reward) / 16);
    }
    return fit;
  }

  std::shared_ptr<Pilot> pilot_;
  Generator generator_;
  Expression running_;
  std::optional<Basis> basis_;
};

}  // namespace

std::string galerkin_needs(const ProblemData& problem) {
  if (!problem.diffusion) return fit_needs(problem);
  return lasting_phase(problem).length > 0 ? "" : "a question about a stretch of time";
}

std::unique_ptr<Solver> make_galerkin(const Problem& problem, const std::shared_ptr<Pilot>& pilot) {
  return std::make_unique<Galerkin>(problem, pilot);
}

}  // namespace zerovar::detail
