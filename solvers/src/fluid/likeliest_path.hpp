// The likeliest way for a population chain to be in a set at the horizon. With rates a_j and shifts
// d_j it solves Hamilton's equations for H(x, p) = sum of a_j(x) (exp(p . d_j) - 1): the mean field
// under the rates a_j exp(p . d_j), forward, and its adjoint for p, backward. At the horizon p is
// normal to the set, and just long enough for the path to reach it.
#pragma once

#include <span>
#include <vector>

#include "fluid/mean_field.hpp"

namespace zerovar::detail {

/// The set is taken to be the half-space Z >= 0 that touches it where the path arrives. What
/// follows holds near the path, with some time left.
struct Outlook {
  /// log E[exp(steepness * Z)] = level + tilt . x
  double level;
  Vector tilt;
  /// Under the tilted rates, the mean of Z is margin + lever . x
  double margin;
  Vector lever;
  double variance;  // Of Z, by the linear-noise approximation.
};

struct LikeliestPath {
  double steepness;
  /// The rate at which Z changes by its own unit, on arrival.
  double agitation;
  std::vector<Outlook> outlooks;  // By slice of the grid.
};

/// The set is where all of `distances` are zero. Throws SolverFailure if the path is not found.
LikeliestPath find_likeliest_path(MeanField& field, std::span<const Expression> distances,
                                  const TimeGrid& grid);

}  // namespace zerovar::detail
