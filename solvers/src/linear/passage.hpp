// The forward equations over a horizon of any length. A discount can change the mass by more than a
// double holds, so the horizon is taken in pieces, each with the mass in a unit of its own.
#pragma once

#include <cstdint>
#include <functional>

#include <zerovar/models/number.hpp>

#include "linear/horizon.hpp"

namespace zerovar::detail {

struct Horizon {
  double length;
  double tail;  // The share of its mass that a piece may lose.
  /// Whether the unit may follow the mass down, which needs that nothing is paid on the way.
  bool may_shrink;
};

struct Passage : Occupation {
  /// The times of the pieces, each in its own unit. An early exit has all the growth still ahead of
  /// it, so this is the measure by which exits matter.
  Vector exit_time{};
  Number unit = 1;  // Of `time` and `end`.
  double lost = 0;  // Bounds the mass that was cut off.
};

struct Piece {
  double start;
  double length;
  Number unit;
};

/// As StepObserver, with steps counted from the start of the piece and the mass in its unit.
using PieceObserver =
    std::function<void(const Piece& piece, std::uint64_t k, const Vector& mass, double taken)>;

/// Throws SolverFailure if masses that are too small to resolve could come to matter.
Passage pass_forward(const SteppedChain& chain, const Vector& start, const Horizon& horizon,
                     Budget& budget, const PieceObserver& observe = {});

}  // namespace zerovar::detail
