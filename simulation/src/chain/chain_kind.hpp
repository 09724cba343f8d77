#pragma once

#include "model_kind.hpp"

namespace zerovar::detail {

/// Its paths are plain/, guided/ by a table, or fitted/ to a formula.
class ChainKind final : public ModelKind {
 public:
  [[nodiscard]] Runner runner(const Design& design, const Options& options) const override;
  [[nodiscard]] Survey survey(const Problem& problem, Run& run) const override;
  [[nodiscard]] std::shared_ptr<Pilot> pilot(const Problem& problem, Run& run) const override;
  /// For a table, its states and their neighbours, evenly thinned. For a formula, the states
  /// nearest to the start.
  [[nodiscard]] std::vector<Residual> residuals(const ApproximationData& u,
                                                std::size_t most) const override;
  [[nodiscard]] ValuesOfU values(const ApproximationData& u,
                                 std::span<const double> states) const override;
  [[nodiscard]] Status list_paths(const Problem& problem, Run& run,
                                  const TakePoint& take) const override;
};

}  // namespace zerovar::detail
