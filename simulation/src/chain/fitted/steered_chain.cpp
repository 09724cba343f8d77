#include "chain/fitted/steered_chain.hpp"

#include <algorithm>

#include "chain/chain_faults.hpp"
#include "chain/jump_list.hpp"
#include "discount.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// No jump is taken to be worth less than this share of the state that it leaves. Every rewarding
/// path then stays possible, which unbiasedness needs (their Theorem 1), and no one jump multiplies
/// a weight by much.
constexpr double kLeastFactor = 1.0 / 64;

/// Also where the value is not a number.
Expression at_least(double least, const Expression& value) {
  return select(less(least, value), value, least);
}

class Steering {
 public:
  Steering(const Experiment& experiment, const Fit& fit)
      : experiment_(&experiment),
        time_(Expression::variable(experiment.time_register())),
        phase_(Expression::variable(experiment.phase_register())),
        u_(fit.steering.value()) {}

  [[nodiscard]] CompiledChain compile() const {
    const Chain& chain = experiment_->chain();
    const std::vector<Jump> jumps = list_jumps(chain);
    std::vector<Expression> rates(jumps.size());
    std::ranges::transform(jumps, rates.begin(), &Jump::rate);
    const Expression total = sum(rates);
    const Expression worth = minimum(at_least(1e-300, u_), 1e300);
    std::vector<Expression> observed{of_phase(&Phase::until),
                                     of_phase(&Phase::exit),
                                     of_phase(&Phase::running),
                                     discount_of(experiment_->problem().data()),
                                     worth,
                                     total};

    const auto [ends, value] = after_step();
    const Expression is_lost = ends & equal(of_phase(&Phase::exit), 0);
    const Expression per_worth = 1 / worth;
    const Expression reward = step_reward(total);
    const Expression reward_share = reward.is(0) ? reward : reward * per_worth;
    Chain steered{.time = Time::continuous, .variables = chain.variables, .actions = {}};
    for (const Jump& jump : jumps) {
      const Expression share =
          minimum(at_least(kLeastFactor, jump.after(value) * per_worth), 1e100);
      const Expression factor = select(jump.after(is_lost), 0, share) + reward_share;
      observed.push_back(factor);
      steered.actions.push_back(
          {"", {{Command{1, {Branch{jump.rate, jump.assignments, factor}}, jump.place}}}});
    }
    observed.push_back(has_hidden_fault(chain));
    CompiledChain compiled =
        detail::compile(std::make_shared<const Chain>(std::move(steered)), observed, 2);
    compiled.fault = compiled.observed.back();
    return compiled;
  }

 private:
  [[nodiscard]] Expression of_phase(Expression Phase::* field) const {
    return in_phase(experiment_->phases(), field, phase_);
  }

  /// Holds in the phases of which `is_one` is true, if they take any time.
  template <class Predicate>
  [[nodiscard]] Expression where(Predicate is_one) const {
    std::vector<Expression> cases;
    for (std::size_t i = 0; i < experiment_->phases().size(); ++i) {
      const Phase& phase = experiment_->phases()[i];
      if (phase.length > 0 && is_one(phase)) cases.push_back(equal(phase_, static_cast<double>(i)));
    }
    return any_of(cases);
  }

  /// Whether a path that arrives in a state ends there, and what the state is worth.
  [[nodiscard]] std::pair<Expression, Expression> after_step() const {
    Expression ends = of_phase(&Phase::until);
    Expression u = u_;
    if (experiment_->time() == Time::discrete) {
      u = substitute(u, {{time_.index(), time_ + 1}});
      for (std::size_t i = 0; i < experiment_->phases().size(); ++i) {
        // The last step of a phase lands in the next.
        const double length = experiment_->phases()[i].length;
        if (length > 0 && length < kInfinity)
          ends = ends & !(equal(phase_, static_cast<double>(i)) & equal(time_, length - 1));
      }
    }
    return {ends, select(ends, of_phase(&Phase::exit), u)};
  }

  /// Where holding times are not drawn, the step's reward counts as paid on the jump, so that paths
  /// still head for an end where u is zero (their Remark 3).
  [[nodiscard]] Expression step_reward(const Expression& total) const {
    const Expression is_paid = where([&](const Phase& phase) {
      return !phase.running.is(0) && !is_timed(phase, experiment_->time());
    });
    const Expression running = of_phase(&Phase::running);
    return select(is_paid & less(0, total), maximum(running, -running) / total, 0);
  }

  const Experiment* experiment_;
  Expression time_;
  Expression phase_;
  Expression u_;
};

}  // namespace

SteeredChain::SteeredChain(const Experiment& experiment, const Fit& fit)
    : compiled(Steering{experiment, fit}.compile()),
      grids(fit.grids),
      work_per_step(40 + work_per_state(compiled.program) +
                    0.3 * static_cast<double>(compiled.moves.size())) {
  grids.resize(experiment.phases().size());  // A cycle has two phases, and no cells.
}

}  // namespace zerovar::detail
