// From a matrix of probabilities or rates to a Chain.
#pragma once

#include "matrix/written_matrix.hpp"
#include "prism/build_chain.hpp"

namespace zerovar::detail {

/// A chain in the one variable x, from 0. Throws InputError if the matrix is not that of a chain.
BuiltChain build_matrix_chain(WrittenMatrix matrix, Time time);

}  // namespace zerovar::detail
