// The Matrix Market exchange format, sparse and dense.
#pragma once

#include <memory>
#include <string_view>

#include "matrix/written_matrix.hpp"

namespace zerovar::detail {

bool has_matrix_market_banner(std::string_view text);

WrittenMatrix read_matrix_market(std::shared_ptr<const Source> source);

}  // namespace zerovar::detail
