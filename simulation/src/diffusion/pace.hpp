// How long the steps of a diffusion are.
#pragma once

#include <cstdint>
#include <optional>

#include <zerovar/simulation/options.hpp>

#include "problem_data.hpp"

namespace zerovar::detail {

/// A second path on the same Brownian motions, whose difference from the first shows the step bias.
enum class Partner : std::uint8_t { none, coarser, finer };
/// The ratio of the two paths' steps.
inline constexpr std::size_t kPartnerRatio = 4;

struct Pace {
  double step = 0;  // On average. It is 0 for anything but a diffusion.
  Partner partner = Partner::none;
  bool is_fixed = false;  // By the user.
  double order = 1;       // The bias is taken to fall like this power of the step.
};

/// A time in which the coefficients change little, going by how fast they do at the start.
double natural_step(const ProblemData& problem);

/// `steps` is as in Options.
Pace first_pace(const ProblemData& problem, Method method, std::optional<std::uint64_t> steps);

}  // namespace zerovar::detail
