#include "walk/collocation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace zerovar::detail {
namespace {

constexpr auto kTerms = static_cast<Eigen::Index>(kQuinticTerms);

/// With so few in a cell, a spline could swing at any that was left out.
constexpr int kFewStates = 12;

void add_every_state(Range cell, const Lattice& lattice, std::vector<double>& points) {
  for (int k = 0; k <= kFewStates; ++k) {
    const double w = lattice.nearest(cell.low + k * lattice.span);
    if (w >= cell.low && w < cell.high) points.push_back(w);
  }
}

std::vector<double> collocation_points(const Piecewise& pieces, const Walk& walk) {
  std::vector<double> points{0};
  const std::vector<double>& kinks = pieces.kinks();
  for (std::size_t i = 1; i + 1 < pieces.pieces().size(); ++i) {
    const Range cell = pieces.range_of_piece(i);
    if (is_sliver(cell, walk)) {
      const double snapped = walk.nearest_state(middle_of(cell));
      points.push_back(cell.clamp(snapped) == snapped ? snapped : middle_of(cell));
      continue;
    }
    if (walk.lattice && cell.width() < kFewStates * walk.lattice->span) {
      add_every_state(cell, *walk.lattice, points);
      continue;
    }
    // Beside a break there are more splines to pin down.
    const auto next = std::ranges::lower_bound(kinks, cell.high);
    const int count = *next == cell.high || *std::prev(next) == cell.low ? 8 : 3;
    for (int k = 0; k < count; ++k) {
      double w =
          middle_of(cell) - cell.width() / 2 * std::cos(std::numbers::pi * (k + 0.5) / count);
      // Between the points of a lattice, u has no meaning.
      w = walk.nearest_state(w);
      if (w > *std::prev(next) && w < *next) points.push_back(w);
    }
  }
  return points;
}

/// A row for each point x, which takes the coefficients of all pieces to the mean at x + Y.
SparseRows piece_means(const Piecewise& pieces, const Quadrature& law,
                       std::span<const double> points, const Prospect& prospect, Budget& budget) {
  const double top = std::ranges::max(prospect.log_worth);
  SparseRows rows(std::ssize(points), kTerms * std::ssize(pieces.pieces()));
  std::vector<std::pair<std::size_t, Quintic::Values>> moments;
  for (Eigen::Index row = 0; row < rows.rows(); ++row) {
    const double x = points[row];
    const double negligible = 1e-16 * std::exp(prospect.interpolate(prospect.log_worth, x) - top);
    double total = 0;
    double work = 200;
    moments.clear();
    for_nodes_after(pieces, law, x, negligible, [&](std::size_t i, double place, double weight) {
      if (moments.empty() || moments.back().first != i) moments.push_back({i, {}});
      total += weight;
      work += 6;
      const double t = pieces.pieces()[i].local(place);
      for (double& moment : moments.back().second) moment += std::exchange(weight, weight * t);
    });
    budget.spend(work);
    rows.startVec(row);
    // In a wide cell Pu - u is a tiny part of u, so the weights have to add up to 1 exactly.
    for (const auto& [piece, sums] : moments) {
      for (Eigen::Index k = 0; k < kTerms; ++k)
        rows.insertBack(row, kTerms * static_cast<Eigen::Index>(piece) + k) = sums[k] / total;
    }
  }
  rows.finalize();
  return rows;
}

/// From the values at each piece's nodes to its coefficients.
SparseRows interpolation(Eigen::Index pieces) {
  std::vector<Eigen::Triplet<double, Eigen::Index>> entries;
  for (Eigen::Index node = 0; node < kTerms; ++node) {
    const Quintic shape = Quintic::peaked_at(node);
    for (Eigen::Index i = 0; i < pieces * kTerms; ++i)
      entries.emplace_back(i, i - i % kTerms + node, shape.coefficients[i % kTerms]);
  }
  SparseRows matrix(pieces * kTerms, pieces * kTerms);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Eigen::MatrixXd spline_means(const SplineSpace& space, const std::vector<double>& points,
                             const ProblemData& problem, Budget& budget) {
  constexpr std::size_t kFewAtoms = 12;
  const Walk& walk = *problem.walk;
  const Quadrature& first = walk.summands[0].quadrature;
  const Quadrature& second = walk.summands[1].quadrature;
  const auto halfway_at = [&](std::span<const double> places) -> SparseRows {
    const SparseRows means = piece_means(space.pieces(), second, places, *problem.prospect, budget);
    budget.spend(20 * static_cast<double>(means.nonZeros()));
    return means * space.to_pieces();
  };
  if (first.panels().empty() && first.atoms().size() <= kFewAtoms) {
    Eigen::MatrixXd means = Eigen::MatrixXd::Zero(std::ssize(points), space.size());
    for (std::size_t i = 0; i < first.atoms().size(); ++i) {
      std::vector<double> places = points;
      for (double& place : places) place += first.atoms()[i];
      means += first.atom_weights()[i] * halfway_at(places);
    }
    return means;
  }
  // Otherwise the mean over the second summand is interpolated, on a mesh twice as fine.
  std::vector<double> mesh;
  const Range range = halfway_range(walk, space.pieces().edges().back());
  for (const double edge : edges_after(space.pieces(), second, range, walk.scale, 200).edges) {
    if (!mesh.empty()) mesh.push_back(std::midpoint(mesh.back(), edge));
    mesh.push_back(edge);
  }
  const Piecewise halfway = zero_on(mesh, {});
  std::vector<double> nodes;
  for (std::size_t i = 0; i < halfway.pieces().size(); ++i) {
    const Range cell = range.clamp(halfway.range_of_piece(i));
    for (const double t : Quintic::nodes()) nodes.push_back(middle_of(cell) + t * cell.width() / 2);
  }
  using DenseRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const DenseRows coefficients =
      interpolation(std::ssize(halfway.pieces())) * DenseRows{halfway_at(nodes)};
  const SparseRows means = piece_means(halfway, first, points, *problem.prospect, budget);
  budget.spend(0.5 * static_cast<double>(means.nonZeros() * space.size()));
  return DenseRows{means * coefficients};
}

}  // namespace

Collocation::Collocation(const std::vector<double>& mesh, const ProblemData& problem,
                         Budget& budget)
    : space(mesh, problem),
      points(collocation_points(space.pieces(), *problem.walk)),
      values(piece_means(space.pieces(), {Distribution::constant(0), 1}, points, *problem.prospect,
                         budget) *
             space.to_pieces()),
      means(spline_means(space, points, problem, budget)),
      factors(means.rows()),
      goes_on(means.rows()),
      pays(means.rows()) {
  const WalkEquation equation{problem};
  for (Eigen::Index i = 0; i < means.rows(); ++i) {
    goes_on[i] = equation.stops_at(points[i]) ? 0 : 1;
    factors[i] = goes_on[i] != 0 ? evaluate_at(equation.discount, points[i]) : 0;
    pays[i] = equation.pay_at(points[i]);
  }
}

Eigen::VectorXd weights_of_points(const Collocation& system, const Prospect& prospect,
                                  const std::vector<double>& log_worth) {
  // The most that any place from here on adds to the answer.
  std::vector<double> log_share(log_worth.size());
  double most = -kInfinity;
  for (std::size_t i = log_share.size(); i-- > 0;)
    log_share[i] = most = std::max(most, log_worth[i] + prospect.log_chance[i]);
  for (double& share : log_share) share = std::max(share - most, -40.0);
  const double top = std::ranges::max(log_worth);
  Eigen::VectorXd weights(system.pays.size());
  for (Eigen::Index i = 0; i < weights.size(); ++i) {
    const double w = system.points[i];
    weights[i] =
        (system.goes_on[i] != 0 ? 1 : 1e3) *
        std::exp(prospect.interpolate(log_share, w) / 2 + top - prospect.interpolate(log_worth, w));
  }
  return weights;
}

LeastSquares::LeastSquares(const Eigen::MatrixXd& matrix, Eigen::VectorXd weights, bool is_sparse,
                           Budget& budget)
    : weights_(std::move(weights)) {
  const Eigen::Index columns = matrix.cols();
  budget.spend(0.4 * static_cast<double>((matrix.rows() + columns) * columns * columns));
  Eigen::MatrixXd weighted =
      Eigen::MatrixXd::Zero(matrix.rows() + (is_sparse ? columns : 0), columns);
  weighted.topRows(matrix.rows()) = weights_.asDiagonal() * matrix;
  const Eigen::VectorXd sizes = weighted.cwiseAbs().colwise().maxCoeff();
  for (Eigen::Index i = 1; i < columns && is_sparse; ++i) {
    const double least = std::min(sizes[i - 1], sizes[i]);
    const double pull = 1e-6 * (least > 0 ? least : weights_.minCoeff());
    weighted.row(matrix.rows() + i).segment(i - 1, 2) << pull, -pull;
  }
  scales_ = weighted.cwiseAbs().colwise().maxCoeff().cwiseInverse();
  factors_.compute(weighted * scales_.asDiagonal());
}

Eigen::MatrixXd LeastSquares::solve(const Eigen::MatrixXd& right) const {
  Eigen::MatrixXd weighted = Eigen::MatrixXd::Zero(factors_.rows(), right.cols());
  weighted.topRows(right.rows()) = weights_.asDiagonal() * right;
  Eigen::MatrixXd solution = scales_.asDiagonal() * factors_.solve(weighted);
  if (!solution.allFinite()) throw SolverFailure{"its equations have no finite solution"};
  return solution;
}

}  // namespace zerovar::detail
