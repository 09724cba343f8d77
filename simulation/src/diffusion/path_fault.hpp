#pragma once

#include <vector>

#include <zerovar/models/input_error.hpp>

#include "diffusion/scheme.hpp"

namespace zerovar::detail {

/// A path has met something that is not finite. Shorter steps may keep it from there.
class PathFault : public InputError {
 public:
  explicit PathFault(const InputError& error) : InputError(error) {}
};

/// So many times the steps are shortened, before the fault is taken for the model's own.
inline constexpr int kMostPathFaults = 3;

/// Its moments, as in Stride.
struct FaultyStep {
  std::vector<double> start;
  std::vector<double> trial;
  std::vector<double> end;
};

/// If a solver's u is at fault, it throws MethodDoesNotApply instead.
[[noreturn]] void throw_path_fault(const Course& course, const FaultyStep& step);

}  // namespace zerovar::detail
