#include "paths/shift_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace zerovar::detail {
namespace {

constexpr int kMantissaBits = 52;

/// The largest shift, if every move is made of shifts alone.
std::optional<double> largest_shift(const CompiledChain& compiled) {
  double largest = 1;
  for (const Move& move : compiled.moves) {
    if (!move.parts.empty()) return std::nullopt;
    for (const Write& write : move.writes) {
      if (write.source != write.variable) return std::nullopt;
      largest = std::max(largest, std::abs(write.offset));
    }
  }
  return largest;
}

/// No path lives for the 2^45 steps that an unbounded variable would need.
bool can_leave_range(const Variable& variable) {
  return variable.lowest > -kLargestInteger || variable.highest < kLargestInteger ||
         std::abs(variable.start) > kLargestInteger / 2;
}

}  // namespace

std::optional<ShiftTable> make_shift_table(const CompiledChain& compiled) {
  constexpr std::size_t kMostVariables = 48;
  constexpr double kLargestShift = 127;
  const std::vector<Variable>& variables = compiled.chain->variables;
  const std::optional<double> largest = largest_shift(compiled);
  if (!largest || *largest > kLargestShift || variables.size() > kMostVariables)
    return std::nullopt;

  // A field holds the shift plus `largest`, and so is never negative.
  const auto bits = static_cast<int>(std::bit_width(static_cast<unsigned>(2 * *largest)));
  ShiftTable table;
  int low_bit = kMantissaBits;
  for (Register variable = 0; variable < variables.size(); ++variable, low_bit += bits) {
    if (low_bit + bits > kMantissaBits) {
      table.columns.push_back({{}, std::vector<std::uint64_t>(compiled.moves.size() + 1)});
      low_bit = 0;
    }
    const auto place = [&](double value) {
      return static_cast<std::uint64_t>(std::ldexp(value, low_bit));
    };
    const double carrier = std::ldexp(1, kMantissaBits - low_bit);
    auto& [fields, words] = table.columns.back();
    fields.push_back({variable, place(std::ldexp(1, bits) - 1), carrier, carrier + *largest});
    words[0] |= place(*largest);
    for (std::size_t move = 0; move < compiled.moves.size(); ++move) {
      const std::vector<Write>& writes = compiled.moves[move].writes;
      const auto write = std::ranges::find(writes, variable, &Write::variable);
      words[move + 1] |= place(*largest + (write != writes.end() ? write->offset : 0));
    }
    if (can_leave_range(variables[variable])) {
      table.limits.push_back({variable, variables[variable].lowest, variables[variable].highest});
    }
  }
  return table;
}

}  // namespace zerovar::detail
