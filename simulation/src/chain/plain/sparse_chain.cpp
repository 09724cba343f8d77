#include "chain/plain/sparse_chain.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace zerovar::detail {
namespace {

constexpr double kWorkPerSparseStep = 30;
constexpr double kWorkPerChangedValue = 3;

std::vector<ValueId> variables_written(const Move& move) {
  std::set<ValueId> variables;
  for (const Write& write : move.writes) variables.insert(write.variable);
  for (const auto& part : move.parts) {
    for (const CompiledBranch& branch : part.branches) {
      for (const Write& write : branch.writes) variables.insert(write.variable);
    }
  }
  return {variables.begin(), variables.end()};
}

/// Of a step, if all moves are equally likely.
double mean_work(const SparseChain& sparse) {
  const auto moves = static_cast<double>(sparse.written.size());
  const double work_in_tree = std::log2(moves) / 2;
  std::vector<double> costs(sparse.graph.size());
  for (std::size_t id = 0; id < costs.size(); ++id)
    costs[id] = kWorkPerChangedValue + work_in_tree * static_cast<double>(sparse.moves[id].size());
  costs = sparse.graph.costs_of_change(std::move(costs));
  double work = kWorkPerSparseStep;
  for (std::size_t move = 0; move < sparse.written.size(); ++move) {
    for (const ValueId variable : sparse.written[move]) work += costs[variable] / moves;
  }
  return work;
}

}  // namespace

std::shared_ptr<const SparseChain> SparseChain::if_quicker(const CompiledChain& compiled,
                                                           std::size_t extra_variables,
                                                           double dense_work) {
  if (dense_work < kWorkPerSparseStep || compiled.moves.empty()) return nullptr;
  const std::size_t variables = compiled.chain->variables.size() + extra_variables;
  auto sparse =
      std::make_shared<SparseChain>(SparseChain{{compiled.program, variables}, variables});
  const ProgramGraph& graph = sparse->graph;
  sparse->outputs.resize(graph.size());
  for (const Register output : compiled.program.outputs) {
    if (output >= variables) sparse->outputs[graph.value_in(output)] = output;
  }
  std::vector<std::vector<std::uint32_t>> moves(graph.size());
  std::vector<std::vector<ValueId>> written(compiled.moves.size());
  for (std::uint32_t index = 0; index < compiled.moves.size(); ++index) {
    moves[graph.value_in(compiled.moves[index].weight)].push_back(index);
    written[index] = variables_written(compiled.moves[index]);
  }
  sparse->moves = PackedLists{moves};
  sparse->written = PackedLists{written};
  sparse->work_per_step = mean_work(*sparse);
  return sparse->work_per_step < dense_work ? sparse : nullptr;
}

}  // namespace zerovar::detail
