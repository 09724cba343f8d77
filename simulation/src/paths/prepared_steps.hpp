// Where u does not depend on time, a step from a state of the table is the same at every visit. So
// it is worked out once, and the jump is then drawn by the alias method (Vose 1991).
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "paths/guide.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

/// The steps of the last, endless phase of an experiment.
class PreparedSteps {
 public:
  /// What some steps come to, for a path whose weight was 1 before them.
  struct Leg {
    StateId state;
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

  /// Takes a few thousand steps at most, while there are any, and the weight is in the `corridor`.
  /// Under importance sampling that is for the weight times u.
  Leg follow(StateId state, Range corridor, QuickState& generator) const;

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
    std::uint64_t threshold;  // Random bits from here on lead to the alias.
    std::uint32_t alias;
    StateId target;
    double effect;  // The change of the martingale, or the likelihood ratio.
  };

  void add_jumps(Stay& stay, const Site& site, std::span<const double> rates,
                 std::span<const double> effects);
  template <Method kMethod>
  Leg follow_by(StateId state, Range corridor, QuickState& generator) const;

  Method method_;
  std::vector<Stay> stays_;
  std::vector<Jump> jumps_;
};

}  // namespace zerovar::detail
