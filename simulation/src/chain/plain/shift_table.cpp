#include "chain/plain/shift_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace zerovar::detail {
namespace {

constexpr int kMantissaBits = 52;

bool is_regular(const Move& move) {
  return move.parts.empty() && std::ranges::all_of(move.writes, [](const Write& write) {
           return write.source == write.variable && std::abs(write.offset) <= kLargestSmallShift &&
                  write.limits.low == -kInfinity && write.limits.high == kInfinity;
         });
}

/// What the regular moves do to one variable.
struct Shifts {
  std::vector<double> by_move;
  double largest = 0;
  bool are_safe = true;
};

}  // namespace

std::optional<ShiftTable> make_shift_table(const CompiledChain& compiled) {
  constexpr std::size_t kMostVariables = 48;
  const std::vector<Variable>& variables = compiled.chain->variables;
  const std::vector<Move>& moves = compiled.moves;
  if (variables.size() > kMostVariables || std::ranges::none_of(moves, is_regular))
    return std::nullopt;

  ShiftTable table;
  std::vector<Shifts> shifts(variables.size(), {std::vector<double>(moves.size())});
  for (std::size_t move = 0; move < moves.size(); ++move) {
    if (!is_regular(moves[move])) continue;
    for (const Write& write : moves[move].writes) {
      auto& [by_move, largest, are_safe] = shifts[write.variable];
      by_move[move] = write.offset;
      largest = std::max(largest, std::abs(write.offset));
      are_safe = are_safe && write.is_safe;
    }
  }
  if (!std::ranges::all_of(moves, is_regular)) {
    table.is_left_out.push_back(0);
    for (const Move& move : moves) table.is_left_out.push_back(is_regular(move) ? 0 : 1);
  }

  int low_bit = kMantissaBits;
  for (Register variable = 0; variable < variables.size(); ++variable) {
    const auto& [by_move, largest, are_safe] = shifts[variable];
    if (largest == 0) continue;
    // A field holds the shift plus `largest`, and so is never negative.
    const auto bits = static_cast<int>(std::bit_width(static_cast<unsigned>(2 * largest)));
    if (low_bit + bits > kMantissaBits) {
      table.columns.push_back({{}, std::vector<std::uint64_t>(moves.size() + 1)});
      low_bit = 0;
    }
    const auto place = [&](double value) {
      return static_cast<std::uint64_t>(std::ldexp(value, low_bit));
    };
    const double carrier = std::ldexp(1, kMantissaBits - low_bit);
    auto& [fields, words] = table.columns.back();
    fields.push_back({variable, place(std::ldexp(1, bits) - 1), carrier, carrier + largest});
    words[0] |= place(largest);
    for (std::size_t move = 0; move < moves.size(); ++move)
      words[move + 1] |= place(largest + by_move[move]);
    if (!are_safe)
      table.limits.push_back({variable, variables[variable].lowest, variables[variable].highest});
    low_bit += bits;
  }
  return table;
}

}  // namespace zerovar::detail
