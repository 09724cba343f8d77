// A program as a graph of values, to bring one state's results up to date when few of its variables
// have changed (as Gibson and Bruck 2000 do for reactions).
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "expression/packed_lists.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

/// A variable's is its own number, and an instruction's is above those of its operands.
using ValueId = std::uint32_t;

class ProgramGraph {
 public:
  ProgramGraph(const Program& program, std::size_t variables);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  /// What the register holds when the program has run.
  [[nodiscard]] ValueId value_in(Register index) const { return last_written_[index]; }
  /// All the values in a state.
  [[nodiscard]] std::vector<double> values_in(std::span<const double> state) const;
  /// For each value, the sum of `costs` over all that a change in it can reach, itself included.
  [[nodiscard]] std::vector<double> costs_of_change(std::vector<double> costs) const;

 private:
  friend class GraphUpdate;

  /// An instruction in brief, whose operands are values.
  struct Node {
    Op op = Op::variable;
    bool has_constant = false;
    std::int8_t side = 0;  // Of the constant on which a select's range lies; 0 for a point.
    std::array<ValueId, 3> operands{};  // The last of a lookup is its array.
    double constant = 0;                // The scale of an add_product, or the end of that range.
  };
  using Tester = std::pair<double, ValueId>;

  static Node node_of(const Instruction& instruction);
  [[nodiscard]] double compute(const Node& node, const double* values) const;

  std::vector<Node> nodes_;
  PackedLists<ValueId> readers_;
  /// Those that only test a value for one point, by that point. A model may have a command for
  /// each.
  PackedLists<Tester> testers_;
  std::vector<ValueId> last_written_;
  std::vector<std::pair<ValueId, double>> constants_;
  std::vector<std::shared_ptr<const LookupArray>> arrays_;
};

/// Carries changes through a graph. One for each thread.
class GraphUpdate {
 public:
  explicit GraphUpdate(const ProgramGraph& graph);

  /// Gives a variable a new value. `values` stay the same until finish().
  void set(std::span<double> values, ValueId variable, double value) {
    if (std::bit_cast<std::uint64_t>(values[variable]) != std::bit_cast<std::uint64_t>(value))
      change(values, variable, value);
  }
  /// Updates the rest. Returns all that have changed, which lasts until the next call.
  std::span<const ValueId> finish(std::span<double> values);

 private:
  void change(std::span<double> values, ValueId id, double value);
  void mark_testers(std::span<const ProgramGraph::Tester> testers, double point);
  void mark(ValueId id) {
    stale_[id / 64] |= std::uint64_t{1} << (id % 64);
    stale_words_[id / 4096] |= std::uint64_t{1} << (id / 64 % 64);
  }

  const ProgramGraph* graph_;
  std::vector<std::uint64_t> stale_;        // A bit for each value.
  std::vector<std::uint64_t> stale_words_;  // A bit for each word of those.
  std::vector<ValueId> changed_;
  std::vector<ValueId> reported_;
};

}  // namespace zerovar::detail
