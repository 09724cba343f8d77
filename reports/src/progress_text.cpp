#include "progress_text.hpp"

#include <fmt/core.h>

#include "digits.hpp"
#include "terminal_safe.hpp"

namespace zerovar::detail {
namespace {

std::string estimate_text(Number estimate, std::optional<Number> half_width) {
  if (!half_width || !is_finite(*half_width)) return earned_digits(estimate, Interval{});
  const Interval interval{.low = estimate - *half_width, .high = estimate + *half_width};
  return earned_digits(estimate, interval) + " +/- " + significant_digits(*half_width, 2);
}

}  // namespace

std::string progress_text(const Progress& progress) {
  std::string text =
      fmt::format("{:.0f} s  {}", progress.seconds, terminal_safe_line(progress.stage));
  if (progress.estimate) text += "  " + estimate_text(*progress.estimate, progress.half_width);
  if (progress.samples > 0) text += fmt::format("  {} samples", grouped_digits(progress.samples));
  return text;
}

}  // namespace zerovar::detail
