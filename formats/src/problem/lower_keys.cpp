#include "problem/lower_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <variant>

#include "chain/jump_function.hpp"
#include "chain/step_counter.hpp"
#include "expression/substitution.hpp"
#include "problem/key_checks.hpp"
#include "problem/passage_keys.hpp"
#include "problem/question_keys.hpp"

namespace zerovar::detail {
namespace {

/// Whether the simulators can tell an approximation the time without a counter in the state.
bool has_horizon(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr || total->phases.size() != 1) return false;
  const Phase& phase = total->phases.front();
  return phase.length < kInfinity &&
         (problem.chain->time == Time::discrete || phase.clock == Clock::time);
}

class KeyLowering {
 public:
  KeyLowering(const TreeValue& keys, std::shared_ptr<const Chain> chain, Scope& outer)
      : keys_(&keys), chain_(std::move(chain)), scope_(outer, {}) {
    if (!outer.declares("t"))
      scope_.define({"t"}, {Type::real, Expression::variable(time_variable(*chain_))});
    if (!outer.declares("inf")) scope_.define({"inf"}, {Type::real, kInfinity});
    for (std::size_t i = 0; i < chain_->variables.size(); ++i) {
      const Variable& variable = chain_->variables[i];
      scope_.define({variable.name + "'"}, {variable.is_boolean ? Type::boolean : Type::integer,
                                            Expression::variable(primed_variable(*chain_, i))});
    }
  }

  ProblemData long_run(const Expression& is_at_rest) {
    check_long_run_keys(*keys_);
    return {chain_, {.measure = LongRun{running(is_at_rest)}}};
  }

  ProblemData total(const Expression& is_at_rest) {
    const double length = horizon_in(*keys_, chain_->time, scope_);
    check_total_keys(*keys_, chain_->time, length);
    has_length_ = length < kInfinity;
    const Phase phase{.length = length,
                      .until = along_path("until", Type::boolean),
                      .exit = along_path("exit"),
                      .running = running(is_at_rest)};
    Total total{.phases = {phase}, .reads_time = rewards_read_clock_};
    if (length < kInfinity) {
      // A phase that has run its length does not look at `until` again, but the question does.
      total.terminal = select(phase.until, phase.exit, terminal(length));
    }
    std::shared_ptr<const Chain> chain = chain_;
    const std::string_view key =
        chain_->time == Time::discrete ? "discount_factor" : "discount_rate";
    if (keys_->find(key) != nullptr) total.discount = along_path(key);
    if (total.discount && reads_new_values(*chain_, *total.discount)) {
      TiltedChain tilted = tilt_by(*chain_, {*total.discount, keys_->find(key)->place});
      total.discount = tilted.discount;
      chain = std::make_shared<const Chain>(std::move(tilted.chain));
    }
    return {chain, {.measure = std::move(total)}};
  }

  void add_advice(ProblemData& problem) {
    Advice& advice = problem.question.advice;
    const auto formulas = each_value(keys_->find("approximation"));
    for (const TreeValue& formula : formulas) {
      advice.formulas.push_back(resolve(formula, "approximation", Type::real));
      if (!has_horizon(problem)) note_time(advice.formulas.back(), formula);
    }
    for (const TreeValue& region : each_value(keys_->find("control_when"))) {
      advice.regions.push_back(resolve(region, "control_when", Type::boolean));
      note_time(advice.regions.back(), region);
    }
    if (formulas.empty()) return;
    advice.place = formulas.front().place;
    if (rewards_read_clock_) {
      throw error_at(advice.place,
                     "in a ctmc, rewards that read the time 't' leave only plain simulation, which "
                     "has no use for an approximation");
    }
    if (formulas.size() > 1 && formulas.size() != advice.regions.size()) {
      throw error_at(
          advice.place,
          fmt::format(
              "{} approximations need as many regions in 'control_when', one for each, not {}",
              formulas.size(), advice.regions.size()));
    }
  }

