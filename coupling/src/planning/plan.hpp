#pragma once

#include <optional>
#include <string>

#include <zerovar/models/approximation.hpp>
#include <zerovar/simulation/options.hpp>

#include "question.hpp"
#include "simulator.hpp"

namespace zerovar::detail {

struct Plan {
  /// Method::numerical if the solver's bounds are the answer.
  Method method = Method::plain;
  std::optional<Approximation> u{};
  double window_steps = 0;
  Patience patience{};
  /// What was chosen and why, or "" if the options left no choice.
  std::string choice{};
};

}  // namespace zerovar::detail
