// The yardstick: the model of vilar.prism as one would write it in C++ for speed.
#pragma once

#include <cstdint>

namespace zerovar::benchmarks {

struct VilarPath {
  double repressor = 0;  // At the horizon.
  std::uint64_t events = 0;
};

/// One path, by Gillespie's direct method.
VilarPath simulate_vilar_by_hand(double horizon, std::uint64_t seed);

}  // namespace zerovar::benchmarks
