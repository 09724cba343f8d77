// Expressions compiled to a straight-line program, each instruction of which runs over a block of
// states laid out by variable. Interpreting an instruction is then paid once for many states.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "expression/expression.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {

/// States in a block: enough to hide the interpreter, few enough to stay in the first-level cache.
inline constexpr std::size_t kLanes = 64;

/// One value for each state of a block.
template <class T>
struct alignas(64) Lanes : std::array<T, kLanes> {
  /// Without it, one lane of successive registers would fall into the same few sets of the cache.
  std::array<std::byte, 64> padding;
};

/// Calls `action` with each lane that has a bit. It goes from the top, so that a path that is moved
/// down to a free lane has had its turn.
template <class Action>
void for_each_lane(std::uint64_t bits, Action action) {
  while (bits != 0) {
    const auto lane = static_cast<std::size_t>(std::bit_width(bits) - 1);
    bits ^= std::uint64_t{1} << lane;
    action(lane);
  }
}

/// An index into a block's registers. Variable i is held in register i.
using Register = std::uint32_t;

struct Instruction {
  Op op;
  Register result;
  std::array<Register, 3> operands;
  std::uint32_t array = 0;  // Which of the program's arrays a lookup reads.
  /// If not 0, this constant is the middle operand of add_product. A fitted u has hundreds, and in
  /// registers of their own they would crowd the cache.
  double scale = 0;
  /// If set, a select gives its second operand where the first lies in this range, and else 0.
  /// The range is a point or a half-line.
  std::optional<Range> range{};
};

struct Program {
  std::size_t registers = 0;
  std::vector<std::pair<Register, double>> constants;
  std::vector<std::shared_ptr<const LookupArray>> arrays;
  std::vector<Instruction> instructions;
  std::vector<Register> outputs;  // Where each compiled expression ends up.
};

/// Computes equal parts of the expressions once, and reuses registers that are no longer needed.
Program compile(std::span<const Expression> expressions, std::size_t variables);

/// Of running the program for one state of a full block, in units of about a nanosecond.
double work_per_state(const Program& program);

/// Registers for `program`, with its constants in place.
std::vector<Lanes<double>> make_registers(const Program& program);

/// Runs the program on at least the first `lanes` states. Stale lanes may compute nonsense freely.
void run(const Program& program, std::span<Lanes<double>> registers, std::size_t lanes);

using Columns = std::vector<std::vector<double>>;
/// Each output's values. `points` holds `width` variables of each point in turn.
Columns tabulate(const Program& program, std::span<const double> points, std::size_t width);

}  // namespace zerovar::detail
