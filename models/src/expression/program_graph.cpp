#include "expression/program_graph.hpp"

#include <algorithm>
#include <cmath>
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
  std::vector<std::vector<ValueId>> readers(size() + program.instructions.size());
  std::vector<std::vector<Tester>> testers(readers.size());
  for (Instruction instruction : program.instructions) {
    for (Register& operand : instruction.operands) operand = last_written_[operand];
    const ValueId id = add_node(instruction.result);
    nodes_[id] = node_of(instruction);
    const auto [a, b, c] = instruction.operands;
    if (instruction.range && instruction.range->width() == 0) {
      testers[a].emplace_back(instruction.range->low, id);
    } else {
      readers[a].push_back(id);
    }
    if (b != a || instruction.range) readers[b].push_back(id);
    if (c != a && c != b) readers[c].push_back(id);
  }
  for (std::vector<Tester>& list : testers) std::ranges::sort(list);
  readers_ = PackedLists{readers};
  testers_ = PackedLists{testers};
}

ProgramGraph::Node ProgramGraph::node_of(const Instruction& instruction) {
  Node node{instruction.op, instruction.scale != 0, 0, instruction.operands, instruction.scale};
  if (node.op == Op::lookup) node.operands[2] = instruction.array;
  if (const auto& range = instruction.range) {
    node.has_constant = true;
    if (range->width() > 0) node.side = std::isinf(range->low) ? -1 : 1;
    node.constant = node.side < 0 ? range->high : range->low;
  }
  return node;
}

inline double ProgramGraph::compute(const Node& node, const double* values) const {
  const double a = values[node.operands[0]];
  const double b = values[node.operands[1]];
  if (node.op == Op::select && node.has_constant) {
    const std::array<double, 2> results{0, b};  // A branch could not be predicted.
    const unsigned holds =
        (a == node.constant ? 1U : 0U) | (node.side * (a - node.constant) > 0 ? 1U : 0U);
    return results[holds];
  }
  if (node.op == Op::lookup) return arrays_[node.operands[2]]->at(a);
  return detail::compute(node.op,
                         {a, node.has_constant ? node.constant : b, values[node.operands[2]]});
}

std::vector<double> ProgramGraph::values_in(std::span<const double> state) const {
  std::vector<double> values(size());
  std::ranges::copy(state, values.begin());
  for (const auto& [id, value] : constants_) values[id] = value;
  for (std::size_t id = 0; id < size(); ++id) {
    if (nodes_[id].op != Op::variable) values[id] = compute(nodes_[id], values.data());
  }
  return values;
}

std::vector<double> ProgramGraph::costs_of_change(std::vector<double> costs) const {
  // A value that is reached in several ways counts several times, but never more than all do.
  const double all = std::accumulate(costs.begin(), costs.end(), 0.0);
  for (std::size_t id = size(); id-- > 0;) {
    const std::span<const Tester> testers = testers_[id];
    for (const ValueId reader : readers_[id]) costs[id] += costs[reader];
    double of_testers = 0;
    double points = 0;
    for (std::size_t i = 0; i < testers.size(); ++i) {
      of_testers += costs[testers[i].second];
      if (i == 0 || testers[i].first != testers[i - 1].first) points += 1;
    }
    // Only the tests for the old value and for the new one change.
    costs[id] = std::min(costs[id] + of_testers * 2 / std::max(points, 2.0), all);
  }
  return costs;
}

GraphUpdate::GraphUpdate(const ProgramGraph& graph)
    : graph_(&graph), stale_(graph.size() / 64 + 1), stale_words_(graph.size() / 4096 + 1) {}

void GraphUpdate::mark_testers(std::span<const ProgramGraph::Tester> testers, double point) {
  // A binary search without branches.
  const ProgramGraph::Tester* tester = testers.data();
  for (std::size_t count = testers.size(); count > 1; count -= count / 2)
    tester += static_cast<std::size_t>(tester[count / 2 - 1].first < point) * (count / 2);
  for (; tester != testers.data() + testers.size() && tester->first == point; ++tester)
    mark(tester->second);
}

void GraphUpdate::change(std::span<double> values, ValueId id, double value) {
  for (const ValueId reader : graph_->readers_[id]) mark(reader);
  if (const auto testers = graph_->testers_[id]; !testers.empty()) {
    mark_testers(testers, values[id]);
    mark_testers(testers, value);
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
        set(values, id, graph_->compute(graph_->nodes_[id], values.data()));
      }
      stale_words_[group] &= stale_words_[group] - 1;
    }
  }
  std::swap(changed_, reported_);
  changed_.clear();
  return reported_;
}

}  // namespace zerovar::detail
