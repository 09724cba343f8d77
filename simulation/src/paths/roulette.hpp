// A discounted path need never end. Once its weight is small it is ended at random, and the paths
// that survive are made heavier to match, which changes no mean. A reward can be large enough to
// outweigh its discount, so a fair share of the paths goes on for very much longer than the rest.
#pragma once

#include <zerovar/models/number.hpp>

#include "paths/experiment.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

/// One for each path.
class Roulette {
 public:
  /// The path's new weight, which is 0 if it ends.
  Number play(Number weight, Number earned, const Experiment& experiment, Draws& draws) {
    // One that has earned nothing is given longer, since all of the answer may come late.
    if (!is_thinned_ && double{weight} >= (earned == 0 ? kLightIfUnpaid : kLight)) return weight;
    return play_on(weight, earned, experiment, draws);
  }

  /// At and above it, play() changes nothing.
  [[nodiscard]] Number safe_weight(Number weight, Number earned) const {
    if (is_thinned_) return least_;
    return earned == 0 && weight < kLight ? kLightIfUnpaid : kLight;
  }

  /// Whether the weight has become too small for any reward to matter.
  [[nodiscard]] bool is_deep() const { return is_deep_; }

 private:
  static constexpr double kLight = 1e-4;
  static constexpr double kLightIfUnpaid = 1e-12;

  Number play_on(Number weight, Number earned, const Experiment& experiment, Draws& draws);

  bool is_thinned_ = false;
  bool is_deep_ = false;
  Number least_;
};

/// Under importance sampling, a path plays roulette once what it has yet to earn is below this
/// share of the whole. That adds noise of the same size, so here it is near rounding.
inline constexpr double kNegligibleShare = 1e-14;

/// Whether u, discounted, is still of the answer's size on a deep path. The control is then biased.
inline bool outgrows_discount(Number discounted_u, Number answer) {
  return discounted_u.abs() > kNegligibleShare * answer;
}

/// A path that the new measure has taken to a u this large is off for good.
inline constexpr double kRunawayWorth = 1e250;

}  // namespace zerovar::detail
