// The finest table of a problem that can be afforded, against which other solutions are held.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include <zerovar/coupling/study.hpp>

#include "simulator.hpp"
#include "solver.hpp"

namespace zerovar::detail {

class Yardstick {
 public:
  /// Stops after about `work`, or when what the table leaves out can no longer matter. It goes on
  /// regardless until it is three times `resolution`. A process of the user's has no table.
  Yardstick(const Problem& problem, Run& run, double work, std::uint64_t resolution = 0);

  [[nodiscard]] std::optional<Atlas> atlas() const;
  /// Whether paths as good as never leave the table.
  [[nodiscard]] bool is_ample() const { return ample_resolution_.has_value(); }
  /// The highest resolution whose error the table can show.
  [[nodiscard]] std::uint64_t reach() const;

  /// The table's bounds if they are as precise as the effort's goal, and else what simulation from
  /// its exits, or without a table plain simulation, makes of it. Nothing if that does not hold.
  [[nodiscard]] std::optional<Reference> reference(Effort effort) const;

 private:
  void refine(double work, std::uint64_t resolution);

  Problem problem_;
  Run* run_;
  std::unique_ptr<Solver> solver_;
  std::optional<std::uint64_t> ample_resolution_;
};

}  // namespace zerovar::detail
