// What differs between chains, diffusions, walks and the user's own processes. The rounds, the
// statistics and the intervals are the same for all, and ask here.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "approximation/pilot.hpp"
#include "design.hpp"
#include "listing.hpp"
#include "run.hpp"
#include "survey.hpp"

namespace zerovar::detail {

class Series;

/// u in a state at time 0, with what it leaves over in that state's equation.
struct Residual {
  std::vector<double> state;
  Number u;
  Number residual;
  double relative;  // To the sum of the sizes of the equation's terms.
};

using ValuesOfU = std::vector<std::optional<Number>>;

/// Only runner() is needed. The rest by default has nothing to say.
class ModelKind {
 public:
  ModelKind() = default;
  ModelKind(const ModelKind&) = delete;
  ModelKind& operator=(const ModelKind&) = delete;
  virtual ~ModelKind() = default;

  /// What it has to compile is compiled once, here.
  [[nodiscard]] virtual Runner runner(const Design& design, const Options& options) const = 0;

  // For the design.

  /// Why the control or importance sampling cannot be used, whatever u is, or "".
  [[nodiscard]] virtual std::string_view obstacle_to(Method method,
                                                     const ProblemData& problem) const;
  /// The steps to begin with, where time has to be cut into steps.
  [[nodiscard]] virtual Pace pace(const ProblemData& problem, Method method,
                                  const Options& options) const;
  [[nodiscard]] virtual Survey survey(const Problem& problem, Run& run) const;
  /// Runs paths for a solver, on streams that nothing else uses. `run` must outlive its calls. Null
  /// where no solver learns from paths.
  [[nodiscard]] virtual std::shared_ptr<Pilot> pilot(const Problem& problem, Run& run) const;

  // For the interval, in the unit of the design.

  /// Whether every path is known to be the same.
  [[nodiscard]] virtual bool is_deterministic(const ProblemData& problem) const;
  /// A bound on what is paid where no number of paths would go.
  [[nodiscard]] virtual double out_of_reach(const Design& design, double estimate) const;
  /// What is paid in places that so few paths are unlikely to have seen.
  [[nodiscard]] virtual double unseen_reward(const Series& series) const;

  // For the user to see.

  /// The start comes first, and a state in which anything is faulty is left out.
  [[nodiscard]] virtual std::vector<Residual> residuals(const ApproximationData& u,
                                                        std::size_t most) const;
  /// As zerovar::evaluate(), for a whole number of states.
  [[nodiscard]] virtual ValuesOfU values(const ApproximationData& u,
                                         std::span<const double> states) const;
  /// As zerovar::sample().
  [[nodiscard]] virtual Status list_paths(const Problem& problem, Run& run,
                                          const TakePoint& take) const;
};

const ModelKind& kind_of(const ProblemData& problem);

}  // namespace zerovar::detail
