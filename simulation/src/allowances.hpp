// What samples show, and what an interval has to allow for beside it. Every double counts the
// design's unit.
#pragma once

#include <optional>

#include "series.hpp"

namespace zerovar::detail {

struct Spread {
  double estimate;
  double deviation;  // Of one sample, as it enters the estimate.
  double time;       // That a sample stands for.
};

Range question_range(const Design& design);

Spread spread_of(const Design& design, const Tally& tally);

/// A bound on what the solver's rounding, and the estimate's own, can have done to it.
Range numerical_margin(const Series& series, double estimate);

/// How far the estimate would move if the samples were all replaced by an extreme one. Unbounded
/// where weights or the lengths of cycles have no known limit.
Range reach_of_unseen(const Design& design, const Tally& tally);

/// A fit can be exact wherever the paths went and wrong in states that they missed, and plain paths
/// can be much alike but for a rare one. No spread shows that. This is how far such a path is taken
/// to stray: under the control as far as plain ones do, and else by about the answer itself. It is
/// 0 where the samples give no such scale.
double reach_of_strays(const Series& series, double estimate);

/// Samples only correct the solver's value. So what they have not seen is taken to be no more than
/// the whole correction, by the solver's own estimate, where that is small enough to be of use.
std::optional<double> error_of_a_fit(const Design& design, const Goal& goal, double estimate);

}  // namespace zerovar::detail
