#include "built_chain.hpp"

#include <fmt/core.h>

#include "limits.hpp"

namespace zerovar::detail {

void check_variable_count(std::size_t count, const Place& place) {
  if (count <= kMostVariables) return;
  throw error_at(place, fmt::format("the model has more than {} variables", kMostVariables));
}

void check_command_count(std::size_t count, const Place& place) {
  if (count <= kMostCommands) return;
  throw error_at(place, fmt::format("the model has more than {} commands", kMostCommands));
}

void start_at(Variable& variable, double start, const Place& place) {
  variable.start = start;
  if (variable.admits(start)) return;
  throw error_at(place, fmt::format("'{}' starts at {}, outside its range [{}..{}]", variable.name,
                                    start, variable.lowest, variable.highest));
}

}  // namespace zerovar::detail
