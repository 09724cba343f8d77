// Where u does not depend on time, a step from a state of the table is the same at every visit. So
// it is worked out once, and the jump is then drawn from an alias table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "chain/guided/guide.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

/// The steps of the last, endless phase of an experiment.
class PreparedSteps {
 public:
  /// What some steps come to, for a path whose weight was 1 before them.
  struct Leg {
    StateId state;
    /// It ends when its weight leaves this. Under importance sampling, that is its weight times u.
    Range corridor;
    QuickState generator;
    double weight = 1;
    double reward = 0;
    double martingale = 0;
    double elapsed = 0;
    int steps = 0;
  };

  /// Whether there are any, and making them fits into this much work and memory.
  static bool are_affordable(const Guide& guide, double work, double bytes);
  PreparedSteps(const Guide& guide, Method method);

  [[nodiscard]] bool has(StateId state) const {
    return state < stays_.size() && stays_[state].jumps > 0;
  }

  [[nodiscard]] bool can_go_on(const Leg& leg) const {
    // Far from 1, the weight might not fit a double after one more step.
    if (!has(leg.state) || leg.weight < 1e-30 || leg.weight > 1e30) return false;
    const double to_come = leg.weight * stays_[leg.state].worth;
    return to_come >= leg.corridor.low && to_come <= leg.corridor.high;
  }

  /// Takes each leg as far as it can go on, or some hundred steps. The list is used up.
  void follow(std::span<Leg*> legs) const;

 private:
  struct Stay {
    std::uint32_t first = 0;
    std::uint32_t jumps = 0;  // None if the step is not prepared.
    double reward = 0;
    double discount = 1;
    double length = 0;
    double worth = 1;
  };
  struct Jump {
    // Those of an AliasSlot, whose padding would make a jump a third larger.
    std::uint64_t threshold = 0;
    std::uint32_t alias = 0;
    StateId target;
    double effect;  // The change of the martingale, or the likelihood ratio.
  };

  void add_jumps(Stay& stay, const Site& site, std::span<const double> rates,
                 std::span<const double> effects);
  template <Method kMethod>
  void follow_by(std::span<Leg*> legs) const;

  Method method_;
  std::vector<Stay> stays_;
  std::vector<Jump> jumps_;
};

}  // namespace zerovar::detail
