// Pu(w) = E u(max(w + X, 0)) as a table. The mean is taken over one summand of X at a time, and the
// floor at zero needs no care, since u is constant to the left of it.
#pragma once

#include <vector>

#include "walk/piecewise.hpp"
#include "walk/walk.hpp"

namespace zerovar::detail {

/// Calls visit(piece, x + y, weight) for a rule for the mean over y, cut where `function` has
/// edges. It leaves out `negligible` of the chance at either end.
template <class Visit>
void for_nodes_after(const Piecewise& function, const Quadrature& law, double x, double negligible,
                     Visit visit) {
  const Range window = law.holding_all_but(negligible);
  const double past_the_end = std::nextafter(window.high, kInfinity);
  double low = window.low;
  for (std::size_t i = function.index_of(x + low); low < past_the_end; ++i) {
    const double high = std::clamp(function.range_of_piece(i).high - x, low, past_the_end);
    law.for_nodes({low, high}, [&](double y, double weight) { visit(i, x + y, weight); });
    low = high;
  }
}

/// Where the mean of a function over one summand is likely to need edges.
struct EdgeGuess {
  std::vector<double> edges;
  std::vector<double> kinks;  // None if there would be over `most_kinks`.
};
EdgeGuess edges_after(const Piecewise& function, const Quadrature& law, Range range, double scale,
                      std::size_t most_kinks);

/// Where w plus the first summand needs a table, for a u that varies up to `reach`.
Range halfway_range(const Walk& walk, double reach);

struct StepMean {
  Piecewise halfway;  // y -> E u(y + the second summand).
  Piecewise change;   // Pu - u, up to the reach.
};

/// To nine digits of what a step changes u by, as far as about `most_work` goes. The pieces' errors
/// say how far that was.
StepMean mean_after_step(const Piecewise& u, const Walk& walk, double most_work,
                         Deadline* deadline = nullptr);

}  // namespace zerovar::detail
