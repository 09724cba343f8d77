#include "aggregation/lumped_values.hpp"

#include <algorithm>
#include <cmath>

#include "fit/fit_solver.hpp"

namespace zerovar::detail {
namespace {

/// The geometric mean of the positive values at each distance, or else at the nearest that has one.
std::vector<double> profile_of(std::span<const double> values, std::size_t distances) {
  std::vector<double> logs(distances);
  std::vector<double> counts(distances);
  for (std::size_t lump = 0; lump < values.size(); ++lump) {
    if (!(values[lump] > 0)) continue;
    logs[lump % distances] += std::log(values[lump]);
    counts[lump % distances] += 1;
  }
  const auto first =
      std::ranges::find_if(counts, [](double count) { return count > 0; }) - counts.begin();
  std::vector<double> profile(distances);
  for (std::ptrdiff_t distance = 0; distance < std::ssize(profile); ++distance) {
    if (first == std::ssize(profile)) {
      profile[distance] = std::exp(-std::min(static_cast<double>(distance), 600.0));
    } else if (distance <= first || counts[distance] > 0) {
      const std::ptrdiff_t known = std::max(distance, first);
      profile[distance] = std::exp(logs[known] / counts[known]);
    } else {
      profile[distance] = std::max(profile[distance - 1] / 16, 1e-300);
    }
  }
  return profile;
}

/// `phase` gives the roles.
void append_slice(std::vector<double>& slices, const Reading& u, const ValueTable& phase,
                  const LumpedChain& lumped, const Lumping& lumping) {
  // NaN stands for a lump that no node of the chain is in.
  std::vector<double> values(lumping.size, std::numeric_limits<double>::quiet_NaN());
  for (StateId node = 0; node < lumped.lumps.size(); ++node) {
    // Where the path ends, the simulators know its value. Such a node only stands in for its lump.
    double& value = values[lumped.lumps[node]];
    if (phase.roles[node] == Role::inside || (phase.roles[node] == Role::final && !(value > 0)))
      value = u(node);
  }
  const std::vector<double> profile = profile_of(values, lumping.distances);
  for (std::size_t lump = 0; lump < values.size(); ++lump) {
    // A zero may be only the lumped chain's, so it is not taken at its word.
    const double usual = profile[lump % lumping.distances];
    const double value = values[lump];
    slices.push_back(value == 0 ? usual / 64 : std::isfinite(value) ? value : usual);
  }
}

Reading reading_of(std::span<const ValueTable> phases, const TimeGrid& grid, std::size_t slice) {
  const ValueTable& phase = phases.front();
  if (grid.kind == TimeGrid::Kind::none) return Reading::at(phase, kInfinity);
  if (slice == 0) return on_entry(phases.subspan(1));
  if (grid.kind == TimeGrid::Kind::steps) return Reading::at(phase, grid.times[slice]);
  return Reading::across(phase,
                         phase.grid.slice_above((grid.times[slice - 1] + grid.times[slice]) / 2));
}

}  // namespace

Expression formula_of(const LumpedChain& lumped, const Lumping& lumping,
                      std::span<const TimeGrid> grids, const ProblemData& problem) {
  const auto phases = std::span{lumped.phases}.last(grids.size());
  const Expression phase = Expression::variable(problem.chain->variables.size() + 1);
  // After a horizon comes a phase that ends at once.
  const std::size_t count =
      grids.size() - (problem.total() != nullptr && !problem.total()->is_endless() ? 1 : 0);
  std::vector<double> slices;
  std::optional<Expression> first;  // The index at which the present slice begins.
  for (std::size_t index = 0; index < count; ++index) {
    const TimeGrid& grid = grids[index];
    if (grid.length == 0) continue;
    const Expression own =
        add_product(static_cast<double>(slices.size()), static_cast<double>(lumping.size),
                    slice_above(grid, time_left(problem, grid.length)));
    first = first ? select(less(phase, static_cast<double>(index)), *first, own) : own;
    for (std::size_t slice = 0; slice < std::max<std::size_t>(grid.times.size(), 1); ++slice) {
      append_slice(slices, reading_of(phases.subspan(index), grid, slice), phases[index], lumped,
                   lumping);
    }
  }
  return Expression::lookup(std::make_shared<const LookupArray>(std::move(slices)),
                            first.value() + lumping.index);
}

}  // namespace zerovar::detail
