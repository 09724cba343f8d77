// The inner loop of the Galerkin equations. Eigen's product is compiled for the oldest processors,
// and this one for whichever it runs on.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "expression/program.hpp"

namespace zerovar::detail {

/// A matrix of sums over states of left_i * right_j.
class OuterProducts {
 public:
  OuterProducts(std::size_t rows, std::size_t columns);

  /// Adds the first `count` states of a block.
  void add(std::span<const Lanes<double>> left, std::span<const Lanes<double>> right,
           std::size_t count);

  [[nodiscard]] double operator()(std::size_t row, std::size_t column) const {
    return sums_[(column / kTile * rows_ + row) * kTile + column % kTile];
  }

  /// The columns that are worked on together.
  static constexpr std::size_t kTile = 32;

 private:
  std::size_t rows_;
  std::vector<double> sums_;  // Tile by tile, and row by row within one.
};

}  // namespace zerovar::detail
