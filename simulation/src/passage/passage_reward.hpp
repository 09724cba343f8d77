// Zazanis's two estimators of a passage time. A path from the start to the target is at the start Q
// times. The simple estimator times the passage from the first visit alone, and the overlapping one
// from each of them, which makes it a ratio.
#pragma once

#include <span>
#include <vector>

#include "expression/program.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

/// For one thread.
class PassageReward {
 public:
  PassageReward(const Question& question, std::size_t variables);

  /// `reward` is the sum over the visits, `elapsed` is Q and `earlier_reward` is the first visit's
  /// part. `end` is infinite if the target is never reached.
  Outcome of(std::span<const double> visits, double end, std::span<const double> arrival);

 private:
  Place place_;
  double never_ending_;
  Program program_;
  std::vector<Lanes<double>> registers_;
};

/// The variance of the overlapping estimator over that of the simple one, for as many passages.
/// Nothing if these show none.
std::optional<double> overlap_ratio(const ProblemData& problem, std::span<const Outcome> passages);

}  // namespace zerovar::detail
