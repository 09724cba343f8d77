#include "discount.hpp"

#include <fmt/core.h>

namespace zerovar::detail {

Number Discount::summed_over(double length) const {
  if (is_neutral() || length == 0) return length;
  const double power = growth() * length;
  const Number gain = power < 700 ? Number{std::expm1(power)} : Number::exp(power);
  return gain / (factor - 1 - rate);
}

Number Discount::over(double length) const {
  return is_neutral() || length == 0 ? Number{1} : Number::exp(growth() * length);
}

double Discount::moment_within(double length, double uniform) const {
  if (is_neutral()) return uniform * length;
  return std::log1p(uniform * std::expm1(growth() * length)) / growth();
}

Expression discount_of(const ProblemData& problem) {
  const auto* total = problem.total();
  if (total != nullptr && total->discount) return *total->discount;
  return problem.time() == Time::discrete ? 1 : 0;
}

bool may_grow(const ProblemData& problem) {
  if (problem.process) return true;
  const Range range = range_of(discount_of(problem), problem.variables());
  return problem.time() == Time::discrete ? range.high > 1 : range.low < 0;
}

InputError explain_discount(const ProblemData& problem, std::span<const double> state,
                            Discount discount) {
  const std::string where = describe_state(*problem.chain, state);
  const auto error = [&](const std::string& cause) {
    return error_at(problem.question.place, cause);
  };
  if (problem.time() == Time::discrete) {
    return error(fmt::format("the discount factor is negative or not finite ({}) in state {}",
                             discount.factor, where));
  }
  if (!discount.is_valid()) {
    return error(
        fmt::format("the discount rate is not finite ({}) in state {}", discount.rate, where));
  }
  return error(fmt::format(
      "the discount rate {} outweighs the rate of leaving state {}, so whatever is paid from there "
      "on has an infinite mean; give a horizon",
      discount.rate, where));
}

}  // namespace zerovar::detail
