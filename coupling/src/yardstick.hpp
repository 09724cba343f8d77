// The finest table of a problem that can be afforded, against which other solutions are held.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <zerovar/coupling/study.hpp>

#include "simulator.hpp"
#include "solver.hpp"

namespace zerovar::detail {

class Yardstick {
 public:
  /// Stops after about `work`, or when what the table leaves out can no longer matter. It goes on
  /// regardless until it is three times `resolution`. Some problems can have no table.
  Yardstick(const Problem& problem, Run& run, double work, std::uint64_t resolution = 0);

  /// Its last few stages, each about three times the one before.
  [[nodiscard]] const std::vector<Atlas>& atlases() const { return atlases_; }
  /// Whether paths as good as never leave the table.
  [[nodiscard]] bool is_ample() const { return is_ample_; }
  /// Whether what the table leaves out may well be most of the answer.
  [[nodiscard]] bool is_outgrown() const;
  /// The highest resolution whose error the table can show.
  [[nodiscard]] std::uint64_t reach() const;

  /// The table's bounds if they are as precise as the effort's goal, and else what simulation from
  /// its exits, or without a table from the start, makes of it. Nothing if that does not hold.
  [[nodiscard]] std::optional<Reference> reference(Effort effort) const;

 private:
  void refine(double work, std::uint64_t resolution);

  Problem problem_;
  Run* run_;
  std::unique_ptr<Solver> solver_;
  std::optional<std::uint64_t> reach_;
  bool is_ample_ = false;
  std::vector<Atlas> atlases_;
};

}  // namespace zerovar::detail
