// One equation, such as "dS = r*S*dt + 0.3*S*dW".
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "prism/scope.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

struct EquationText {
  Name variable;  // Without its "d".
  Syntax change;
  Place place;
};

EquationText parse_equation(const TreeValue& text);

/// The factor of dt under 0, and that of the k-th noise under k + 1.
using Factors = std::map<std::size_t, Expression>;

/// Adds the noises that it meets for the first time to `noises`. Throws InputError unless the
/// change is linear in dt and the noises.
Factors factors_of(const EquationText& equation, std::vector<std::string>& noises, Scope& scope);

}  // namespace zerovar::detail
