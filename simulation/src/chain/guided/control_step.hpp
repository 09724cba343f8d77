// The martingale of u (Henderson and Glynn 2002, Propositions 1-7): the jumps of u along the path,
// less their expectation, each weighed by the discount D so far,
//
//     M = sum over jumps of D [u(t, X_t) - u(t, X_t-)] - integral of D Au(s, X_s) ds.
//
// Its mean is zero whatever u is, and the reward less M is constant if u is exact. Only the steps
// from states in a region count, each with that region's u (their section 9, which prints the wrong
// sign). In a window the jumps of u cancel but for changes of region, which leaves the average of
// f + Au (their equation 7).
#pragma once

#include "chain/guided/guided_step.hpp"
#include "chain/guided/lookout.hpp"

namespace zerovar::detail {

class ControlStep {
 public:
  explicit ControlStep(const Guide& guide);

  Step operator()(GuidedPath& path, const Site& site) {
    return guide_->is_timed(path.now.phase) ? timed(path, site) : counted(path, site);
  }

  /// The weights, as multiples of its present one, at which a path needs no roulette.
  [[nodiscard]] std::optional<Range> corridor(const GuidedPath& path) const {
    if (!guide_->experiment().measure().discount) return Range{};
    return Range{path.roulette.safe_weight(path.weight, path.outcome.reward) / path.weight,
                 kInfinity};
  }

 private:
  /// The time until the next jump, or until the path has to stop and look again.
  struct Stay {
    double longest;
    double length;
    std::optional<std::size_t> jump;
  };

  Step counted(GuidedPath& path, const Site& site);
  Step timed(GuidedPath& path, const Site& site);

  void play_roulette(GuidedPath& path, double u) const;

  // The martingale over a stay, in each of the forms that u can have.
  void add_constant(GuidedPath& path, const Site& site, const Stay& stay);
  void add_tabulated(GuidedPath& path, const Site& site, const Stay& stay);
  void add_interpolated(GuidedPath& path, const Site& site, const Stay& stay);

  /// Counts a step's change in u, from `here` to `next`, as far as a window does.
  static void note_in_window(GuidedPath& path, double here, double next);

  const Guide* guide_;
  Lookout lookout_;
  View switched_off_;
  bool is_window_;
};

}  // namespace zerovar::detail
