// From the keys of a question to what is asked of a walk.
#include <fmt/core.h>

#include <utility>

#include "expression/substitution.hpp"
#include "problem/key_checks.hpp"
#include "problem/lower_keys.hpp"
#include "problem/question_keys.hpp"

namespace zerovar::detail {
namespace {

class WalkKeys {
 public:
  WalkKeys(const TreeValue& keys, Scope& outer) : keys_(&keys), scope_(outer, {}) {
    if (!outer.declares("t")) scope_.define({"t"}, {Type::real, Expression::variable(Walk::kTime)});
    if (!outer.declares("inf")) scope_.define({"inf"}, {Type::real, kInfinity});
    scope_.define({"w'"}, {Type::real, Expression::variable(Walk::kNextValue)});
  }

  Question long_run() {
    check_long_run_keys(*keys_);
    has_time_ = false;
    Question question{.measure = LongRun{read("running") + read("transition")}, .advice = advice()};
    const TreeValue* level = keys_->find("quantile");
    if (level == nullptr) return question;
    refuse_key(*keys_, "transition", "has no quantile here; give the function of w in 'running'");
    question.quantile = number_in(*level, scope_, "'quantile'");
    if (*question.quantile <= 0 || *question.quantile >= 1) {
      throw error_at(level->place,
                     fmt::format("'quantile' must lie between 0 and 1, such as 0.99, but is {}",
                                 *question.quantile));
    }
    if (keys_->find("running") == nullptr)
      question.measure = LongRun{Expression::variable(Walk::kValue)};
    return question;
  }

  Question total() {
    refuse_key(*keys_, "quantile", "needs the measure 'long-run'");
    const double horizon = horizon_in(*keys_, Time::discrete, scope_);
    check_total_keys(*keys_, Time::discrete, horizon);
    const Phase phase{horizon, Clock::time, read("until", Type::boolean), read("exit"),
                      read("running") + read("transition")};
    Total total{.phases = {phase}};
    if (horizon < kInfinity) {
      total.terminal =
          substitute(select(phase.until, phase.exit, read("terminal")), {{Walk::kTime, horizon}});
    }
    if (keys_->find("discount_factor") != nullptr) total.discount = read("discount_factor");
    const Expression discount = total.discount.value_or(1);
    if (discount.is_constant() && !is_finite_above(0, discount.value() + 1e-300))
      throw error_at(keys_->find("discount_factor")->place,
                     "a discount factor must be finite, and not negative");
    if (horizon == kInfinity && phase.until.is(0) && discount.is_constant() &&
        discount.value() >= 1) {
      throw error_at(
          keys_->place,
          "nothing ends a path; give 'horizon', 'until' or a 'discount_factor' below 1, or ask "
          "for the measure 'long-run'");
    }
    has_time_ = horizon < kInfinity;
    return {.measure = std::move(total), .advice = advice()};
  }

 private:
  Advice advice() {
    Advice advice;
    for (const TreeValue& region : each_value(keys_->find("control_when")))
      advice.regions.push_back(resolve(region, "control_when", Type::boolean));
    const auto formulas = each_value(keys_->find("approximation"));
    if (formulas.empty()) return advice;
    if (formulas.size() > 1)
      throw error_at(formulas[1].place,
                     "a queue or a walk takes one approximation; join them with '?' and ':'");
    advice.formulas = {resolve(formulas[0], "approximation", Type::real)};
    advice.place = formulas[0].place;
    return advice;
  }

  Expression resolve(const TreeValue& value, std::string_view key, Type type) {
    const Typed typed = scope_.resolve(expression_in(value));
    Expression expression = use_for_key(typed, type, key);
    const auto variables = variables_read(expression);
    if (key != "transition" && key != "discount_factor" && variables.contains(Walk::kNextValue)) {
      throw error_at(
          typed.place,
          fmt::format("'{}' cannot read w'; only 'transition' and 'discount_factor' can", key));
    }
    if (!has_time_ && variables.contains(Walk::kTime))
      throw error_at(typed.place,
                     fmt::format("'{}' cannot read the time 't' where there is no horizon", key));
    return expression;
  }

  /// 0 if the key is absent.
  Expression read(std::string_view key, Type type = Type::real) {
    const TreeValue* value = keys_->find(key);
    return value != nullptr ? resolve(*value, key, type) : 0;
  }

  const TreeValue* keys_;
  Scope scope_;
  bool has_time_ = true;
};

}  // namespace

ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Walk> walk, Scope& scope) {
  WalkKeys reader{keys, scope};
  const bool is_long_run = asks_for_long_run(keys);
  Question question = is_long_run ? reader.long_run() : reader.total();
  if (const std::string cause = is_long_run ? instability_of(*walk) : ""; !cause.empty())
    throw error_at(keys.place, cause);
  auto prospect = std::make_shared<const Prospect>(prospect_of(*walk, question));
  if (question.quantile) {
    if (const std::string cause = obstacle_to_exact_draws(*walk); !cause.empty())
      throw error_at(keys.place, "a quantile needs exact draws, but " + cause +
                                     "; ask for the mean of 'w > x' instead");
  } else if (!prospect->why_infinite.empty()) {
    throw error_at(keys.place, "the expectation is infinite: " + prospect->why_infinite);
  }
  return {.chain = nullptr,
          .question = std::move(question),
          .walk = std::move(walk),
          .prospect = std::move(prospect)};
}

}  // namespace zerovar::detail
