// From a property to a total or a long-run average.
#pragma once

#include <span>

#include "chain/chain.hpp"
#include "prism/property_syntax.hpp"
#include "prism/reward_structure.hpp"
#include "prism/scope.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// The measure and the bound of a question; its name, text and place are the caller's to fill in.
Question lower_property(const PropertySyntax& property, const Chain& chain,
                        std::span<const RewardStructure> rewards, Scope& scope);

}  // namespace zerovar::detail
