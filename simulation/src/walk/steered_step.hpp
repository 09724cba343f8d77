// A step of a walk with the law P(w, dy) u(y) / Pu(w) (Awad et al. 2013, Theorem 5), drawn exactly,
// one summand after the other.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "walk/increments.hpp"
#include "walk/walk_fit.hpp"
#include "walk/weighted_draw.hpp"

namespace zerovar::detail {

struct SteeredMove {
  double position;
  double ratio = 1;  // Of the likelihoods.
  double error = 0;  // That the tables may have put into it, as a share.
  double work = 0;
};

/// Any thread may use it. All that it is given must outlive it.
class SteeredStep {
 public:
  SteeredStep(const Stage& stage, const Walk& walk, const std::array<Bins, 2>& bins,
              const Increments& plain);

  [[nodiscard]] const Stage& stage() const { return *stage_; }
  SteeredMove from(double w, Dice& dice) const;

 private:
  /// Serves all positions in one part of a piece, and is made when a path first comes there.
  struct Cell {
    std::once_flag once;
    Bins::Envelope envelope;
  };
  /// One summand is drawn in proportion to `target`, whose mean is in `table`.
  struct Half {
    std::size_t summand;
    const Piecewise* table;
    const Piecewise* target;
    mutable std::vector<Cell> cells;
  };

  void advance(const Half& half, double base, SteeredMove& move, Dice& dice) const;
  [[nodiscard]] Bins::Envelope envelope_for(const Half& half, Range positions, double mean) const;

  const Stage* stage_;
  const Walk* walk_;
  const std::array<Bins, 2>* bins_;
  const Increments* plain_;
  std::array<Half, 2> halves_;
};

}  // namespace zerovar::detail
