// From a JANI network to a Chain, and the rewards of its steps.
#pragma once

#include <map>

#include "built_chain.hpp"
#include "jani/jani_network.hpp"

namespace zerovar::detail {

class JaniChain {
 public:
  /// The scope holds the network's definitions, and gains its variables. Both must outlive this.
  JaniChain(const JaniNetwork& network, Scope& scope, const Warn& warn);

  /// Its reward structures refer to this object.
  [[nodiscard]] BuiltChain built() const;

  // These give a reward as expected per unit of time, or per step.
  /// Each step pays the value that `reward` has once the step's assignments are made.
  [[nodiscard]] Expression step_reward(const Syntax& reward) const;
  /// The part of that which is due to assignments to transient variables.
  [[nodiscard]] Expression assigned_reward(const Syntax& reward) const;

 private:
  [[nodiscard]] Expression after_step(const Syntax& reward) const;
  [[nodiscard]] Expression mean_over_steps(const Expression& value, const Place& place) const;

  const JaniNetwork* network_;
  Scope* scope_;
  Chain with_transients_;  // As variables after the others.
  std::map<std::size_t, Expression> transient_starts_;
  std::size_t commands_ = 0;
};

}  // namespace zerovar::detail
