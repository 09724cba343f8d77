// The fluid solver, for chains that count molecules, people or machines. Resolution 1 is the mean
// field and its adjoint, and 2 adds the linear-noise correction.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "chain/distance.hpp"
#include "discount.hpp"
#include "expression/substitution.hpp"
#include "fit/fit_solver.hpp"
#include "fluid/expansion.hpp"
#include "fluid/tail.hpp"

namespace zerovar::detail {
namespace {

bool is_condition(const Expression& expression) {
  constexpr std::array kConditions{Op::logical_not, Op::equal,       Op::not_equal, Op::less,
                                   Op::less_equal,  Op::logical_and, Op::logical_or};
  return std::ranges::count(kConditions, expression.op()) > 0;
}

/// Whether the question is the chance of being in a set, at the horizon or by then.
bool asks_for_a_tail(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr || total->is_endless() || total->discount) return false;
  const Phase phase = lasting_phase(problem);
  return phase.running.is(0) && (is_condition(total->terminal) || is_condition(phase.exit));
}

class Fluid final : public FitSolver {
 public:
  explicit Fluid(const Problem& problem) : FitSolver(problem, "fluid"), generator_(data()) {}

  [[nodiscard]] bool steers() const override { return asks_for_a_tail(data()); }
  [[nodiscard]] Ladder ladder() const override { return {.first = 2, .usual = 2}; }

 private:
  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    constexpr std::size_t kMostVariablesInPairs = 40;
    const bool is_tail = asks_for_a_tail(data());
    const bool can_correct = is_tail || data().chain->variables.size() <= kMostVariablesInPairs;
    const bool is_corrected = resolution > 1 && can_correct;
    return {
        (is_tail ? approximate_tail : expand_around_mean)(data(), generator_, is_corrected, budget),
        is_corrected ? 2U : 1U, is_corrected || !can_correct};
  }

  Generator generator_;
};

}  // namespace

std::string fluid_needs(const ProblemData& problem) {
  constexpr std::size_t kMostWays = 4;
  if (std::string lack = fit_needs(problem); !lack.empty()) return lack;
  for (const Jump& jump : list_jumps(*problem.chain)) {
    for (const Assignment& assignment : jump.assignments) {
      if (!assignment.shift()) {
        return fmt::format("updates that add constants, unlike that of '{}'",
                           problem.chain->variables[assignment.variable].name);
      }
    }
  }
  if (asks_for_a_tail(problem)) {
    return ways_in(distance_to_reward(problem.question)).size() > kMostWays
               ? "a target with fewer parts; 'aggregation' suits a union"
               : "";
  }
  if (!discount_of(problem).is_constant()) return "a constant discount";
  const Total* total = problem.total();
  const bool is_open = total != nullptr && total->is_endless() &&
                       Discount::of(problem.time(), discount_of(problem).value()).is_neutral();
  return is_open ? "a horizon, a discount or the long run" : "";
}

bool fluid_suits(const ProblemData& problem) {
  // The mean field is good where counts are large, and a third of the rates follow them.
  constexpr double kLargeCount = 30;
  // Its u for a tail knows little of later stages.
  if (has_stages(problem) && asks_for_a_tail(problem)) return false;
  const Chain& chain = *problem.chain;
  const auto is_count = [&](std::size_t i) {
    return chain.variables[i].highest - chain.variables[i].lowest >= kLargeCount;
  };
  std::ptrdiff_t balance = 0;
  for (const Action& action : chain.actions) {
    for (const Participant& participant : action.participants) {
      for (const Command& command : participant) {
        const auto read = variables_read(command.branches.front().weight);
        balance += std::ranges::any_of(read, is_count) ? 2 : -1;
      }
    }
  }
  return balance >= 0;
}

std::unique_ptr<Solver> make_fluid(const Problem& problem) {
  return std::make_unique<Fluid>(problem);
}

}  // namespace zerovar::detail
