#include "grid/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "discount.hpp"
#include "expression/derivative.hpp"

namespace zerovar::detail {
namespace {

class ArgumentFinder {
 public:
  using Found = std::map<std::size_t, Expression>;  // By shape.

  explicit ArgumentFinder(std::size_t variables) : variables_(variables) {}

  const Found& in(const Expression& formula) {
    const std::size_t shape = shapes_.of(formula);
    if (const auto known = found_.find(shape); known != found_.end()) return known->second;
    Found found;
    for (const Expression& operand : formula.operands()) found.merge(Found{in(operand)});
    const bool is_state = formula.op() == Op::variable && formula.index() < variables_;
    if (is_state || (found.size() > 1 && switches_in(formula).empty())) found = {{shape, formula}};
    return found_[shape] = std::move(found);
  }

 private:
  std::size_t variables_;
  Shapes shapes_;
  std::map<std::size_t, Found> found_;
};

}  // namespace

std::size_t Shapes::of(const Expression& expression) {
  if (const auto seen = seen_.find(expression.id()); seen != seen_.end())
    return seen->second.second;
  std::vector<std::size_t> operands;
  for (const Expression& operand : expression.operands()) operands.push_back(of(operand));
  if (expression.op() == Op::variable) operands.push_back(expression.index());
  const double value =
      expression.is_constant() && !std::isnan(expression.value()) ? expression.value() : 0;
  const std::size_t number =
      numbers_.try_emplace({expression.op(), value, operands}, numbers_.size()).first->second;
  seen_.try_emplace(expression.id(), expression, number);
  return number;
}

std::vector<Expression> formulas_of(const ProblemData& problem) {
  const Phase phase = lasting_phase(problem);
  return {phase.until, phase.exit, phase.running, discount_of(problem),
          problem.total() != nullptr ? problem.total()->terminal : 0};
}

std::vector<Expression> relevant_variables(const ProblemData& problem) {
  const Diffusion& diffusion = *problem.diffusion;
  std::set<std::size_t> found;
  for (std::vector<Expression> open = formulas_of(problem); !open.empty();) {
    const Expression formula = open.back();
    open.pop_back();
    for (const std::size_t i : variables_read(formula)) {
      if (i >= diffusion.size() || !found.insert(i).second) continue;
      open.push_back(diffusion.equations[i].motion.drift);
      open.push_back(diffusion.equations[i].motion.variance());
    }
  }
  std::vector<Expression> variables(found.size());
  std::ranges::transform(found, variables.begin(), Expression::variable);
  return variables;
}

std::vector<Expression> payoff_arguments(const ProblemData& problem) {
  ArgumentFinder finder{problem.diffusion->size()};
  ArgumentFinder::Found all;
  for (const Expression& formula : formulas_of(problem))
    all.merge(ArgumentFinder::Found{finder.in(formula)});
  std::vector<Expression> arguments;
  arguments.reserve(all.size());
  for (const auto& [shape, argument] : all) arguments.push_back(argument);
  return arguments;
}

}  // namespace zerovar::detail
