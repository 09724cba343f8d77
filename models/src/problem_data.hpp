#pragma once

#include <algorithm>
#include <memory>

#include <zerovar/models/problem.hpp>

#include "chain/chain.hpp"
#include "diffusion/diffusion.hpp"
#include "expression/range.hpp"
#include "observed_path.hpp"
#include "question.hpp"
#include "walk/prospect.hpp"
#include "walk/walk.hpp"

namespace zerovar::detail {

struct UserProcess;

struct ProblemData {
  std::shared_ptr<const Chain> chain;  // Shared by the questions of one file.
  Question question;
  /// In place of a chain. It pays its own rewards, so the question gives just the kind and length.
  std::shared_ptr<const UserProcess> process{};
  /// In place of a chain. A total then has one phase, and any expression may read the time.
  std::shared_ptr<const Diffusion> diffusion{};
  /// In place of a chain. A total then has one phase, whose `running` includes the transition's
  /// reward itself and not its mean.
  std::shared_ptr<const Walk> walk{};
  std::shared_ptr<const Prospect> prospect{};  // Of the walk, for this question.
  /// In place of a chain, for a passage time alone.
  std::shared_ptr<const ObservedPath> observed{};
  /// Holds the answer, and what a path is paid from any moment on. Problem fills it in.
  Range range{};

  [[nodiscard]] Time time() const {
    return chain ? chain->time : diffusion ? Time::continuous : Time::discrete;
  }
  /// Expressions read these, and then the time. A process has none.
  [[nodiscard]] std::span<const Variable> variables() const {
    if (chain) return chain->variables;
    if (walk) return walk->variables;
    if (observed) return observed->variables;
    return diffusion ? std::span{diffusion->variables} : std::span<const Variable>{};
  }
  [[nodiscard]] Expression time_variable() const {
    return Expression::variable(variables().size());
  }
  /// Null in the long run.
  [[nodiscard]] const Total* total() const { return std::get_if<Total>(&question.measure); }
};

/// Throws InputError unless the values, as the user writes them, are some states of the model.
void check_states(const ProblemData& problem, std::span<const double> values);

/// The first phase that takes any time, if any does. A long-run average is one endless phase.
inline Phase lasting_phase(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr) return {.running = std::get<LongRun>(problem.question.measure).running};
  const auto found =
      std::ranges::find_if(total->phases, [](const Phase& phase) { return phase.length > 0; });
  return found != total->phases.end() ? *found : total->phases.front();
}

/// The running reward, as a function of the state, the time and the phase.
inline Expression running_of(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr || !total->has_stages()) return lasting_phase(problem).running;
  return in_phase(total->phases, &Phase::running,
                  Expression::variable(problem.variables().size() + 1));
}

inline bool has_stages(const ProblemData& problem) {
  return problem.total() != nullptr && problem.total()->has_stages();
}

/// Whether holding times have to be drawn. Elsewhere their means will do, with less variance.
inline bool is_timed(const Phase& phase, Time time) {
  return time == Time::continuous && phase.clock == Clock::time && phase.length < kInfinity;
}

}  // namespace zerovar::detail
