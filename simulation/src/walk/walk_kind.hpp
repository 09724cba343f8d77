#pragma once

#include "model_kind.hpp"

namespace zerovar::detail {

/// A queue or a random walk.
class WalkKind final : public ModelKind {
 public:
  [[nodiscard]] Runner runner(const Design& design, const Options& options) const override;
  [[nodiscard]] bool is_deterministic(const ProblemData& problem) const override;
  [[nodiscard]] double out_of_reach(const Design& design, double estimate) const override;
  [[nodiscard]] double unseen_reward(const Series& series) const override;
  /// At the start, and then at rising values of w over where the answer comes from.
  [[nodiscard]] std::vector<Residual> residuals(const ApproximationData& u,
                                                std::size_t most) const override;
  [[nodiscard]] ValuesOfU values(const ApproximationData& u,
                                 std::span<const double> states) const override;
  [[nodiscard]] Status list_paths(const Problem& problem, Run& run,
                                  const TakePoint& take) const override;
};

}  // namespace zerovar::detail
