// Steps u' = f + (A - h) u back from a horizon by the splitting scheme of Hundsdorfer and Verwer
// (2003), which is of second order. Each axis is implicit, and the cross derivatives are explicit.
#pragma once

#include <vector>

#include "grid/stencil.hpp"

namespace zerovar::detail {

class Splitting {
 public:
  explicit Splitting(const Grid& grid)
      : grid_(&grid), change_(grid.size()), rate_(change_), later_rate_(change_) {}

  /// `stencil` is that of the middle of the step.
  void step(const Stencil& stencil, double length, std::vector<double>& u);

 private:
  /// Of 1 - scale * (the weights along one axis), by Gaussian elimination.
  struct Factors {
    std::vector<double> lower;
    std::vector<double> inverse_pivot;
    std::vector<double> upper;
  };

  void factorise(const Stencil& stencil, double scale);
  void solve(std::vector<double>& values) const;

  const Grid* grid_;
  std::vector<Factors> factors_;
  std::vector<double> change_;
  std::vector<double> rate_;
  std::vector<double> later_rate_;
};

}  // namespace zerovar::detail
