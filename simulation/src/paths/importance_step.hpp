// The filtered importance sampler (Awad, Glynn and Rubinstein 2013, equation 5): jumps are made
// likelier in proportion to what they are worth, and each reward carries the likelihood ratio of
// the path up to it.
#pragma once

#include <vector>

#include "paths/guided_step.hpp"

namespace zerovar::detail {

class ImportanceStep {
 public:
  explicit ImportanceStep(const Guide& guide) : guide_(&guide) {}

  Step operator()(GuidedPath& path, const Site& site) {
    return guide_->is_timed(path.phase) ? timed(path, site) : counted(path, site);
  }

 private:
  Step counted(GuidedPath& path, const Site& site);
  Step timed(GuidedPath& path, const Site& site);

  /// Sets worth_ from `u`, positive for every jump after which a reward is not ruled out. Returns
  /// the worth of staying, or 0 if u says nothing here and all are worth the same.
  double appraise(const Reading& u, double here, const Site& site);
  /// The sum of rate * worth.
  [[nodiscard]] double total_worth(const Site& site) const;
  [[nodiscard]] std::size_t choose_by_worth(const Site& site, double target) const;

  const Guide* guide_;
  std::vector<double> worth_;
};

}  // namespace zerovar::detail
