#include "diffusion/diffusion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "expression/derivative.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {

void add_noise(std::vector<Expression>& noise, const Expression& factor,
               std::span<const Expression> more) {
  noise.resize(std::max(noise.size(), more.size()));
  for (std::size_t k = 0; k < more.size(); ++k) noise[k] = add_product(noise[k], factor, more[k]);
}

bool Motion::has_noise() const {
  return std::ranges::any_of(noise, [](const Expression& factor) { return !factor.is(0); });
}

bool Diffusion::reflects() const {
  return std::ranges::any_of(equations, [](const Equation& equation) {
    return equation.low == Edge::reflecting || equation.high == Edge::reflecting;
  });
}

std::vector<double> Diffusion::start() const {
  std::vector<double> state = start_state(variables);
  state.push_back(0);
  return state;
}

std::vector<Expression> Diffusion::coefficients() const {
  std::vector<Expression> all;
  for (const Equation& equation : equations) {
    all.push_back(equation.motion.drift);
    all.insert(all.end(), equation.motion.noise.begin(), equation.motion.noise.end());
  }
  return all;
}

// drift = sum of f_i drift_i + half the sum of f_ij (noise_i . noise_j).
Quantity compose(const Expression& function, const std::map<std::size_t, Quantity>& arguments) {
  Derivatives derivatives;
  std::map<std::size_t, Expression> values;
  std::vector<Expression> parts{function};  // Then the first derivatives.
  for (const auto& [i, argument] : arguments) {
    values.emplace(i, argument.value);
    parts.push_back(derivatives.of(function, i));
  }
  std::vector<Expression> covariances;  // Of the second derivatives, which come last.
  for (auto a = arguments.begin(); a != arguments.end(); ++a) {
    for (auto b = a; b != arguments.end(); ++b) {
      const Expression covariance = dot(a->second.motion.noise, b->second.motion.noise);
      if (covariance.is(0)) continue;
      covariances.push_back(a == b ? 0.5 * covariance : covariance);
      parts.push_back(derivatives.of(derivatives.of(function, a->first), b->first));
    }
  }
  parts = substitute_all(parts, values);

  Quantity result{parts.front(), {dot(covariances, std::span{parts}.last(covariances.size()))}};
  auto slope = parts.begin();
  for (const auto& [i, argument] : arguments) {
    result.motion.drift = add_product(result.motion.drift, *++slope, argument.motion.drift);
    add_noise(result.motion.noise, *slope, argument.motion.noise);
  }
  return result;
}

Quantity quantity_of(const Expression& function, const Diffusion& diffusion) {
  std::map<std::size_t, Quantity> arguments;
  for (const std::size_t i : variables_read(function)) {
    arguments.emplace(
        i, Quantity{Expression::variable(i),
                    i < diffusion.size() ? diffusion.equations[i].motion : Motion{.drift = 1}});
  }
  return compose(function, arguments);
}

std::vector<Expression> noise_of(const Expression& function, const Diffusion& diffusion) {
  Derivatives derivatives;
  std::vector<Expression> noise;
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    add_noise(noise, derivatives.of(function, i), diffusion.equations[i].motion.noise);
  return noise;
}

std::vector<double> as_written(const Diffusion& diffusion, std::span<const double> state) {
  std::vector<double> values;
  values.reserve(diffusion.size());
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    values.push_back(diffusion.equations[i].is_log ? std::exp(state[i]) : state[i]);
  return values;
}

std::vector<double> as_stepped(const Diffusion& diffusion, std::span<const double> values) {
  std::vector<double> state;
  state.reserve(diffusion.size());
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    state.push_back(diffusion.equations[i].is_log ? std::log(values[i]) : values[i]);
  return state;
}

std::string describe_moment(const Diffusion& diffusion, std::span<const double> state) {
  const std::vector<double> values = as_written(diffusion, state);
  std::string list;
  for (std::size_t i = 0; i < values.size(); ++i)
    list += fmt::format("{}{}={:.6g}", i > 0 ? ", " : "", diffusion.variables[i].name, values[i]);
  return fmt::format("at time {:.6g} in state ({})", state[diffusion.size()], list);
}

}  // namespace zerovar::detail
