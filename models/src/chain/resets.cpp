#include "chain/resets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>
#include <string_view>
#include <utility>

#include "chain/chain_faults.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// The kind of question, if it cannot be cut into phases, or else "".
std::string_view obstacle_to_resets(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr) return "a long-run average";
  if (problem.question.passage) return "a passage time";
  if (total->discount) return "a discounted total";
  const bool counts_jumps = std::ranges::count(total->phases, Clock::jumps, &Phase::clock) > 0;
  return counts_jumps ? "a question about the next jump" : "";
}

class PhaseCutter {
 public:
  explicit PhaseCutter(std::span<const Reset> resets) : resets_(resets) {}

  void add(const Phase& phase) {
    const double end = at_set_time(now_ + phase.length);
    const auto is_due = [&](const Reset& reset) {
      return reset.time < end || (reset.time == end && !reset.is_just_after);
    };
    const std::size_t before = phases_.size();
    for (; !resets_.empty() && is_due(resets_.front()); resets_ = resets_.subspan(1)) {
      const Reset& reset = resets_.front();
      // One that comes just after the start of a phase is made as the one before it ends.
      if (reset.time > now_) add_until(reset.time, phase);
      last_lasting().resets.push_back(reset);
    }
    if (end > now_ || phases_.size() == before) add_until(end, phase);
  }

  [[nodiscard]] const std::vector<Phase>& phases() const { return phases_; }

 private:
  /// The end of a window [a, b] is found as a + (b - a), which rounding may have moved off b.
  [[nodiscard]] double at_set_time(double time) const {
    const auto is_near = [&](const Reset& reset) {
      return std::abs(reset.time - time) <= 0x1p-52 * reset.time;
    };
    const auto found = std::ranges::find_if(resets_, is_near);
    return now_ > 0 && found != resets_.end() ? found->time : time;
  }

  void add_until(double time, Phase phase) {
    phase.length = time - std::exchange(now_, time);
    phases_.push_back(std::move(phase));
  }

  Phase& last_lasting() {
    return *std::ranges::find_if(phases_.rbegin(), phases_.rend(),
                                 [](const Phase& phase) { return phase.length > 0; });
  }

  std::span<const Reset> resets_;  // Those still to come.
  std::vector<Phase> phases_;
  double now_ = 0;
};

/// The user's u reads the time since the start, but is given that since the phase began.
void shift_time(Advice& advice, std::span<const Phase> phases, std::size_t time) {
  std::vector<double> starts{0};
  for (const Phase& phase : phases.first(phases.size() - 1))
    starts.push_back(starts.back() + phase.length);
  const Expression start = Expression::lookup(
      std::make_shared<const LookupArray>(std::move(starts)), Expression::variable(time + 1));
  advice.formulas = substitute_all(advice.formulas, {{time, start + Expression::variable(time)}});
}

}  // namespace

ProblemData with_resets(ProblemData problem) {
  if (!problem.chain || problem.chain->resets.empty()) return problem;
  const std::vector<Reset>& resets = problem.chain->resets;
  if (const std::string_view question = obstacle_to_resets(problem); !question.empty()) {
    throw error_at(resets.front().place,
                   fmt::format("{} is not supported for a model that changes at set times, as "
                               "this one does at time {}",
                               question, resets.front().time));
  }
  auto& total = std::get<Total>(problem.question.measure);
  PhaseCutter cutter{resets};
  for (const Phase& phase : total.phases) cutter.add(phase);
  total.phases = cutter.phases();
  if (total.phases.size() > 1)
    shift_time(problem.question.advice, total.phases, problem.chain->variables.size());
  return problem;
}

std::vector<double> after_resets(const Chain& chain, const Phase& phase,
                                 std::vector<double> state) {
  for (const Reset& reset : phase.resets) {
    std::vector<double> next = state;
    for (const auto& [variable, value] : reset.assignments) {
      next[variable] = evaluate(value, state);
      if (!chain.variables[variable].admits(next[variable]))
        throw explain_reset(chain, reset, state);
    }
    state = std::move(next);
  }
  return state;
}

Expression after_resets(const Phase& phase, Expression value) {
  for (const Reset& reset : std::views::reverse(phase.resets)) {
    std::map<std::size_t, Expression> values;
    for (const Assignment& assignment : reset.assignments)
      values.emplace(assignment.variable, assignment.value);
    value = substitute(value, values);
  }
  return value;
}

}  // namespace zerovar::detail
