#include "aggregation/correction_axes.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "budget.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostCorrectedVariables = 20;

/// The sum of the variables that feed those of the distance. What they add to u levels off once
/// they hold enough between them. Tables of one each cannot show that, and would lure paths to fill
/// all.
std::optional<FeatureAxis> stock_of(std::span<const FeatureAxis> axes, const Expression& distance) {
  const std::set<std::size_t> of_distance = variables_read(distance);
  std::vector<Expression> feeders;
  FeatureAxis stock{.level = 0, .levels = 1, .is_fine = true};
  for (const FeatureAxis& axis : axes) {
    if (std::ranges::any_of(variables_read(axis.level),
                            [&](std::size_t i) { return of_distance.contains(i); }))
      continue;
    feeders.push_back(axis.level);
    stock.levels += axis.levels - 1;
    stock.usual += axis.usual;
  }
  stock.level = sum(feeders);
  return feeders.size() > 1 ? std::optional{stock} : std::nullopt;
}

FeatureAxis coarsened(FeatureAxis axis, std::size_t most_levels) {
  const std::size_t step = (axis.levels + most_levels - 1) / most_levels;
  if (step == 1) return axis;
  return {Expression::apply(Op::floor, {axis.level / static_cast<double>(step)}),
          (axis.levels - 1) / step + 1, axis.usual / step, axis.is_fine};
}

}  // namespace

std::vector<FeatureAxis> correction_axes(const Lumping& lumping, double memory) {
  std::vector<FeatureAxis> axes;
  for (const Feature& feature : lumping.left_out) {
    if (axes.size() < kMostCorrectedVariables)
      axes.push_back({feature.level(), feature.levels, feature.usual});
  }
  if (const auto stock = stock_of(axes, lumping.distance)) axes.push_back(*stock);

  constexpr double kBytesPerCell = 6 * sizeof(double);  // Each formula of u holds a copy.
  const double levels = std::min(memory / kBytesPerCell / static_cast<double>(axes.size()), 1e6) /
                        static_cast<double>(lumping.distances);
  if (levels < 8) throw SolverFailure{"its corrections would not fit in memory"};
  for (FeatureAxis& axis : axes) axis = coarsened(axis, static_cast<std::size_t>(levels));
  return axes;
}

}  // namespace zerovar::detail
