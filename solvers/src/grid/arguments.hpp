// The few functions of a diffusion's state on which a grid is laid.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "problem_data.hpp"

namespace zerovar::detail {

inline constexpr std::size_t kMostAxes = 3;

/// The rewards, the stop set and the discount.
std::vector<Expression> formulas_of(const ProblemData& problem);

/// The variables that the question reads, and those on which their equations depend.
std::vector<Expression> relevant_variables(const ProblemData& problem);

/// The innermost smooth functions through which the question reads the state, such as the sum in a
/// call on a basket.
std::vector<Expression> payoff_arguments(const ProblemData& problem);

/// Gives formulas that are written alike the same number.
class Shapes {
 public:
  std::size_t of(const Expression& expression);

 private:
  std::map<const void*, std::pair<Expression, std::size_t>> seen_;
  std::map<std::tuple<Op, double, std::vector<std::size_t>>, std::size_t> numbers_;
};

}  // namespace zerovar::detail
