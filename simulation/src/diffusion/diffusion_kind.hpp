#pragma once

#include "model_kind.hpp"

namespace zerovar::detail {

/// All its methods run one compiled scheme.
class DiffusionKind final : public ModelKind {
 public:
  [[nodiscard]] Runner runner(const Design& design, const Options& options) const override;
  [[nodiscard]] std::string_view obstacle_to(Method method,
                                             const ProblemData& problem) const override;
  [[nodiscard]] Pace pace(const ProblemData& problem, Method method,
                          const Options& options) const override;
  [[nodiscard]] Survey survey(const Problem& problem, Run& run) const override;
  [[nodiscard]] std::shared_ptr<Pilot> pilot(const Problem& problem, Run& run) const override;
  [[nodiscard]] bool is_deterministic(const ProblemData& problem) const override;
  /// In the start and in states that plain paths visit. They are the same at every call.
  [[nodiscard]] std::vector<Residual> residuals(const ApproximationData& u,
                                                std::size_t most) const override;
  [[nodiscard]] ValuesOfU values(const ApproximationData& u,
                                 std::span<const double> states) const override;
  [[nodiscard]] Status list_paths(const Problem& problem, Run& run,
                                  const TakePoint& take) const override;
};

}  // namespace zerovar::detail
