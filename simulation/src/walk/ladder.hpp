// Exact draws of a walk's long-run law, which is that of the free walk's maximum (Ensor and Glynn
// 2000, Theorem 1). Tilted to Cramer's root, the free walk climbs for ever. Its last record below
// an independent exponential level, with that root as the rate, is the draw.
#pragma once

#include <array>
#include <vector>

#include "walk/stretch.hpp"

namespace zerovar::detail {

/// The tilted walk's records, which are its strict ascending ladder heights.
class RecordWalk {
 public:
  /// Nothing stands in the way of exact draws. The walk must outlive the ladder.
  explicit RecordWalk(const Walk& walk);

  /// Infinite for a walk that never rises.
  [[nodiscard]] double root() const { return root_; }

  /// One path at a time.
  class Climb {
   public:
    Climb(const RecordWalk& ladder, Dice& dice, Batch& batch)
        : ladder_(&ladder), dice_(&dice), batch_(&batch) {}

    /// Goes on until a record is above `level`. Returns false if the batch ended first.
    bool pass(double level);
    /// From 0 on. All but the last are at most the level.
    [[nodiscard]] const std::vector<double>& records() const { return records_; }
    [[nodiscard]] double steps() const { return steps_; }
    void restart();

    /// Nothing if the batch ended first.
    std::optional<double> draw_maximum();

   private:
    const RecordWalk* ladder_;
    Dice* dice_;
    Batch* batch_;
    std::vector<double> records_{0};
    double steps_ = 0;
  };

 private:
  const Walk* walk_;
  double root_;
  Increments tilted_;
};

/// The outcome of path(w), where w is the walk's start: an exact draw, if `records` are given.
template <class Path>
Outcome from_start(const Walk& walk, const std::optional<RecordWalk>& records, Dice& dice,
                   Batch& batch, Path path) {
  if (!records) return path(walk.start());
  RecordWalk::Climb climb{*records, dice, batch};
  const std::optional<double> start = climb.draw_maximum();
  Outcome outcome = start ? path(*start) : Outcome{};
  outcome.work += kWorkPerPlainStep * climb.steps();
  return outcome;
}

}  // namespace zerovar::detail
