#include "fit/terms.hpp"

#include <algorithm>

#include "discount.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// It is finite even where the jump cannot happen.
Expression change_by(const Jump& jump, const Expression& value) {
  if (value.op() == Op::variable) {
    const auto write = std::ranges::find(jump.assignments, value.index(), &Assignment::variable);
    if (write == jump.assignments.end()) return 0;
    if (const auto shift = write->shift()) return *shift;
  }
  const Expression after = jump.after(value);
  return after.id() == value.id() ? 0 : select(less(0, jump.rate), after - value, 0);
}

}  // namespace

Generator::Generator(const ProblemData& problem)
    : diffusion_(problem.diffusion),
      jumps_(problem.chain ? list_jumps(*problem.chain) : std::vector<Jump>{}),
      time_(problem.variables().size()),
      is_discrete_(problem.time() == Time::discrete),
      discount_(discount_of(problem)) {}

Term Generator::term_of(const Expression& value) const {
  Term term{value};
  if (diffusion_) {
    const Motion motion = quantity_of(value, *diffusion_).motion;
    term.drift = motion.drift;
    for (std::size_t k = 0; k < motion.noise.size(); ++k) {
      if (!motion.noise[k].is(0)) term.changes.emplace(k, motion.noise[k]);
    }
  }
  for (std::size_t jump = 0; jump < jumps_.size(); ++jump) {
    const Expression change = change_by(jumps_[jump], value);
    if (change.is(0)) continue;
    term.drift = add_product(term.drift, jumps_[jump].rate, change);
    term.changes.emplace(jump, change);
  }
  return term;
}

Term Generator::product(const Term& a, const Term& b) const {
  Term both{a.value * b.value, add_product(add_product(0, a.value, b.drift), b.value, a.drift)};
  for (const auto& [jump, change] : a.changes) both.changes.emplace(jump, change * b.value);
  for (const auto& [jump, change] : b.changes) {
    const auto other = a.changes.find(jump);
    if (other == a.changes.end()) {
      both.changes.emplace(jump, a.value * change);
      continue;
    }
    both.drift = add_product(both.drift, other->second, rate_of(jump) * change);
    both.changes[jump] =
        add_product(both.changes[jump], diffusion_ ? a.value : a.value + other->second, change);
  }
  return both;
}

Expression Generator::energy(const Term& term) const {
  Expression squares = 0;
  for (const auto& [jump, change] : term.changes)
    squares = add_product(squares, rate_of(jump), change * change);
  return squares / 2;
}

Fit Generator::sum_of(std::span<const Summand> summands) const {
  Expression u = 0;
  Expression drift = 0;
  for (const auto& [coefficient, term] : summands) {
    Expression later = coefficient.value;
    Expression slope = coefficient.slope;
    if (is_discrete_ && !later.is_constant()) {
      later = substitute(later, {{time_, Expression::variable(time_) + 1}});
      slope = later - coefficient.value;
    }
    u = add_product(u, coefficient.value, term.value);
    drift = add_product(add_product(drift, slope, term.value), later, term.drift);
  }
  if (is_discrete_) return {.u = u, .drift = add_product(discount_ * drift, discount_ - 1, u)};
  return {.u = u, .drift = add_product(drift, -discount_, u)};
}

}  // namespace zerovar::detail
