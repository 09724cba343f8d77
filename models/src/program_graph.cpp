#include "program_graph.hpp"

#include <algorithm>
#include <numeric>

namespace zerovar::detail {

ProgramGraph::ProgramGraph(const Program& program, std::size_t variables)
    : nodes_(variables), last_written_(program.registers), arrays_(program.arrays) {
  std::iota(last_written_.begin(), last_written_.end(), 0);
  const auto add_node = [&](Register index) {
    nodes_.emplace_back();
    return last_written_[index] = static_cast<ValueId>(nodes_.size() - 1);
  };
  for (const auto& [index, value] : program.constants)
    constants_.emplace_back(add_node(index), value);
  for (Instruction instruction : program.instructions) {
    for (Register& operand : instruction.operands) operand = last_written_[operand];
    const ValueId id = add_node(instruction.result);
    nodes_[id].instruction = instruction;
    const auto [a, b, c] = instruction.operands;
    if (instruction.range && instruction.range->width() == 0) {
      nodes_[a].testers.emplace_back(instruction.range->low, id);
    } else {
      nodes_[a].readers.push_back(id);
    }
    if (b != a || instruction.range) nodes_[b].readers.push_back(id);
    if (c != a && c != b) nodes_[c].readers.push_back(id);
  }
  for (Node& node : nodes_) std::ranges::sort(node.testers);
}

inline double ProgramGraph::compute(const Instruction& instruction, const double* values) const {
  const double a = values[instruction.operands[0]];
  const double b = instruction.scale != 0 ? instruction.scale : values[instruction.operands[1]];
  if (instruction.range) return a >= instruction.range->low && a <= instruction.range->high ? b : 0;
  if (instruction.op == Op::lookup) return arrays_[instruction.array]->at(a);
  return detail::compute(instruction.op, {a, b, values[instruction.operands[2]]});
}

std::vector<double> ProgramGraph::values_in(std::span<const double> state) const {
  std::vector<double> values(size());
  std::ranges::copy(state, values.begin());
  for (const auto& [id, value] : constants_) values[id] = value;
  for (std::size_t id = 0; id < size(); ++id) {
    const Instruction& instruction = nodes_[id].instruction;
    if (instruction.op != Op::variable) values[id] = compute(instruction, values.data());
  }
  return values;
}

std::vector<double> ProgramGraph::costs_of_change(std::vector<double> costs) const {
  // A value that is reached in several ways counts several times, but never more than all do.
  const double all = std::accumulate(costs.begin(), costs.end(), 0.0);
  for (std::size_t id = size(); id-- > 0;) {
    const Node& node = nodes_[id];
    for (const ValueId reader : node.readers) costs[id] += costs[reader];
    double of_testers = 0;
    double points = 0;
    for (std::size_t i = 0; i < node.testers.size(); ++i) {
      of_testers += costs[node.testers[i].second];
      if (i == 0 || node.testers[i].first != node.testers[i - 1].first) points += 1;
    }
    // Only the tests for the old value and for the new one change.
    costs[id] = std::min(costs[id] + of_testers * 2 / std::max(points, 2.0), all);
  }
  return costs;
}

GraphUpdate::GraphUpdate(const ProgramGraph& graph)
    : graph_(&graph), stale_(graph.size() / 64 + 1), stale_words_(graph.size() / 4096 + 1) {}

void GraphUpdate::change(std::span<double> values, ValueId id, double value) {
  const ProgramGraph::Node& node = graph_->nodes_[id];
  for (const ValueId reader : node.readers) mark(reader);
  if (!node.testers.empty()) {
    for (const double point : {values[id], value}) {
      auto tester =
          std::ranges::lower_bound(node.testers, point, {}, &std::pair<double, ValueId>::first);
      for (; tester != node.testers.end() && tester->first == point; ++tester) mark(tester->second);
    }
  }
  values[id] = value;
  changed_.push_back(id);
}

std::span<const ValueId> GraphUpdate::finish(std::span<double> values) {
  // In rising order, so each is computed once, after its operands.
  for (std::size_t group = 0; group < stale_words_.size(); ++group) {
    while (stale_words_[group] != 0) {
      const std::size_t word = 64 * group + std::countr_zero(stale_words_[group]);
      while (stale_[word] != 0) {
        const auto id = static_cast<ValueId>(64 * word + std::countr_zero(stale_[word]));
        stale_[word] &= stale_[word] - 1;
        set(values, id, graph_->compute(graph_->nodes_[id].instruction, values.data()));
      }
      stale_words_[group] &= stale_words_[group] - 1;
    }
  }
  std::swap(changed_, reported_);
  changed_.clear();
  return reported_;
}

}  // namespace zerovar::detail
