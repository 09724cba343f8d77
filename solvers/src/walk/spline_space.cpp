#include "walk/spline_space.hpp"

#include <unsupported/Eigen/Splines>

#include <algorithm>
#include <utility>

#include "walk/breaks.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {
namespace {

using PieceEntries = std::vector<Eigen::Triplet<double>>;
using BSpline = Eigen::Spline<double, 1, kQuinticTerms - 1>;
constexpr int kDegree = kQuinticTerms - 1;

/// The B-splines of the cells between `edges`, of which the first is the piece `first_piece`.
void add_b_splines(std::span<const double> edges, int first_piece, int first_spline,
                   PieceEntries& entries) {
  const auto cells = static_cast<int>(edges.size()) - 1;
  BSpline::KnotVectorType knots(cells + 1 + 2 * kDegree);
  for (int i = 0; i < knots.size(); ++i)
    knots[i] = edges[std::clamp(i - kDegree, 0, cells)] - edges.front();
  for (int cell = 0; cell < cells; ++cell) {
    const Range range{knots[cell + kDegree], knots[cell + kDegree + 1]};
    std::array<Quintic::Values, kQuinticTerms> values;
    for (std::size_t node = 0; node < kQuinticTerms; ++node) {
      const auto found = BSpline::BasisFunctions(
          middle_of(range) + Quintic::nodes()[node] * range.width() / 2, kDegree, knots);
      for (int spline = 0; spline <= kDegree; ++spline) values[spline][node] = found[spline];
    }
    for (int spline = 0; spline <= kDegree; ++spline) {
      const Quintic shape = Quintic::through(values[spline]);
      for (int k = 0; k <= kDegree; ++k)
        entries.emplace_back((first_piece + cell) * (kDegree + 1) + k, first_spline + cell + spline,
                             shape.coefficients[k]);
    }
  }
}

}  // namespace

Piecewise zero_on(const std::vector<double>& mesh, std::vector<double> kinks) {
  std::vector<Piecewise::Piece> pieces(mesh.size() + 1);
  for (std::size_t i = 1; i < mesh.size(); ++i)
    pieces[i] = Piecewise::Piece::over({mesh[i - 1], mesh[i]}, {});
  return {mesh, std::move(pieces), std::move(kinks)};
}

SplineSpace::SplineSpace(const std::vector<double>& mesh, const ProblemData& problem)
    : pieces_(zero_on(mesh, edges_around(problem.prospect->breaks, *problem.walk, mesh.back()))) {
  // The value at 0 comes first.
  PieceEntries entries{{0, 0, 1}};
  int count = 1;
  int first = 0;
  for (int last = 1; last < std::ssize(mesh); ++last) {
    if (!std::ranges::binary_search(pieces_.kinks(), mesh[last])) continue;
    if (is_sliver({mesh[first], mesh[last]}, *problem.walk)) {
      entries.emplace_back(last * (kDegree + 1), count++, 1);
    } else {
      add_b_splines(std::span{mesh}.subspan(first, last - first + 1), first + 1, count, entries);
      count += last - first + kDegree;
    }
    first = last;
  }
  // Beyond the reach a walk is held, or else lost for good.
  const auto beyond = static_cast<int>(mesh.size()) * (kDegree + 1);
  if (!problem.prospect->escapes) entries.emplace_back(beyond, count - 1, 1);
  to_pieces_.resize(beyond + kDegree + 1, count);
  to_pieces_.setFromTriplets(entries.begin(), entries.end());
}

Piecewise SplineSpace::function(const Eigen::VectorXd& coefficients) const {
  const Eigen::VectorXd all = to_pieces_ * coefficients;
  std::vector<Piecewise::Piece> pieces{pieces_.pieces().begin(), pieces_.pieces().end()};
  for (std::size_t i = 0; i < pieces.size(); ++i)
    std::copy_n(all.data() + i * kQuinticTerms, kQuinticTerms,
                pieces[i].shape.coefficients.begin());
  return {{pieces_.edges().begin(), pieces_.edges().end()}, std::move(pieces), pieces_.kinks()};
}

}  // namespace zerovar::detail
