// The control in its residual form, for a u whose drift is a formula. With r = f + drift, a path's
// reward less the martingale of u is
//
//     u(0, x0) + integral of D r(s, X_s) ds + D_end (payoff - u)(X_end),
//
// and in a window the integral alone. The paths are plain ones. The integral is taken over one step
// in every few, which changes no mean, so however large u is, a step costs about two plain ones.
#pragma once

#include <cstdint>

#include "approximation/fit.hpp"
#include "expression/program.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

class ResidualControl {
 public:
  ResidualControl(const Experiment& experiment, const Fit& fit);

  void run(Batch& batch) const;

 private:
  Program program_;  // Gives r less the long-run average, and u, from the state and the time.
  double average_;
  double work_per_visit_;
  std::uint32_t spacing_;
};

}  // namespace zerovar::detail
