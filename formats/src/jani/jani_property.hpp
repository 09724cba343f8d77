// A JANI property, as the PRISM property that asks the same.
#pragma once

#include <optional>
#include <string>

#include "jani/jani_chain.hpp"
#include "prism/property_syntax.hpp"

namespace zerovar::detail {

struct JaniProperty {
  PropertySyntax syntax{};
  // For a reward: what is paid, and when.
  Syntax reward{};
  bool is_paid_by_time = false;
  bool is_paid_on_steps = false;
  bool is_paid_on_exits = false;
  bool is_paid_as_assigned = false;  // Where edges assign the transient variables that it reads.
};

/// Throws InputError if it is malformed, and by name for what is not supported.
JaniProperty read_jani_property(const TreeValue& expression, Time time);

/// Much as PRISM would write it, for people to read.
std::string property_text(const JaniProperty& property);

Question lower_jani_property(const JaniProperty& property, const JaniChain& model,
                             const Chain& chain, Scope& scope);

}  // namespace zerovar::detail
