#pragma once

#include <cmath>
#include <optional>
#include <span>

namespace zerovar::detail {

/// The multiples of `span`, which is itself a multiple of 1 / `denominator`.
struct Lattice {
  double denominator;
  double span;

  /// Undoes rounding, so that three steps of 0.1 are at 0.3. A value off the lattice is kept.
  [[nodiscard]] double snap(double w) const {
    const double whole = std::rint(w * denominator);
    return std::abs(w * denominator - whole) < 1e-5 ? whole / denominator : w;
  }
  [[nodiscard]] double nearest(double w) const { return snap(span * std::rint(w / span)); }
};

/// The widest one that holds all the values, if there is one that a double can tell.
std::optional<Lattice> lattice_of(std::span<const double> values);

}  // namespace zerovar::detail
