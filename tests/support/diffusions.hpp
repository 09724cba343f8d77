// Diffusions with known answers.
#pragma once

#include <cmath>
#include <numbers>

#include <zerovar/formats/diffusion.hpp>

namespace zerovar::testing {

inline double normal_cdf(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

/// In x alone.
inline Diffusion scalar(const std::string& equation, double start = 0) {
  return {.start = {{"x", start}}, .equations = {equation}};
}

inline Diffusion reflected(Diffusion diffusion, double low, double high = INFINITY) {
  diffusion.reflect["x"] = {low, high};
  return diffusion;
}

inline Diffusion plane(double x, double y) {
  return {.start = {{"x", x}, {"y", y}}, .equations = {"dx = dW1", "dy = dW2"}};
}

/// The price of a call that ends after one year.
inline double black_scholes(double spot, double strike, double rate, double volatility) {
  const double d = (std::log(spot / strike) + rate) / volatility + volatility / 2;
  return spot * normal_cdf(d) - strike * std::exp(-rate) * normal_cdf(d - volatility);
}

inline Problem call_on(double spot) {
  return make_problem(
      scalar("dx = 0.05*x*dt + 0.2*x*dW", spot),
      {{"horizon", "1"}, {"discount_rate", "0.05"}, {"terminal", "max(x - 100, 0)"}});
}

/// Of a bond for two years, when the rate x follows dx = (0.1 - x) dt + 0.5 sqrt(x) dW from 0.05.
inline Problem square_root_bond() {
  return make_problem(scalar("dx = (0.1 - x)*dt + 0.5*sqrt(x)*dW", 0.05),
                      {{"horizon", "2"}, {"discount_rate", "x"}, {"terminal", "1"}});
}

inline double square_root_bond_price() {
  const double root = std::sqrt(1.5);
  const double denominator = (root + 1) * std::expm1(2 * root) + 2 * root;
  return std::pow(2 * root * std::exp(root + 1) / denominator, 0.8) *
         std::exp(-0.1 * std::expm1(2 * root) / denominator);
}

}  // namespace zerovar::testing
