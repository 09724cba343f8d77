#include "fluid/expansion.hpp"

#include <array>
#include <cmath>

#include "discount.hpp"
#include "fit/fit_solver.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kExpansionCells = 128;

/// A vector of coefficients holds c, then p, then the lower triangle of H by rows.
class Expansion {
 public:
  Expansion(const ProblemData& problem, const Generator& generator, bool is_quadratic,
            Budget& budget)
      : problem_(&problem),
        generator_(&generator),
        field_(*problem.chain, generator.jumps(), budget),
        rewards_(*problem.chain,
                 std::array{lasting_phase(problem).running,
                            problem.total() != nullptr ? problem.total()->terminal : 0},
                 budget),
        size_(field_.start.size()),
        pairs_(is_quadratic ? size_ * (size_ + 1) / 2 : 0),
        discount_(-Discount::of(problem.time(), discount_of(problem).value()).growth()) {}

  Fit up_to(double horizon) {
    TimeGrid grid{TimeGrid::Kind::smooth, horizon};
    grid.divide(kExpansionCells);
    const Trajectory mean = follow_forward(
        grid, field_.start, [&](double /*left*/, const Vector& x) { return field_.velocity(x); });
    const Vector& end = mean.slices.front();
    const Vector terminal = pack(rewards_.values(end)[1], rewards_.gradients(end).row(1),
                                 [&] { return rewards_.hessian(end, Vector::Unit(2, 1)); });
    const std::vector<Vector> around =
        integrate([&](double left, const Vector& y) { return change(mean.at(left), y); }, terminal,
                  grid.times);

    // Each coefficient is linear in the time left within a cell.
    std::vector<Vector> levels;
    std::vector<Vector> slopes;
    for (std::size_t slice = 0; slice <= kExpansionCells; ++slice) {
      const std::size_t above = std::max<std::size_t>(slice, 1);
      const Vector low = around_origin(around[above - 1], mean.slices[above - 1]);
      const Vector high = around_origin(around[above], mean.slices[above]);
      slopes.emplace_back((high - low) / (grid.times[above] - grid.times[above - 1]));
      levels.emplace_back(high - grid.times[above] * slopes.back());
    }
    const Expression left = time_left(*problem_, horizon);
    const Expression slice = slice_above(grid, left);
    return polynomial([&](Eigen::Index entry) {
      const Expression slope = entry_of(slopes, entry, slice);
      return Coefficient{add_product(entry_of(levels, entry, slice), slope, left), -slope};
    });
  }

  Fit at_equilibrium() {
    const Vector mean = settle([&](double /*time*/, const Vector& x) { return field_.velocity(x); },
                               field_.start, [](const Vector& x) { return x; });
    Vector around = settle([&](double /*time*/, const Vector& y) { return change(mean, y); },
                           Vector::Zero(1 + size_ + pairs_),
                           [&](const Vector& y) {
                             // Conserved quantities gather coefficients that no jump feels.
                             Vector felt(2 * field_.shifts.cols());
                             felt << field_.shifts.transpose() * y.segment(1, size_), curvatures(y);
                             return felt;
                           });
    around[0] = 0;
    const double average = change(mean, around)[0];
    if (discount_ > 0) around[0] = average / discount_;
    const Vector coefficients = around_origin(around, mean);
    Fit fit = polynomial([&](Eigen::Index entry) { return Coefficient{coefficients[entry]}; });
    if (problem_->total() == nullptr) fit.average = average;
    return fit;
  }

 private:
  template <class MakeHessian>
  [[nodiscard]] Vector pack(double c, const Vector& p, MakeHessian make_hessian) const {
    Vector y(1 + size_ + pairs_);
    y.head(1 + size_) << c, p;
    if (pairs_ == 0) return y;
    const Matrix hessian = make_hessian();
    for (Eigen::Index i = 0; i < size_; ++i)
      y.segment(row_start(i), i + 1) = hessian.col(i).head(i + 1);
    return y;
  }

  [[nodiscard]] Eigen::Index row_start(Eigen::Index i) const { return 1 + size_ + i * (i + 1) / 2; }

