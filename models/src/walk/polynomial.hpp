// Polynomials on [-1, 1], made from their values at Chebyshev's points.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace zerovar::detail {

template <std::size_t Terms>
struct Polynomial {
  using Values = std::array<double, Terms>;

  Values coefficients{};  // Of 1, t, t^2, ...

  [[nodiscard]] double at(double t) const {
    // The even and the odd powers apart, which halves the chain of operations.
    static_assert(Terms % 2 == 0);
    double even = coefficients[Terms - 2];
    double odd = coefficients[Terms - 1];
    for (std::size_t k = Terms - 2; k > 0; k -= 2) {
      even = even * (t * t) + coefficients[k - 2];
      odd = odd * (t * t) + coefficients[k - 1];
    }
    return even + t * odd;
  }

  /// No value is further than this from that at 0.
  [[nodiscard]] double swing() const {
    double sum = 0;
    for (std::size_t k = 1; k < Terms; ++k) sum += std::abs(coefficients[k]);
    return sum;
  }

  static const Values& nodes() {
    static const Values nodes = [] {
      Values all;
      for (std::size_t i = 0; i < Terms; ++i)
        all[i] = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) / Terms);
      return all;
    }();
    return nodes;
  }

  /// Newton's divided differences, and then his form multiplied out (Bjorck and Pereyra 1970).
  static Polynomial through(Values values) {
    const Values& t = nodes();
    for (std::size_t order = 1; order < Terms; ++order) {
      for (std::size_t i = Terms - 1; i >= order; --i)
        values[i] = (values[i] - values[i - 1]) / (t[i] - t[i - order]);
    }
    for (std::size_t k = Terms - 1; k-- > 0;) {
      for (std::size_t i = k; i + 1 < Terms; ++i) values[i] -= t[k] * values[i + 1];
    }
    return {values};
  }

  template <class Function>
  static Polynomial of(Function function) {
    Values values;
    for (std::size_t i = 0; i < Terms; ++i) values[i] = function(nodes()[i]);
    return through(values);
  }

  /// Lagrange's: 1 at this node, and 0 at the others.
  static Polynomial peaked_at(std::size_t node) {
    Values values{};
    values[node] = 1;
    return through(values);
  }
};

inline constexpr std::size_t kQuinticTerms = 6;
using Quintic = Polynomial<kQuinticTerms>;

}  // namespace zerovar::detail
