#include "walk/quadrature.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>
#include <numeric>
#include <utility>

namespace zerovar::detail {
namespace {

constexpr double kFarthestChance = 1e-250;

/// Of the variable itself: where its density is worth following.
Range followed_range(const Distribution& law) {
  const double middle = law.lower_quantile(0.5);
  if (law.family == Distribution::Family::uniform) return {law.first, law.second};
  if (law.family == Distribution::Family::normal)
    return {law.lower_quantile(kFarthestChance), law.upper_quantile(kFarthestChance)};
  const double size = std::isfinite(law.mean()) ? std::max(law.mean(), middle) : middle;
  return {std::max(law.lower_quantile(1e-40), 1e-14 * size),
          std::min(law.upper_quantile(kFarthestChance), 1e30 * size)};
}

}  // namespace

Quadrature::Quadrature(const Distribution& distribution, double sign) {
  if (distribution.is_discrete()) {
    atoms_ = distribution.values;
    atom_weights_ = distribution.weights;
    corners_ = atoms_;
  } else {
    cover_density(distribution, sign);
  }
  if (sign < 0) {
    for (auto* places : {&atoms_, &corners_}) {
      for (double& place : *places) place = -place;
      std::ranges::reverse(*places);
    }
    std::ranges::reverse(atom_weights_);
  }
  summarize_atoms(1, {0, atoms_.size()});
  add_up_chances();
  typical_ = middle_of(holding_all_but(0.4));
}

void Quadrature::cover_density(const Distribution& distribution, double sign) {
  const Range range = followed_range(distribution);
  const double middle = range.clamp(distribution.upper_quantile(0.5));
  add_panels(distribution, sign, {range.low, middle});
  add_panels(distribution, sign, {middle, range.high});
  if (sign < 0) std::ranges::reverse(panels_);
  if (distribution.family == Distribution::Family::gamma ||
      distribution.family == Distribution::Family::weibull) {
    lump_ = range.low;
    lump_power_ = 1 / distribution.first;
  }
  for (const auto& [end, beyond] : {std::pair{range.low, distribution.chance_below(range.low)},
                                    std::pair{range.high, distribution.chance_above(range.high)}}) {
    if (beyond > 1e-30) {
      atoms_.push_back(end);
      atom_weights_.push_back(beyond);
    }
    const bool is_abrupt = distribution.density(end) > 1e-30 * distribution.density(middle);
    if (is_abrupt) corners_.push_back(end);
  }
}

void Quadrature::add_panels(const Distribution& distribution, double sign, Range range) {
  constexpr double kWidestRatio = 12;
  if (range.width() <= 0) return;
  const double middle = middle_of(range);
  const double half = range.width() / 2;
  const auto density = [&](double t) {
    return distribution.density(range.clamp(middle + sign * t * half));
  };
  const auto [least, most] = std::minmax({density(-1), density(0), density(1)});
  const bool is_last = half < 1e-9 * std::abs(middle) || most < 1e-290;
  if (most <= kWidestRatio * least || is_last) {
    const Panel panel{range * Range{sign, sign}, Polynomial<14>::of(density)};
    // Where the density is steep, the rounding of x alone moves it by this much.
    const double tolerance = 1e-11 + 1e-14 * std::abs(middle) / half;
    const auto is_close = [&](double t) {
      return std::abs(panel.shape.at(t) - density(t)) <= tolerance * panel.shape.at(0);
    };
    if (is_last || (is_close(-1) && is_close(0) && is_close(1))) {
      panels_.push_back(panel);
      return;
    }
  }
  const bool is_lopsided = range.low > 0 && range.high > 4 * range.low;
  const double cut = is_lopsided ? std::sqrt(range.low) * std::sqrt(range.high) : middle;
  add_panels(distribution, sign, {range.low, cut});
  add_panels(distribution, sign, {cut, range.high});
}

Quadrature::Nodes Quadrature::nodes_of(const Panel& panel, Range range) {
  static const Nodes rule = [] {
    using Gauss = boost::math::quadrature::gauss<double, kNodes>;
    Nodes both_sides;
    for (std::size_t i = 0; i < kNodes; ++i) {
      both_sides.places[i] = (i % 2 == 0 ? 1 : -1) * Gauss::abscissa()[i / 2];
      both_sides.weights[i] = Gauss::weights()[i / 2];
    }
    return both_sides;
  }();
  const double half = (range.high - range.low) / 2;
  const double per_width = 1 / (panel.range.high - panel.range.low);
  const double centre = (range.low - panel.range.low + range.high - panel.range.high) * per_width;
  Nodes nodes;
  for (std::size_t i = 0; i < kNodes; ++i) {
    const double offset = half * rule.places[i];
    nodes.places[i] = range.low + half + offset;
    nodes.weights[i] = half * rule.weights[i] * panel.shape.at(centre + 2 * offset * per_width);
  }
  return nodes;
}

void Quadrature::summarize_atoms(std::size_t group, Run run) {
  if (run.is_short()) return;
  const Range range{atoms_[run.first], atoms_[run.last - 1]};
  const double half = range.width() / 2;
  groups_.resize(std::max(groups_.size(), group + 1));
  for (std::size_t node = 0; node < kQuinticTerms; ++node) {
    const Quintic share = Quintic::peaked_at(node);
    double weight = 0;
    for (std::size_t i = run.first; i < run.last; ++i)
      weight += atom_weights_[i] * share.at((atoms_[i] - range.low) / half - 1);
    groups_[group].places[node] = range.low + half * (1 + Quintic::nodes()[node]);
    groups_[group].weights[node] = weight;
  }
  summarize_atoms(2 * group, {run.first, run.middle()});
  summarize_atoms(2 * group + 1, {run.middle(), run.last});
}

void Quadrature::add_up_chances() {
  std::vector<std::pair<Range, double>> parts;
  parts.reserve(atoms_.size() + panels_.size());
  for (std::size_t i = 0; i < atoms_.size(); ++i)
    parts.emplace_back(Range{atoms_[i], atoms_[i]}, atom_weights_[i]);
  for (const Panel& panel : panels_) {
    const auto weights = nodes_of(panel, panel.range).weights;
    parts.emplace_back(panel.range, std::reduce(weights.begin(), weights.end()));
  }
  std::ranges::sort(parts, {}, [](const auto& part) { return middle_of(part.first); });
  for (const auto& [range, chance] : parts) {
    parts_.push_back(range);
    up_to_.push_back(chance);
  }
  from_ = up_to_;
  std::partial_sum(up_to_.begin(), up_to_.end(), up_to_.begin());
  std::partial_sum(from_.rbegin(), from_.rend(), from_.rbegin());
}

Quadrature::Run Quadrature::atoms_within(Range range) const {
  const auto index = [&](double x) {
    return static_cast<std::size_t>(std::ranges::lower_bound(atoms_, x) - atoms_.begin());
  };
  return {index(range.low), index(range.high)};
}

Range Quadrature::holding_all_but(double chance) const {
  const auto first = std::ranges::upper_bound(up_to_, chance) - up_to_.begin();
  const auto last = std::ranges::lower_bound(from_, chance, std::greater{}) - from_.begin() - 1;
  return hull(parts_[std::min(first, std::ssize(parts_) - 1)],
              parts_[std::max<std::ptrdiff_t>(last, 0)]);
}

double Quadrature::chance_within(Range range) const {
  double chance = 0;
  for_nodes(range, [&](double /*x*/, double weight) { chance += weight; });
  return chance;
}

double Quadrature::log_mean_exp(double theta) const {
  const double middle = typical_;
  const auto log_size = [&](const Panel& panel) {
    return std::log(panel.shape.at(0) * panel.range.width()) +
           std::max(theta * (panel.range.low - middle), theta * (panel.range.high - middle));
  };
  double top = 0;
  for (const Panel& panel : panels_) top = std::max(top, log_size(panel));
  // Near 1 the mean is summed as its excess over 1, which keeps the digits of a small theta.
  const bool is_near_one = top < 3;
  double sum = 0;
  const auto add = [&](double x, double weight) {
    const double power = theta * (x - middle);
    sum += is_near_one ? weight * std::expm1(power) : std::exp(std::log(weight) + power - top);
  };
  for (std::size_t i = 0; i < atoms_.size(); ++i) add(atoms_[i], atom_weights_[i]);
  for (const Panel& panel : panels_) {
    const double wanted = log_size(panel) > top - 45 ? std::abs(theta) * panel.range.width() : 0;
    const int cuts = 1 + static_cast<int>(std::min(wanted, 1e4));
    const double width = panel.range.width() / cuts;
    for (int cut = 0; cut < cuts; ++cut) {
      const double low = panel.range.low + cut * width;
      const Nodes nodes = nodes_of(panel, {low, low + width});
      for (std::size_t i = 0; i < kNodes; ++i) add(nodes.places[i], nodes.weights[i]);
    }
  }
  return theta * middle + (is_near_one ? std::log1p(sum) : top + std::log(sum));
}

}  // namespace zerovar::detail
