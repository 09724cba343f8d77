// Draws a walk's increments, under its own law or an exponentially tilted one.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "walk/dice.hpp"
#include "walk/walk.hpp"

namespace zerovar::detail {

class Increments {
 public:
  /// Under the law in proportion to exp(theta x) times the walk's own, which must outlive this.
  explicit Increments(const Walk& walk, double theta = 0);

  void fill(std::span<double> increments, Dice& dice) const {
    std::ranges::fill(increments, 0);
    for (const Adder& add : adders_) add(increments, dice);
  }
  [[nodiscard]] double draw_summand(std::size_t summand, Dice& dice) const {
    double drawn = 0;
    adders_[summand]({&drawn, 1}, dice);
    return drawn;
  }

  /// Adds a draw to each number.
  using Adder = std::function<void(std::span<double>, Dice&)>;

 private:
  std::array<Adder, 2> adders_;
};

}  // namespace zerovar::detail