  /// The first expression so far that needs the time as part of the state.
  [[nodiscard]] const std::optional<Place>& use_of_time() const { return use_of_time_; }

  /// Counts steps, if any expression needs them.
  [[nodiscard]] ProblemData finish(ProblemData problem) const {
    if (!use_of_time_) return problem;
    if (std::holds_alternative<LongRun>(problem.question.measure)) {
      throw error_at(*use_of_time_, "a long-run average cannot depend on the time 't'");
    }
    if (chain_->time == Time::continuous) {
      throw error_at(
          *use_of_time_,
          "in a ctmc the time 't' can be read only in 'exit' and, if there is a horizon, in "
          "'running', 'transition', 'terminal' and 'approximation'");
    }
    return with_step_counter(std::move(problem));
  }

 private:
  Expression resolve(const TreeValue& value, std::string_view key, Type type) {
    const Typed typed = scope_.resolve(expression_in(value));
    Expression expression = use_for_key(typed, type, key);
    if (key != "transition" && key != "discount_factor" && reads_new_values(*chain_, expression)) {
      throw error_at(typed.place, fmt::format("'{}' cannot read a new value such as x'; only "
                                              "'transition' and 'discount_factor' can",
                                              key));
    }
    return expression;
  }

  void note_time(const Expression& expression, const TreeValue& value) {
    if (!use_of_time_ && variables_read(expression).contains(time_variable(*chain_)))
      use_of_time_ = value.place;
  }

  /// What is read in every state of a path; 0 if the key is absent.
  Expression along_path(std::string_view key, Type type = Type::real) {
    const TreeValue* value = keys_->find(key);
    if (value == nullptr) return 0;
    Expression expression = resolve(*value, key, type);
    const bool may_read_clock =
        key == "exit" || (has_length_ && (key == "running" || key == "transition"));
    if (chain_->time == Time::discrete || !may_read_clock) {
      note_time(expression, *value);
    } else if (variables_read(expression).contains(time_variable(*chain_))) {
      rewards_read_clock_ = true;
    }
    return expression;
  }

  Expression running(const Expression& is_at_rest) {
    Expression in_state = along_path("running");
    const Expression per_jump = along_path("transition");
    if (per_jump.is(0)) return in_state;
    const JumpFunction reward{per_jump, keys_->find("transition")->place};
    return in_state + select(is_at_rest, 0, expected_jump_reward(*chain_, reward));
  }

  Expression terminal(double horizon) {
    const TreeValue* value = keys_->find("terminal");
    if (value == nullptr) return 0;
    return substitute(resolve(*value, "terminal", Type::real), {{time_variable(*chain_), horizon}});
  }

  const TreeValue* keys_;
  std::shared_ptr<const Chain> chain_;
  Scope scope_;
  std::optional<Place> use_of_time_;
  bool has_length_ = false;
  bool rewards_read_clock_ = false;  // Of a ctmc.
};

}  // namespace

ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Chain> chain,
                       const Expression& is_at_rest, Scope& scope) {
  refuse_quantile(keys);
  if (measure_in(keys) == MeasureKey::passage_time)
    return lower_passage(keys, std::move(chain), is_at_rest, scope);
  KeyLowering lowering{keys, std::move(chain), scope};
  ProblemData problem =
      asks_for_long_run(keys) ? lowering.long_run(is_at_rest) : lowering.total(is_at_rest);
  lowering.add_advice(problem);
  return lowering.finish(std::move(problem));
}

ProblemData with_advice(ProblemData problem, const TreeValue& keys, Scope& scope) {
  if (keys.items.empty()) return problem;
  KeyLowering lowering{keys, problem.chain, scope};
  lowering.add_advice(problem);
  if (lowering.use_of_time() && !has_horizon(problem)) {
    throw error_at(*lowering.use_of_time(),
                   "the time 't' can be read only if the property runs from 0 to a bound, as F<=10 "
                   "and C<=10 do");
  }
  return lowering.finish(std::move(problem));
}

}  // namespace zerovar::detail
