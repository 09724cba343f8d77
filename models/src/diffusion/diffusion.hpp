// A system of stochastic differential equations, and Ito's formula for what depends on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "chain/chain.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {

/// Of a quantity Y: dY = drift dt + the sum of noise[k] dW_k, where the W_k are independent.
struct Motion {
  Expression drift = 0;
  std::vector<Expression> noise{};  // Those that are missing at the end are 0.

  [[nodiscard]] bool has_noise() const;
  [[nodiscard]] Expression variance() const { return dot(noise, noise); }
};

void add_noise(std::vector<Expression>& noise, const Expression& factor,
               std::span<const Expression> more);

struct Quantity {
  Expression value;
  Motion motion{};
};

/// What happens at one end of a variable's range.
enum class Edge : std::uint8_t {
  open,     // It is infinitely far.
  natural,  // The noise dies out there, and the drift does not point outward.
  reflecting,
};

struct Equation {
  Motion motion;
  Place place{};
  Edge low = Edge::open;
  Edge high = Edge::open;
  /// Whether the variable is the logarithm of the one that the user wrote.
  bool is_log = false;
};

/// Expressions read the variables, and then the time.
struct Diffusion {
  std::vector<Variable> variables;
  std::vector<Equation> equations;  // One for each variable.
  std::size_t noises = 0;

  [[nodiscard]] std::size_t size() const { return variables.size(); }
  [[nodiscard]] bool reflects() const;
  /// With the time.
  [[nodiscard]] std::vector<double> start() const;
  /// The variables' drifts and noises, in one list.
  [[nodiscard]] std::vector<Expression> coefficients() const;
};

/// `function` of some quantities, which take the place of the variables with those numbers.
Quantity compose(const Expression& function, const std::map<std::size_t, Quantity>& arguments);

/// For a function of the state and the time. Reflection is not counted.
Quantity quantity_of(const Expression& function, const Diffusion& diffusion);

/// The noise of the same, for less work.
std::vector<Expression> noise_of(const Expression& function, const Diffusion& diffusion);

/// The values of the variables that the user wrote.
std::vector<double> as_written(const Diffusion& diffusion, std::span<const double> state);
/// The inverse.
std::vector<double> as_stepped(const Diffusion& diffusion, std::span<const double> values);

/// "at time 0.25 in state (S=98.5, v=0.04)". The time comes last in `state`.
std::string describe_moment(const Diffusion& diffusion, std::span<const double> state);

}  // namespace zerovar::detail
