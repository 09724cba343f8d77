// The filtered importance sampler (Awad, Glynn and Rubinstein 2013, equation 5): each reward
// carries the likelihood ratio of the path up to it.
#pragma once

#include <optional>

#include "chain/guided/appraiser.hpp"
#include "chain/guided/guided_step.hpp"

namespace zerovar::detail {

class ImportanceStep {
 public:
  explicit ImportanceStep(const Guide& guide) : guide_(&guide), appraiser_(guide) {}

  Step operator()(GuidedPath& path, const Site& site) {
    return guide_->is_timed(path.now.phase) ? timed(path, site) : counted(path, site);
  }

  /// The values of weight * u at which a path is neither split nor ended, per unit of its
  /// present weight. Nothing before its first step.
  [[nodiscard]] std::optional<Range> corridor(const GuidedPath& path) const;

 private:
  Step counted(GuidedPath& path, const Site& site);
  Step timed(GuidedPath& path, const Site& site);
  /// A step that splits or ends the path, if one is called for in place of a jump.
  [[nodiscard]] std::optional<Step> keep_weight_in_window(GuidedPath& path, Number worth) const;

  const Guide* guide_;
  Appraiser appraiser_;
};

}  // namespace zerovar::detail
