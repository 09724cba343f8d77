// Most weights are a constant under a guard, or a mass-action rate. Written as a constant times
// something simple, they share that something and take few instructions or none.
#pragma once

#include "chain/chain.hpp"

namespace zerovar::detail {

struct FactoredWeight {
  double scale = 1;  // Positive and finite.
  Expression rest;
};

/// scale * rest equals select(guard, weight, 0), but for rounding.
FactoredWeight factor_weight(const Expression& guard, const Expression& weight, const Chain& chain);

}  // namespace zerovar::detail
