#include "walk/increments.hpp"

#include <boost/random/discrete_distribution.hpp>

#include <cmath>
#include <memory>

#include "walk/weighted_draw.hpp"

namespace zerovar::detail {
namespace {

template <class Draw>
Increments::Adder adding(double factor, Draw draw) {
  return [factor, draw = std::move(draw)](std::span<double> sums, Dice& dice) {
    for (double& sum : sums) sum += factor * draw(dice);
  };
}

/// With the rate 1 (Marsaglia and Tsang 2000). It takes normal and exponential numbers, which come
/// cheaply here.
double draw_gamma(double shape, Dice& dice) {
  if (shape < 1) {
    const double factor = std::exp(-dice.exponential() / shape);
    return factor * draw_gamma(shape + 1, dice);
  }
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  while (true) {
    const double z = dice.normal();
    const double root = 1 + c * z;
    const double v = root * root * root;
    const double u = dice.uniform();
    if (root <= 0) continue;
    if (u < 1 - 0.0331 * z * z * z * z || std::log(u) < z * z / 2 + d * (1 - v + std::log(v)))
      return d * v;
  }
}

Increments::Adder gamma_adder(double shape, double factor) {
  if (shape == 1) return adding(factor, [](Dice& dice) { return dice.exponential(); });
  if (shape > 4 || shape != std::floor(shape))
    return adding(factor, [shape](Dice& dice) { return draw_gamma(shape, dice); });
  return adding(factor, [phases = static_cast<int>(shape)](Dice& dice) {
    double sum = 0;
    for (int i = 0; i < phases; ++i) sum += dice.exponential();
    return sum;
  });
}

Increments::Adder mixture_adder(const Distribution& law, double sign) {
  if (law.is_discrete() && law.values.size() == 1)
    return adding(sign, [value = law.values.front()](Dice& /*dice*/) { return value; });
  const boost::random::discrete_distribution<std::uint32_t> choice{law.weights};
  return adding(sign, [choice, values = law.values, are_rates = !law.is_discrete()](Dice& dice) {
    const double value = values[choice(dice)];
    return are_rates ? dice.exponential() / value : value;
  });
}

Increments::Adder adder_for(const Distribution& law, double sign) {
  const double first = law.first;
  const double second = law.second;
  switch (law.family) {
    case Distribution::Family::gamma:
      return gamma_adder(first, sign / second);
    case Distribution::Family::uniform:
      return adding(sign, [=](Dice& dice) { return first + (second - first) * dice.uniform(); });
    case Distribution::Family::normal:
      return adding(sign, [=](Dice& dice) { return first + second * dice.normal(); });
    case Distribution::Family::lognormal:
      return adding(sign, [=](Dice& dice) { return std::exp(first + second * dice.normal()); });
    case Distribution::Family::weibull:
      return adding(sign * second,
                    [=](Dice& dice) { return std::pow(dice.exponential(), 1 / first); });
    case Distribution::Family::pareto:
      return adding(sign * second,
                    [=](Dice& dice) { return std::exp(dice.exponential() / first); });
    default:
      return mixture_adder(law, sign);
  }
}

Increments::Adder tilted_adder(const WalkSummand& summand, double theta) {
  if (const auto law = summand.distribution.tilted(summand.sign * theta))
    return adder_for(*law, summand.sign);
  const auto weight = [theta, level = summand.log_mean_exp(theta)](double x) {
    return std::exp(std::min(theta * x - level, 600.0));
  };
  const auto bins = std::make_shared<const Bins>(summand.quadrature, 0.5 / std::abs(theta));
  const Bins::Envelope envelope =
      bins->envelope({}, [&](Range range) { return weight(theta > 0 ? range.high : range.low); });
  return adding(1, [=](Dice& dice) { return bins->draw(envelope, weight, dice); });
}

}  // namespace

Increments::Increments(const Walk& walk, double theta)
    : adders_{tilted_adder(walk.summands[0], theta), tilted_adder(walk.summands[1], theta)} {}

}  // namespace zerovar::detail
