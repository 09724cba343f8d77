// In queueing and reaction networks most moves add small constants to a few variables. With a
// move's constants packed into bit fields, a whole vector of lanes can make its moves at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "chain/compiled_chain.hpp"

namespace zerovar::detail {

inline constexpr std::int32_t kNoMove = -1;

struct ShiftTable {
  /// Put into the mantissa of `carrier`, the bits under `mask` count whole units, and the double
  /// that results is `zero` plus the shift. That takes fewer instructions than a conversion.
  struct Field {
    Register variable;
    std::uint64_t mask;
    double carrier;
    double zero;
  };
  struct Column {
    std::vector<Field> fields;
    std::vector<std::uint64_t> words;  // For kNoMove, and then for each move.
  };
  struct Limit {
    Register variable;
    double lowest;
    double highest;
  };

  std::vector<Column> columns;
  std::vector<Limit> limits;  // Of the variables that could leave their range.
  /// 1 for a move of another kind, which shifts nothing here. Indexed like the words, or empty.
  std::vector<std::uint8_t> is_left_out;
};

/// Nothing if moving lane by lane would be quicker.
std::optional<ShiftTable> make_shift_table(const CompiledChain& compiled);

/// Returns false, and changes nothing, if a variable would leave its range.
bool apply_shifts(const ShiftTable& table, const Lanes<std::int32_t>& moves, std::size_t count,
                  std::span<Lanes<double>> registers);

}  // namespace zerovar::detail
