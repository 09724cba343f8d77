#pragma once

#include <string>
#include <vector>

#include "diffusion/diffusion.hpp"
#include "prism/scope.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

struct BuiltDiffusion {
  Diffusion diffusion;
  std::vector<std::string> noises;  // Their names, in the order of the correlation matrix.
};

/// From a [model] of the type "diffusion". `scope` holds the constants, and gains the variables as
/// they are written, `t` and `inf`.
BuiltDiffusion build_diffusion(const TreeValue& model, Scope& scope);

}  // namespace zerovar::detail
