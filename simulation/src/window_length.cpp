#include "window_length.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {

bool is_drifting(const Tally& windows) {
  constexpr double kStandardErrors = 2.5;
  constexpr double kRounding = 1e-9;
  if (windows.count() < 2) return false;
  const Wide drift = std::abs(windows.mean_value() - windows.mean_companion());
  return drift > kStandardErrors * std::sqrt(windows.variance(1) / windows.count()) +
                     kRounding * std::abs(windows.mean_value());
}

double lengthening(const Tally& windows, double steps, double shortfall) {
  constexpr double kLargestFactor = 8;
  if (shortfall <= 2) return 1;

  // Paths that settle in different closed classes differ however long they are, and then the two
  // windows of a path agree. That takes more paths, as does a sample too thin to judge.
  const Wide covariance = windows.covariance();
  const bool paths_differ =
      covariance > 0 &&
      covariance * covariance > windows.variance(0) * windows.variance_of_companion() / 2;
  if (!paths_differ && windows.tail().is_light()) return std::min(1.2 * shortfall, kLargestFactor);
  const double paths = static_cast<double>(windows.count()) * std::min(shortfall, kLargestFactor);
  return steps >= 16 * std::sqrt(paths) ? 1 : 4;
}

}  // namespace zerovar::detail
