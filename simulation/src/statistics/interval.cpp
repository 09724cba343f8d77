#include "statistics/interval.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <cmath>

namespace zerovar::detail {
namespace {

using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace

Range student_margin(double std_error, std::uint64_t samples, double skewness, double confidence) {
  const auto count = static_cast<double>(samples);
  const boost::math::students_t_distribution<double, Policy> student{count - 1};
  const double t = quantile(complement(student, (1 - confidence) / 2));
  const double lean = skewness * (2 * t * t + 1) / (6 * std::sqrt(count));
  return {(std::min(lean, 0.0) - t) * std_error, (std::max(lean, 0.0) + t) * std_error};
}

double chance_at_most(std::uint64_t seen, std::uint64_t samples, double confidence) {
  // The Poisson limit.
  const double expected =
      boost::math::gamma_q_inv(static_cast<double>(seen) + 1, (1 - confidence) / 2, Policy{});
  return std::min(1.0, expected / static_cast<double>(samples));
}

}  // namespace zerovar::detail
