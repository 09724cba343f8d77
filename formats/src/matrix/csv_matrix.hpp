// A matrix from CSV, as programs and spreadsheets write it.
#pragma once

#include <memory>

#include "matrix/written_matrix.hpp"

namespace zerovar::detail {

/// Skips titles, a header and row labels where they cannot be taken for entries.
WrittenMatrix read_csv_matrix(std::shared_ptr<const Source> source);

}  // namespace zerovar::detail
