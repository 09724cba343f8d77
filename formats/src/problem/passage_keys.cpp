#include "problem/passage_keys.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "chain/step_counter.hpp"
#include "expression/derivative.hpp"
#include "expression/substitution.hpp"
#include "problem/key_checks.hpp"

namespace zerovar::detail {
namespace {

/// For a function such as t > 20: the last time at which it has its first value.
std::optional<double> threshold_of(const Expression& function, std::size_t time, Time kind) {
  const std::vector<Expression> switches = switches_in(function);
  if (switches.size() != 1 || !Derivatives{}.of(function, time).is(0)) return std::nullopt;
  const Expression& test = switches.front();
  if (test.op() != Op::less && test.op() != Op::less_equal) return std::nullopt;
  const bool is_time_first = test.operands()[0].is_variable(time);
  const Expression& level = test.operands()[is_time_first ? 1 : 0];
  if (!test.operands()[is_time_first ? 0 : 1].is_variable(time) || !level.is_constant() ||
      !is_finite_above(1, 1 + level.value()) || level.value() > kLargestInteger)
    return std::nullopt;
  if (kind == Time::continuous) return level.value();
  const bool changes_after = is_time_first == (test.op() == Op::less_equal);
  return changes_after ? std::floor(level.value()) : std::ceil(level.value()) - 1;
}

/// For long times. It is 0 if there is none, or it depends on where the passage ends.
double limit_of(const Expression& function, std::size_t time) {
  const auto at = [&](double when) { return substitute(function, {{time, when}}); };
  if (!at(1e40).is_constant() || !at(1e80).is_constant()) return 0;
  if (!std::isnan(at(kInfinity).value())) return at(kInfinity).value();
  const double late = at(1e40).value();
  const double later = at(1e80).value();
  if (std::abs(later - late) <= 1e-9 * std::abs(late)) return later;
  return std::abs(later) > std::max(1.5 * std::abs(late), 10.0) ? later * kInfinity : 0;
}

}  // namespace

PassageTime read_passage(const TreeValue& keys, std::size_t variables, Scope& scope) {
  for (const char* key : {"horizon", "running", "transition", "terminal", "discount_rate",
                          "discount_factor", "approximation", "control_when"}) {
    refuse_key(keys, key,
               "has no meaning in a passage time; give the function of the time 't' in 'exit'");
  }
  const TreeValue* until = keys.find("until");
  if (until == nullptr) throw error_at(keys.place, "a passage time needs its target in 'until'");
  const Expression time = Expression::variable(variables);
  Scope with_time{scope, {}};
  if (!scope.declares("t")) with_time.define({"t"}, {Type::real, time});
  PassageTime passage{
      nullptr, use(with_time.resolve(expression_in(*until)), Type::boolean, "'until'"), time};
  if (variables_read(passage.target).contains(variables))
    throw error_at(until->place,
                   "the target of a passage is a set of states, so it cannot read the time");
  if (const TreeValue* exit = keys.find("exit"))
    passage.function = use_for_key(with_time.resolve(expression_in(*exit)), Type::real, "exit");
  passage.never_ending = limit_of(passage.function, variables);
  return passage;
}

ProblemData lower_passage(const TreeValue& keys, std::shared_ptr<const Chain> chain,
                          const Expression& is_at_rest, Scope& scope) {
  std::size_t time = chain->variables.size();
  PassageTime passage = read_passage(keys, time, scope);
  if (evaluate(passage.target, start_state(*chain)) != 0) {
    if (chain->time == Time::continuous &&
        evaluate(is_deadlock(*chain) | is_at_rest, start_state(*chain)) != 0)
      throw error_at(keys.place,
                     "the start is in the target and is never left, so there is no passage");
    // The start itself does not count, so the chain has to remember that it has moved.
    chain = std::make_shared<const Chain>(with_counter(*chain, "moved", 1));
    passage.target = passage.target & less(0, Expression::variable(time));
    passage.function = substitute(passage.function, {{time, Expression::variable(time + 1)}});
    ++time;
  }
  passage.chain = chain;
  ProblemData problem;
  problem.chain = chain;
  problem.question.passage = passage;
  auto& total = std::get<Total>(problem.question.measure);
  Phase& phase =
      total.phases.emplace_back(Phase{.until = passage.target, .exit = passage.function});
  if (passage.function.is_variable(time)) {
    phase.running = 1;
    phase.exit = 0;
    return problem;
  }
  const auto read = variables_read(passage.function);
  if (const auto threshold =
          read.size() == 1 ? threshold_of(passage.function, time, chain->time) : std::nullopt) {
    phase.length = *threshold;
    phase.exit = substitute(passage.function, {{time, 0}});
    total.terminal = select(phase.until, phase.exit, passage.never_ending);
    return problem;
  }
  total.never_ending = passage.never_ending;
  if (!read.contains(time)) return problem;
  total.reads_time = chain->time == Time::continuous;
  return total.reads_time ? problem : with_step_counter(std::move(problem));
}

}  // namespace zerovar::detail
