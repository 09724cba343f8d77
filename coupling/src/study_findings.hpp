// What follows from the rows of a study, once all are measured.
#pragma once

#include <zerovar/coupling/study.hpp>

namespace zerovar::detail {

/// The solver's error in each row, the ratios to plain, the slopes and the recommendation.
void add_findings(Study& study);

}  // namespace zerovar::detail
