// u alone, and what can be said of it without simulation.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// Runs the solver that the options name, at their resolution, or else until its value settles to
/// their precision. Throws InputError for a bad option, a solver that does not apply, or a model
/// that misbehaves in a state that it reaches.
Approximation solve(const Problem& problem, const Options& options = {});

/// u at time 0 in each of some states. They follow one another in `states`, each with its variables
/// in the order of variable_names(). There is no value beyond a table or a queue's cells; beyond a
/// diffusion's grid, it is that at the edge. In the long run u is a solution of Poisson's equation.
/// Throws InputError for values that are no state of the model, and for a queue with a horizon.
std::vector<std::optional<Number>> evaluate(const Approximation& u, std::span<const double> states);

/// What one method would do with u. Whatever could not be worked out is absent.
struct Guarantee {
  Method method = Method::plain;
  /// As in Result::variance, but exact. It may be infinite.
  std::optional<Number> variance{};
  /// For importance sampling: the Lyapunov bound on the variance (Awad et al. 2013, Corollary 3).
  std::optional<Number> variance_bound{};
  /// For importance sampling: the probability that a path ends of itself under the new measure,
  /// and the mean number of steps that it takes, which is infinite unless it always ends.
  std::optional<double> completion{};
  std::optional<double> mean_steps{};
  std::string note{};  ///< Why there is no variance, or "".
};

/// u in one state, at time 0.
struct StateValue {
  std::vector<double> state{};  ///< The value of each variable; false is 0 and true is 1.
  Number u{};
  /// What u leaves over in this state's equation, per step or unit of time. It is 0 if u is right.
  Number residual{};
};

/// What examine() finds.
struct Solution {
  std::string name{};
  std::string question{};
  std::map<std::string, std::string> constants{};  ///< As in Result.
  SolverSummary solver{};
  Interval bounds{};  ///< Proved to hold the answer.
  std::vector<std::string> variables{};
  std::vector<StateValue> states{};  ///< The start comes first.
  std::vector<Guarantee> guarantees{};
  Status status = Status::converged;    ///< Otherwise a limit or an interrupt left guarantees out.
  std::vector<std::string> warnings{};  ///< The solver's included.
};

/// How much examine() works out.
struct ExamineOptions {
  /// The most states to list.
  std::uint64_t states = 1'000;
  /// Whether to work out the guarantees, for which the chain has to be tabulated.
  bool guarantees = true;
  /// In seconds.
  double time_limit = 600;
  /// In bytes.
  std::uint64_t memory_limit = std::uint64_t{2} << 30U;
  /// Return true to do without what has not been worked out yet.
  std::function<bool()> should_stop{};
};

/// Lists u and its residual, and works out how the simulators would fare with it.
Solution examine(const Approximation& u, const ExamineOptions& options = {});

}  // namespace zerovar
