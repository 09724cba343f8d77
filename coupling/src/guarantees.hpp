#pragma once

#include <optional>
#include <string>

#include <zerovar/coupling/solve.hpp>

#include "theory/predictor.hpp"

namespace zerovar::detail {

/// A message without its place and its quotation of the source.
std::string cause_of(const InputError& error, const Question& question);

/// Fills in the completion of an importance sampler, where that applies.
/// Returns a warning if its paths may not end.
std::optional<std::string> check_completion(Guarantee& guarantee, const Design& design,
                                            Predictor& predictor, Budget& budget);

/// One for each method. The control has the coefficient 1, and the long run goes by cycles.
void add_guarantees(Solution& solution, const ApproximationData& u, Run& run);

}  // namespace zerovar::detail
