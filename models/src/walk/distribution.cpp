#include "walk/distribution.hpp"

#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/hyperexponential.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <boost/math/distributions/weibull.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "question.hpp"

namespace zerovar::detail {
namespace {

namespace math = boost::math;
using Family = Distribution::Family;
using Lenient =
    math::policies::policy<math::policies::overflow_error<math::policies::ignore_error>,
                           math::policies::evaluation_error<math::policies::ignore_error>,
                           math::policies::promote_double<false>>;

template <class Function>
double with_boost(const Distribution& law, Function function) {
  const double first = law.first;
  const double second = law.second;
  switch (law.family) {
    case Family::uniform:
      return function(math::uniform_distribution<double, Lenient>{first, second});
    case Family::gamma:
      return function(math::gamma_distribution<double, Lenient>{first, 1 / second});
    case Family::normal:
      return function(math::normal_distribution<double, Lenient>{first, second});
    case Family::lognormal:
      return function(math::lognormal_distribution<double, Lenient>{first, second});
    case Family::weibull:
      return function(math::weibull_distribution<double, Lenient>{first, second});
    case Family::pareto:
      return function(math::pareto_distribution<double, Lenient>{second, first});
    default:
      return function(
          math::hyperexponential_distribution<double, Lenient>{law.weights, law.values});
  }
}

template <class Function>
double weighted_sum(const Distribution& law, Function function) {
  return std::transform_reduce(
      law.values.begin(), law.values.end(), law.weights.begin(), 0.0, std::plus{},
      [&](double value, double weight) { return weight * function(value); });
}

/// The value at which theta times it is largest.
double favoured_value(const Distribution& law, double theta) {
  return theta > 0 ? law.values.back() : law.values.front();
}

}  // namespace

Distribution Distribution::weighted(Family family, const std::vector<double>& values,
                                    const std::vector<double>& weights) {
  const double largest = std::ranges::max(weights);
  std::map<double, double> merged;
  double total = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double weight = weights[i] / largest;
    if (weight > 0) merged[values[i]] += weight;
    total += weight;
  }
  Distribution law{family};
  for (const auto& [value, weight] : merged) {
    law.values.push_back(value);
    law.weights.push_back(weight / total);
  }
  return law;
}

double Distribution::mean() const {
  if (is_discrete()) return weighted_sum(*this, std::identity{});
  if (family == Family::pareto && first <= 1) return kInfinity;
  return with_boost(*this, [](const auto& law) { return math::mean(law); });
}

double Distribution::variance() const {
  if (is_discrete())
    return weighted_sum(*this, [middle = mean()](double x) { return (x - middle) * (x - middle); });
  if (family == Family::pareto && first <= 2) return kInfinity;
  return with_boost(*this, [](const auto& law) { return math::variance(law); });
}

double Distribution::tail_order() const {
  switch (family) {
    case Family::discrete:
    case Family::uniform:
      return kInfinity;
    case Family::normal:
      return 2;
    case Family::weibull:
      return first;
    case Family::lognormal:
    case Family::pareto:
      return 0;
    default:
      return 1;
  }
}

double Distribution::steepest_tilt() const {
  if (tail_order() != 1) return tail_order() > 1 ? kInfinity : 0;
  if (family == Family::hyperexponential) return values.front();
  return family == Family::gamma ? second : 1 / second;
}

std::optional<Distribution> Distribution::tilted(double theta) const {
  if (theta == 0) return *this;
  if (family == Family::gamma) return Distribution{family, first, second - theta};
  if (family == Family::normal)
    return Distribution{family, first + theta * second * second, second};
  if (values.empty()) return std::nullopt;
  std::vector<double> new_values = values;
  std::vector<double> new_weights = weights;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_discrete()) {
      new_weights[i] *= std::exp(theta * (values[i] - favoured_value(*this, theta)));
    } else {
      new_values[i] -= theta;
      new_weights[i] *= values[i] / new_values[i];
    }
  }
  return weighted(family, new_values, new_weights);
}

// In heavy traffic theta is small, and the answer is needed to many digits of its second order.
std::optional<double> Distribution::log_mean_exp(double theta) const {
  if (family == Family::gamma) return -first * std::log1p(-theta / second);
  if (family == Family::normal) return theta * (first + theta * second * second / 2);
  if (family == Family::hyperexponential)
    return std::log1p(weighted_sum(*this, [&](double rate) { return theta / (rate - theta); }));
  if (!is_discrete()) return std::nullopt;
  const double top = favoured_value(*this, theta);
  const double loss = weighted_sum(*this, [&](double x) { return std::expm1(theta * (x - top)); });
  if (loss > -0.5) return theta * top + std::log1p(loss);
  return theta * top +
         std::log(weighted_sum(*this, [&](double x) { return std::exp(theta * (x - top)); }));
}

double Distribution::density(double x) const {
  return with_boost(*this, [x](const auto& law) { return math::pdf(law, x); });
}

double Distribution::chance_below(double x) const {
  return with_boost(*this, [x](const auto& law) { return math::cdf(law, x); });
}

double Distribution::chance_above(double x) const {
  return with_boost(*this, [x](const auto& law) {
    return x <= math::support(law).first ? 1 : math::cdf(math::complement(law, x));
  });
}

double Distribution::lower_quantile(double chance) const {
  if (family == Family::hyperexponential) return -std::log1p(-chance) / values.back();
  return with_boost(*this, [chance](const auto& law) { return math::quantile(law, chance); });
}

double Distribution::upper_quantile(double chance) const {
  if (family == Family::hyperexponential) return -std::log(chance) / values.front();
  return with_boost(
      *this, [chance](const auto& law) { return math::quantile(math::complement(law, chance)); });
}

}  // namespace zerovar::detail
