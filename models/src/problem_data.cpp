#include "problem_data.hpp"

#include <fmt/core.h>

#include <cmath>

#include <zerovar/models/input_error.hpp>

namespace zerovar::detail {

void check_states(const ProblemData& problem, std::span<const double> values) {
  const std::span<const Variable> variables = problem.variables();
  const std::size_t width = variables.size();
  if (width == 0) throw InputError{"this model has no variables at which to evaluate u"};
  if (values.size() % width != 0)
    throw InputError{fmt::format("each state needs a value for all {} variables", width)};
  for (std::size_t first = 0; first < values.size(); first += width) {
    const std::span<const double> written = values.subspan(first, width);
    const std::vector<double> state = problem.diffusion
                                          ? as_stepped(*problem.diffusion, written)
                                          : std::vector(written.begin(), written.end());
    for (std::size_t i = 0; i < width; ++i) {
      const bool is_valid = std::isfinite(state[i]) && variables[i].admits(state[i]) &&
                            (!problem.chain || state[i] == std::floor(state[i]));
      if (!is_valid)
        throw InputError{fmt::format("'{}' cannot be {}", variables[i].name, written[i])};
    }
  }
}

}  // namespace zerovar::detail
