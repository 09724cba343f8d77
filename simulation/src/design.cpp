#include "design.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "model_kind.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

bool has_negative_reward(const ApproximationData& u) {
  return std::ranges::any_of(u.phases, [](const ValueTable& phase) {
    return std::ranges::any_of(phase.pay, [](double pay) { return pay < 0; });
  });
}

}  // namespace

Sample Design::sample(const Outcome& outcome) const {
  const Number paid = outcome.reward - coefficient * outcome.martingale -
                      second_coefficient * outcome.second_control;
  const double value = unit == 1 ? paid : paid / unit;
  if (experiment->kind() == Experiment::Kind::total) return {value};
  if (experiment->is_ratio()) return {value, outcome.elapsed};
  const double earlier = outcome.earlier_reward - coefficient * outcome.earlier_martingale;
  return {value / experiment->phases()[2].length, earlier / experiment->phases()[1].length};
}

Number Design::unit_for(std::span<const Outcome> outcomes, bool may_shrink) const {
  constexpr double kWidest = 1e250;
  if (experiment->kind() != Experiment::Kind::total || pace.step > 0) return unit;
  Number largest = 0;
  for (const Outcome& outcome : outcomes) {
    const Number size = outcome.reward.abs() + outcome.martingale.abs();
    if (outcome.is_finished && is_finite(size)) largest = std::max(largest, size);
  }
  const bool is_too_small =
      may_shrink && split().collected == 0 && largest > 0 && largest * kWidest < unit;
  return is_too_small || largest > kWidest * unit ? largest : unit;
}

double rough_ratio(const ExitSplit& split, std::span<const Sample> samples) {
  Tally tally;
  tally.add(samples);
  const Wide length = samples.empty() ? 0 : split.length(tally.mean_companion());
  return length > 0 ? static_cast<double>(split.reward(tally.mean_value()) / length) : 0;
}

void check_applies(const Problem& problem, Method method, const ApproximationData* u) {
  const ProblemData& data = problem.data();
  const auto refuse_if = [&](bool is_lacking, std::string_view cause) {
    if (is_lacking) throw MethodDoesNotApply{message_at(data.question.place, cause)};
  };
  if (method == Method::importance && has_negative_reward(*u)) throw signed_rewards(data.question);
  const std::string_view obstacle = kind_of(data).obstacle_to(method, data);
  refuse_if(!obstacle.empty(), obstacle);
  if (method == Method::importance) {
    refuse_if(u->is_formula && data.total() == nullptr,
              "in the long run, your own u serves the control method, not importance sampling");
    refuse_if(u->is_all_fit() && !u->fit->can_steer(),
              "this solver's u serves the control method, not importance sampling");
  } else if (is_among(method, {Method::simple, Method::overlapping})) {
    refuse_if(!data.question.passage,
              fmt::format("the method '{}' needs the measure 'passage-time'", name_of(method)));
  } else if (method != Method::plain && method != Method::control) {
    const std::string lack = walk_method_needs(method, data);
    refuse_if(!lack.empty(), fmt::format("the method '{}' needs {}", name_of(method), lack));
  }
}

Design design_of(Experiment experiment, Method method, const ApproximationData* u) {
  const bool is_unsolved = u != nullptr && u->problem.data().walk && !u->fit->walk;
  const bool has_values =
      u != nullptr && !is_unsolved && (u->is_formula || u->fit || !u->phases.empty());
  const bool is_plain = needs_u(method) ? !has_values : method == Method::simple;
  Design design{std::make_shared<const Experiment>(std::move(experiment)),
                is_plain ? Method::plain : method, u};
  if (design.uses_exits()) design.unit = u->split.unit;
  return design;
}

std::optional<std::vector<double>> home_of(const ApproximationData& u) {
  if (u.is_all_fit()) return u.fit->home;
  if (!u.regeneration) return std::nullopt;
  const StateCodec codec{u.problem.data().chain->variables};
  return codec.unpack(u.table->states()[u.regeneration->state]);
}

}  // namespace zerovar::detail
