// The change of measure (Awad, Glynn and Rubinstein 2013, section 3): jumps are made likelier in
// proportion to what they are worth.
#pragma once

#include <vector>

#include "chain/guided/lookout.hpp"

namespace zerovar::detail {

/// The jumps from a site under the new measure.
struct Tilt {
  std::vector<double> rates{};
  double total = 0;
  /// What u says that the path has yet to earn, or 0 if it says nothing and the rates are plain.
  Number to_come{};

  /// Of the jump itself. In a timed phase the stay before it has a ratio too.
  [[nodiscard]] double likelihood_ratio(const Site& site, std::size_t jump) const {
    return site.rates[jump] / rates[jump];
  }
};

/// One for each thread. A tilt lasts until the next is asked for. Throws MethodDoesNotApply if a
/// formula is not positive where it has to be.
class Appraiser {
 public:
  explicit Appraiser(const Guide& guide) : guide_(&guide), lookout_(guide) {}

  /// The total rate stays what it was, or is 0 if nothing can be earned.
  const Tilt& counted(const Site& site, Moment now);
  /// The ideal rates grow without bound toward the horizon. So u is held constant over the cell of
  /// its grid below `slice`.
  const Tilt& timed(const Site& site, Moment now, std::size_t slice);

 private:
  /// Sets worth_, positive for every jump after which a reward is not ruled out. Returns the worth
  /// of staying, or 0 if u says nothing here and all are worth the same.
  double appraise(const View& u, const Site& site);
  void check_formula(const View& u, const Site& site) const;
  /// The sum of rate * worth.
  [[nodiscard]] double total_worth(const Site& site) const;
  /// Multiplies each rate by its worth over `usual`.
  const Tilt& tilt(const Site& site, double usual, Number to_come);

  const Guide* guide_;
  Lookout lookout_;
  std::vector<double> worth_;
  Tilt tilt_;
};

}  // namespace zerovar::detail
