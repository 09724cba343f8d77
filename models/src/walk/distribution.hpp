// The law of a time or an increment, as the user gave it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace zerovar::detail {

struct Distribution {
  enum class Family : std::uint8_t {
    discrete,          // values, weights
    hyperexponential,  // The values are the rates.
    uniform,           // min, max
    gamma,             // shape, rate
    normal,            // mean, sd
    lognormal,         // mu, sigma
    weibull,           // shape, scale
    pareto,            // shape, scale
  };

  Family family = Family::discrete;
  double first = 0;
  double second = 0;
  std::vector<double> values{};   // Rising, each once.
  std::vector<double> weights{};  // Positive, with the sum 1.

  /// Of the first two families. Weights need only be in proportion, and may be 0.
  static Distribution weighted(Family family, const std::vector<double>& values,
                               const std::vector<double>& weights);
  static Distribution constant(double value) { return weighted(Family::discrete, {value}, {1}); }

  [[nodiscard]] bool is_discrete() const { return family == Family::discrete; }

  // Either may be infinite.
  [[nodiscard]] double mean() const;
  [[nodiscard]] double variance() const;

  /// The p for which log P(X > x) falls like x^p: 0 if slower, and infinite if X is bounded.
  [[nodiscard]] double tail_order() const;
  /// E exp(theta X) is finite for every theta below this one. It is 0 for a heavy tail.
  [[nodiscard]] double steepest_tilt() const;
  /// The law in proportion to exp(theta x) times this one, if it is of the same family.
  [[nodiscard]] std::optional<Distribution> tilted(double theta) const;
  /// log E exp(theta X), if it has a closed form. Theta is below the steepest tilt.
  [[nodiscard]] std::optional<double> log_mean_exp(double theta) const;

  // Not for a discrete one.
  [[nodiscard]] double density(double x) const;
  [[nodiscard]] double chance_below(double x) const;
  [[nodiscard]] double chance_above(double x) const;
  /// A point with this chance below it, or above it; for a mixture, with no more than that.
  [[nodiscard]] double lower_quantile(double chance) const;
  [[nodiscard]] double upper_quantile(double chance) const;
};

}  // namespace zerovar::detail
