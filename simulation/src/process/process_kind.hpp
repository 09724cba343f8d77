#pragma once

#include "model_kind.hpp"

namespace zerovar::detail {

/// The user's own process, given as callables.
class ProcessKind final : public ModelKind {
 public:
  [[nodiscard]] Runner runner(const Design& design, const Options& options) const override;
  [[nodiscard]] std::string_view obstacle_to(Method method,
                                             const ProblemData& problem) const override;
};

}  // namespace zerovar::detail
