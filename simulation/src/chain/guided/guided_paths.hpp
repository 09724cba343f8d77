#pragma once

#include <optional>

#include "chain/guided/guide.hpp"
#include "chain/guided/prepared_steps.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

/// Paths that consult u at every step, for the control or for importance sampling.
class GuidedPaths {
 public:
  /// `spare_bytes` may be spent on making steps quicker.
  GuidedPaths(const Experiment& experiment, const ApproximationData& u, Method method,
              double spare_bytes)
      : guide_(experiment, u, method), method_(method), spare_bytes_(spare_bytes) {}

  /// On all of the batch's threads.
  void run(Batch& batch);

 private:
  Guide guide_;
  Method method_;
  double spare_bytes_;
  std::optional<PreparedSteps> prepared_;
};

}  // namespace zerovar::detail