  [[nodiscard]] Matrix hessian_in(const Vector& y) const {
    Matrix upper = Matrix::Zero(size_, size_);
    for (Eigen::Index i = 0; i < size_ && pairs_ > 0; ++i)
      upper.col(i).head(i + 1) = y.segment(row_start(i), i + 1);
    return upper.selfadjointView<Eigen::Upper>();
  }

  /// d_j . H d_j / 2, by jump.
  [[nodiscard]] Vector curvatures(const Vector& y) const {
    return (hessian_in(y) * field_.shifts).cwiseProduct(field_.shifts).colwise().sum() / 2;
  }

  Vector change(const Vector& mean, const Vector& y) {
    const Vector noise = curvatures(y);
    const Vector gains = field_.shifts.transpose() * y.segment(1, size_) + noise;
    const Matrix gradients = field_.rates.gradients(mean);
    const Vector slope =
        rewards_.gradients(mean).row(0).transpose() + gradients.transpose() * gains;
    return pack(rewards_.values(mean)[0] + field_.rates.values(mean).dot(noise), slope,
                [&]() -> Matrix {
                  const Matrix carried = hessian_in(y) * (field_.shifts * gradients);
                  return rewards_.hessian(mean, Vector::Unit(2, 0)) +
                         field_.rates.hessian(mean, gains) + carried + carried.transpose();
                }) -
           discount_ * y;
  }

  /// The same polynomial in x itself.
  [[nodiscard]] Vector around_origin(Vector y, const Vector& mean) const {
    const Vector pull = hessian_in(y) * mean;
    y[0] += mean.dot(pull / 2 - y.segment(1, size_));
    y.segment(1, size_) -= pull;
    return y;
  }

  /// Integrates over ever longer times, until what `watch` shows of the solution stops changing.
  template <class Watch>
  Vector settle(const Derivative& derivative, const Vector& start, Watch watch) {
    constexpr int kMostRounds = 24;
    const double first = 1 / std::max(field_.rates.values(field_.start).sum(), 1e-9);
    Vector y = start;
    for (int round = 0; round < kMostRounds; ++round) {
      const Vector before = watch(y);
      y = integrate(derivative, y, std::array{0.0, first * std::pow(4, round)}).back();
      const Vector after = watch(y);
      if (round > 2 && (after - before).norm() <= 1e-5 * after.norm() + 1e-9) return y;
    }
    throw SolverFailure{"the mean field has no stable equilibrium"};
  }

  template <class CoefficientOf>
  [[nodiscard]] Fit polynomial(CoefficientOf coefficient_of) const {
    std::vector<Summand> summands{{coefficient_of(0), {}}};
    for (Eigen::Index i = 0; i < size_; ++i)
      summands.push_back({coefficient_of(1 + i), generator_->term_of(Expression::variable(i))});
    for (Eigen::Index i = 0; i < size_ && pairs_ > 0; ++i) {
      for (Eigen::Index j = 0; j <= i; ++j) {
        Term pair{.value = 0};
        pair.add(i == j ? 0.5 : 1, generator_->product(summands[1 + i].term, summands[1 + j].term));
        summands.push_back({coefficient_of(row_start(i) + j), pair});
      }
    }
    return generator_->sum_of(summands);
  }

  const ProblemData* problem_;
  const Generator* generator_;
  MeanField field_;
  JumpField rewards_;  // Running and terminal.
  Eigen::Index size_;
  Eigen::Index pairs_;
  double discount_;  // As a rate.
};

}  // namespace

Fit expand_around_mean(const ProblemData& problem, const Generator& generator, bool is_quadratic,
                       Budget& budget) {
  Expansion expansion{problem, generator, is_quadratic, budget};
  const double horizon = lasting_phase(problem).length;
  Fit fit = horizon < kInfinity ? expansion.up_to(horizon) : expansion.at_equilibrium();
  fit.grids = grids_of(problem, kExpansionCells / 4);
  if (problem.total() != nullptr)
    fit.steering = maximum(fit.u, std::abs(value_at_start(fit.u, problem)) / 16);
  return fit;
}

}  // namespace zerovar::detail
