// u as the simulators see it, state by state, with what it leaves over in each state's equation.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "approximation_data.hpp"

namespace zerovar::detail {

/// At time 0.
struct Residual {
  std::vector<double> state;
  Number u;
  Number residual;
  double relative;  // To the sum of the sizes of the equation's terms.
};

/// For a table, its states and their neighbours, evenly thinned. For a formula, the states nearest
/// to the start. The start comes first, and a state in which anything is faulty is left out.
std::vector<Residual> list_residuals(const ApproximationData& u, std::size_t most);

/// u alone, in valid states of a chain that follow one another.
std::vector<std::optional<Number>> values_of_chain(const ApproximationData& u,
                                                   std::span<const double> states);

}  // namespace zerovar::detail
