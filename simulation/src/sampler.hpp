#pragma once

#include <cstdint>

#include "design.hpp"
#include "run.hpp"

namespace zerovar::detail {

/// Runs the paths of one stream in order.
class Sampler {
 public:
  Sampler(Design design, Run& run);

  [[nodiscard]] const Design& design() const { return design_; }
  void set_unit(Number unit) { design_.unit = unit; }

  /// The weights of their exits are multiplied in. Some are unfinished if the deadline passes, or
  /// one takes more than `work_per_path`.
  Paths next(std::size_t count, double work_per_path = kInfinity);

 private:
  Design design_;
  Run* run_;
  Stream stream_;
  Runner runner_;
  std::uint64_t done_ = 0;
  double work_ = 0;
};

}  // namespace zerovar::detail
