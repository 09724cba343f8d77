#include "plots/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "digits.hpp"

namespace zerovar::detail {
namespace {

constexpr double kBeyondBreak = 0.12;  // The share of an axis that lies beyond a break.
constexpr double kAxisPadding = 0.08;  // Room for the markers at either end.
constexpr double kMostTicks = 7;

/// The least of 1, 2, 5, 10, 20, ... times a power of ten that gives few enough ticks.
double tick_step(double span) {
  const double least = span / kMostTicks;
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

std::string log_label(int factor, std::int64_t power) {
  if (std::abs(power) > 5) return fmt::format("{}e{}", factor, power);
  return brief_digits(factor * std::pow(10, power), 1);
}

std::int64_t ceiling(double value) { return std::llround(std::ceil(value)); }

bool is_whole(Number value) { return value.fits_double() && value == std::floor(value); }

}  // namespace

Scale scale_for(std::span<const Number> values) {
  std::vector<double> powers;
  for (const Number value : values) {
    if (value < 0) return Scale::linear;
    if (value > 0 && is_finite(value)) powers.push_back(log10_of(value));
  }
  if (powers.empty()) return Scale::linear;
  const auto [least, most] = std::ranges::minmax(powers);
  return most - least > 3 ? Scale::log : Scale::linear;
}

Axis::Axis(std::span<const Number> values, Scale scale) : scale_{scale} {
  std::vector<Number> on_scale;
  for (const Number value : values) {
    if (is_on_scale(value)) {
      on_scale.push_back(value);
    } else if (value > 0) {
      end_ = 1 - kBeyondBreak;
    } else {
      start_ = kBeyondBreak;
    }
  }
  if (start_ > 0) {
    breaks_.push_back(start_);
    ticks_.push_back({kBeyondBreak / 2, scale == Scale::log ? "0" : "-inf"});
  }
  if (!on_scale.empty()) {
    fit(on_scale);
    if (scale == Scale::log) add_log_ticks();
    if (scale == Scale::linear) add_linear_ticks(std::ranges::all_of(on_scale, is_whole));
  }
  if (end_ < 1) {
    breaks_.push_back(end_);
    ticks_.push_back({1 - kBeyondBreak / 2, "inf"});
  }
}

bool Axis::is_on_scale(Number value) const {
  return is_finite(value) && (scale_ == Scale::linear || value > 0);
}

double Axis::place(Number value) const {
  if (is_on_scale(value)) return place_of_coordinate(coordinate(value));
  return value > 0 ? 1 - kBeyondBreak / 2 : kBeyondBreak / 2;
}

double Axis::coordinate(Number value) const {
  return scale_ == Scale::log ? log10_of(value) : double{value / unit_};
}

double Axis::place_of_coordinate(double coordinate) const {
  return start_ + (end_ - start_) * (coordinate - low_) / (high_ - low_);
}

void Axis::fit(std::span<const Number> values) {
  const auto [least, most] = std::ranges::minmax(values);
  const Number size = std::max(least.abs(), most.abs());
  if (size > 0) unit_ = Number::exp(std::floor(log10_of(size)) * std::numbers::ln10);
  low_ = coordinate(least);
  high_ = coordinate(most);

  // A narrower axis would have too few ticks, or labels that are too long.
  const double span = high_ - low_;
  const double narrowest = scale_ == Scale::log ? 1 : (span == 0 ? 2 : 1e-4);
  const double padding = std::max(kAxisPadding * span, (narrowest - span) / 2);
  low_ -= padding;
  high_ += padding;
}

void Axis::add_linear_ticks(bool are_whole) {
  const double step = std::max(tick_step(high_ - low_), are_whole ? double{1 / unit_} : 0);
  for (std::int64_t count = ceiling(low_ / step); count < ceiling(high_ / step); ++count) {
    const double tick = static_cast<double>(count) * step;
    ticks_.push_back({place_of_coordinate(tick), brief_digits(tick * unit_, 7)});
  }
}

void Axis::add_log_ticks() {
  const std::int64_t step = std::llround(std::max(tick_step(high_ - low_), 1.0));
  const auto factors = high_ - low_ < 2.2 ? std::vector{1, 2, 5} : std::vector{1};
  for (std::int64_t power = (ceiling(low_) / step - 1) * step; power < ceiling(high_);
       power += step) {
    for (const int factor : factors) {
      const double tick = static_cast<double>(power) + std::log10(factor);
      if (tick < low_ || tick > high_) continue;
      ticks_.push_back({place_of_coordinate(tick), log_label(factor, power)});
    }
  }
}

}  // namespace zerovar::detail
