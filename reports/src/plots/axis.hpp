#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <zerovar/models/number.hpp>

namespace zerovar::detail {

enum class Scale : std::uint8_t { linear, log };

/// Logarithmic if no value is negative, and the positive ones span orders of magnitude.
Scale scale_for(std::span<const Number> values);

/// Places values between 0 and 1. Those that the scale cannot hold, which are the infinities and
/// the zero of a logarithmic one, get a place of their own beyond a break.
class Axis {
 public:
  struct Tick {
    double place;
    std::string label;
  };

  Axis(std::span<const Number> values, Scale scale);

  [[nodiscard]] bool is_on_scale(Number value) const;
  [[nodiscard]] double place(Number value) const;
  /// In rising order.
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }
  [[nodiscard]] const std::vector<double>& breaks() const { return breaks_; }

 private:
  [[nodiscard]] double coordinate(Number value) const;
  [[nodiscard]] double place_of_coordinate(double coordinate) const;
  void fit(std::span<const Number> values);
  void add_linear_ticks(bool are_whole);
  void add_log_ticks();

  Scale scale_;
  // A coordinate is a power of ten, or a multiple of unit_. Either fits a double.
  Number unit_ = 1;
  double low_ = 0;
  double high_ = 1;
  // The places of low_ and high_.
  double start_ = 0;
  double end_ = 1;
  std::vector<Tick> ticks_;
  std::vector<double> breaks_;
};

}  // namespace zerovar::detail
