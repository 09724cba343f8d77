#include "planning/weight_checks.hpp"

#include <fmt/core.h>

namespace zerovar::detail {

void check_weights(Result& result, Number at_least, const Forecast& plain) {
  if (result.method != Method::importance) return;
  if (result.std_error && result.interval.high + 3 * *result.std_error < at_least * (1 - 1e-9)) {
    result.status = Status::unreliable;
    if (result.verdict) result.verdict = Verdict::undecided;
    result.warnings.push_back(
        fmt::format("another method has shown the answer to be at least {:.3g}, so the weights "
                    "cannot be trusted",
                    double{at_least}));
  }
  if (result.status == Status::unreliable && plain.interval && is_finite(plain.interval->high)) {
    result.warnings.push_back(
        fmt::format("what does hold: {} plain paths put the answer in [{:.3g}, {:.3g}]",
                    plain.samples, double{plain.interval->low}, double{plain.interval->high}));
  }
}

}  // namespace zerovar::detail
