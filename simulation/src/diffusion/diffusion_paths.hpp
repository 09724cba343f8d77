#pragma once

#include <optional>

#include "diffusion/track.hpp"

namespace zerovar::detail {

/// Runs the paths of a diffusion, each beside its partner.
class DiffusionPaths {
 public:
  explicit DiffusionPaths(const Course& course);

  /// For each thread. Throws PathFault.
  void run(Batch& batch, const Onlooker* onlooker = nullptr) const;

 private:
  class Worker;

  Course course_;
  Scheme main_;
  std::optional<Scheme> partner_;
};

}  // namespace zerovar::detail
