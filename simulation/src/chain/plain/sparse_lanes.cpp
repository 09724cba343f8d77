#include "chain/plain/sparse_lanes.hpp"

#include <bit>
#include <limits>
#include <utility>

#include "chain/plain/shift_table.hpp"

namespace zerovar::detail {

SparseLanes::SparseLanes(const SparseChain& sparse, StateBlock& block)
    : sparse_(&sparse),
      block_(&block),
      leaves_(std::bit_ceil(sparse.written.size())),
      update_(sparse.graph) {
  for (const Move& move : block.compiled().moves) scales_.push_back(move.scale);
  const std::vector<double> values = sparse.graph.values_in(start_state(*block.compiled().chain));
  for (std::size_t lane = 0; lane < kSparseLanes; ++lane) {
    lanes_[lane] = {values, std::vector<double>(2 * leaves_)};
    for (ValueId id = 0; id < values.size(); ++id) publish(lane, id);
  }
}

inline void SparseLanes::publish(std::size_t lane, ValueId id) {
  const double value = lanes_[lane].values[id];
  if (const Register output = sparse_->outputs[id]; output != 0)
    block_->registers()[output][lane] = value;
  double* sums = lanes_[lane].sums.data();
  for (const std::uint32_t move : sparse_->moves[id]) {
    double sum = value >= 0 ? scales_[move] * value : std::numeric_limits<double>::quiet_NaN();
    for (std::size_t node = leaves_ + move; node > 0; node /= 2) {
      sums[node] = sum;
      sum += sums[node ^ 1U];
    }
  }
}

void SparseLanes::evaluate(const Lanes<std::int32_t>& moves, std::size_t count) {
  const auto own_variables = static_cast<ValueId>(block_->compiled().chain->variables.size());
  for (std::size_t lane = 0; lane < count; ++lane) {
    const std::span<double> values = lanes_[lane].values;
    const auto look_at = [&](ValueId variable) {
      update_.set(values, variable, block_->value(variable, lane));
    };
    const bool is_placed = std::exchange(lanes_[lane].is_placed, false);
    for (ValueId variable = is_placed ? 0 : own_variables; variable < sparse_->variables;
         ++variable)
      look_at(variable);
    if (!is_placed && moves[lane] != kNoMove) {
      for (const ValueId variable : sparse_->written[moves[lane]]) look_at(variable);
    }
    for (const ValueId id : update_.finish(values)) publish(lane, id);
  }
}

void SparseLanes::choose(Lanes<double>& choices, Lanes<double>& totals) const {
  std::array<std::size_t, kSparseLanes> nodes{};
  for (std::size_t lane = 0; lane < kSparseLanes; ++lane) {
    nodes[lane] = 1;
    totals[lane] = lanes_[lane].sums[1];
    choices[lane] *= totals[lane];
  }
  // The lanes go down together and without branches, so that their loads overlap.
  for (std::size_t level = 1; level < leaves_; level *= 2) {
    for (std::size_t lane = 0; lane < kSparseLanes; ++lane) {
      const double* parts = &lanes_[lane].sums[2 * nodes[lane]];
      // Rounding must not lead to a move without weight.
      const unsigned goes_right = (choices[lane] >= parts[0] ? 1U : 0U) & (parts[1] > 0 ? 1U : 0U);
      choices[lane] -= parts[0] * goes_right;
      nodes[lane] = 2 * nodes[lane] + goes_right;
    }
  }
  for (std::size_t lane = 0; lane < kSparseLanes; ++lane)
    choices[lane] = static_cast<double>(nodes[lane] - leaves_);
}

}  // namespace zerovar::detail
