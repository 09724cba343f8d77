// From the keys of a question to what is asked of a diffusion.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "diffusion/coordinates.hpp"
#include "diffusion/stop_set.hpp"
#include "expression/substitution.hpp"
#include "problem/key_checks.hpp"
#include "problem/lower_keys.hpp"
#include "problem/question_keys.hpp"

namespace zerovar::detail {
namespace {

class DiffusionKeys {
 public:
  DiffusionKeys(const TreeValue& keys, const Diffusion& diffusion, Scope& scope)
      : keys_(&keys), diffusion_(&diffusion), scope_(&scope), start_(diffusion.start()) {}

  LongRun long_run() {
    check_long_run_keys(*keys_);
    const Expression running = read("running");
    refuse_time(running, keys_->find("running")->place);
    for (const Equation& equation : diffusion_->equations)
      refuse_time(equation.motion.drift + equation.motion.variance(), equation.place);
    return {running};
  }

  Total total() {
    const double horizon = horizon_in(*keys_, Time::continuous, *scope_);
    check_total_keys(*keys_, Time::continuous, horizon);
    const Phase phase{horizon, Clock::time, until(), read("exit"), read("running")};
    Total total{.phases = {phase}};
    if (horizon < kInfinity)
      total.terminal = substitute(read("terminal"), {{diffusion_->size(), horizon}});
    if (keys_->find("discount_rate") != nullptr) total.discount = read("discount_rate");
    if (horizon == kInfinity && phase.until.is(0) && total.discount.value_or(0).is(0)) {
      throw error_at(keys_->place,
                     "nothing ends a path; give 'horizon', 'until' or 'discount_rate', or ask for "
                     "the measure 'long-run'");
    }
    const bool has_arrived = evaluate(phase.until, start_) != 0;
    if (horizon > 0 && !has_arrived) return total;
    const double paid = evaluate(has_arrived ? phase.exit : total.terminal, start_);
    if (!std::isfinite(paid))
      throw error_at(keys_->place,
                     "the reward is not finite " + describe_moment(*diffusion_, start_));
    return {.phases = {{.length = 0}}, .terminal = paid};
  }

  Advice advice(bool has_time) {
    const auto formulas = each_value(keys_->find("approximation"));
    if (formulas.empty()) return {};
    if (formulas.size() > 1)
      throw error_at(formulas[1].place, "a diffusion takes one approximation");
    const Expression u = resolve(formulas[0], "approximation", Type::real);
    if (!has_time) refuse_time(u, formulas[0].place);
    return {.formulas = {u}, .place = formulas[0].place};
  }

 private:
  Expression resolve(const TreeValue& value, std::string_view key, Type type) {
    return in_coordinates(use_for_key(scope_->resolve(expression_in(value)), type, key),
                          *diffusion_);
  }

  /// 0 if the key is absent.
  Expression read(std::string_view key, Type type = Type::real) {
    const TreeValue* value = keys_->find(key);
    return value != nullptr ? resolve(*value, key, type) : 0;
  }

  Expression until() {
    if (const auto faces = as_faces(read("until", Type::boolean), start_))
      return within_reach(*faces, *diffusion_);
    throw error_at(keys_->find("until")->place,
                   "a path meets a level only for an instant, so '=' cannot be joined with '&' "
                   "here; use '<=' or '>='");
  }

  void refuse_time(const Expression& expression, const Place& place) const {
    if (variables_read(expression).contains(diffusion_->size()))
      throw error_at(place, "a long-run average cannot depend on the time 't'");
  }

  const TreeValue* keys_;
  const Diffusion* diffusion_;
  Scope* scope_;
  std::vector<double> start_;  // With the time.
};

}  // namespace

ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Diffusion> diffusion,
                       Scope& scope) {
  refuse_key(keys, "transition", "is paid per jump, and a diffusion has none; use 'running'");
  refuse_key(keys, "control_when", "is for chains; a diffusion's control is always on");
  refuse_quantile(keys);
  DiffusionKeys reader{keys, *diffusion, scope};
  Question question;
  const bool is_long_run = asks_for_long_run(keys);
  if (is_long_run) {
    question.measure = reader.long_run();
  } else {
    question.measure = reader.total();
  }
  question.advice = reader.advice(!is_long_run);
  if (!is_long_run && diffusion->reflects()) {
    diffusion = std::make_shared<const Diffusion>(
        stopped_at(std::get<Total>(question.measure).phases.front().until, *diffusion));
  }
  return {.chain = nullptr, .question = std::move(question), .diffusion = std::move(diffusion)};
}

}  // namespace zerovar::detail
