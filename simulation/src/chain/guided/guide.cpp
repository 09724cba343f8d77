#include "chain/guided/guide.hpp"

#include <array>

#include "approximation/advice.hpp"

namespace zerovar::detail {
namespace {

Program compile_formula(const Experiment& experiment, const ApproximationData& u, Method method) {
  const std::size_t variables = experiment.chain().variables.size();
  const Expression phase = Expression::variable(variables + 1);
  Expression formula;
  if (u.fit) {
    formula = method == Method::importance ? u.fit->steering.value_or(0) : u.fit->u;
  } else {
    formula = formula_in(u.problem.data().question.advice, Expression::variable(variables + 2));
  }
  // Where a total ends, u is known. A solution of Poisson's equation has no such boundary.
  const Expression ends = experiment.kind() == Experiment::Kind::total
                              ? in_phase(experiment.phases(), &Phase::until, phase)
                              : 0;
  const std::array outputs{
      select(ends, in_phase(experiment.phases(), &Phase::exit, phase), formula), ends};
  return compile(outputs, variables + 3);
}

}  // namespace

Guide::Guide(const Experiment& experiment, const ApproximationData& u, Method method)
    : experiment_(&experiment), u_(&u) {
  const bool is_steered = method == Method::importance && !u.steering.empty();
  if (experiment.kind() == Experiment::Kind::total) {
    for (const ValueTable& phase : is_steered ? u.steering : u.phases) tables_.push_back(&phase);
  } else if (experiment.kind() == Experiment::Kind::cycle && u.regeneration) {
    tables_ = {&u.phases.front(), is_steered ? &u.steering.front() : &u.regeneration->excess};
  } else {
    tables_.assign(experiment.phases().size(), &u.phases.front());
  }
  if (u.is_formula || u.fit) formula_ = compile_formula(experiment, u, method);
}

Site Guide::site_in_lane(const StateBlock& block, std::size_t lane, PackedState state, StateId id,
                         const Successors& next, std::vector<StateId>& targets) const {
  const StateIndex& known = u_->table->states();
  targets.resize(next.size());
  for (std::size_t i = 0; i < next.size(); ++i) targets[i] = known.find(next.state(i));
  return {{targets, next.rates, next.total},
          id,
          experiment_->reward(block, Experiment::running, lane),
          experiment_->discount(block, lane),
          static_cast<int>(block.observed(Experiment::region, lane)),
          state,
          next.states};
}

Moment Guide::after_step(Moment now) const {
  Moment then{now.phase, now.left - 1};
  while (then.left <= 0) then.left = experiment_->phases()[++then.phase].length;
  return then;
}

}  // namespace zerovar::detail
