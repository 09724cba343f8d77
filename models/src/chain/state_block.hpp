// The one successor generator, which serves solvers and simulators alike.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "chain/compiled_chain.hpp"

namespace zerovar::detail {

/// Every jump from one state. There is at least one: a state in which nothing can fire is given a
/// loop of rate 1. In discrete time the rates are probabilities.
struct Successors {
  std::vector<double> rates;
  std::vector<Word> states;  // Packed, one after another.
  std::size_t words = 1;
  double total = 0;
  bool is_deadlock = false;

  [[nodiscard]] std::size_t size() const { return rates.size(); }
  [[nodiscard]] PackedState state(std::size_t i) const { return {&states[i * words], words}; }
};

/// Synchronisation gives a state more jumps than can be listed. Plain simulation does not mind.
class TooManySuccessors : public InputError {
 public:
  using InputError::InputError;
};

/// Up to kLanes states of a chain and what its program computes from them. One for each thread.
class StateBlock {
 public:
  explicit StateBlock(const CompiledChain& compiled);

  void load(std::size_t lane, PackedState state);
  /// The same, but quicker, for a block whose states change through this function alone.
  void reload(std::size_t lane, PackedState state);
  void evaluate(std::size_t lanes) { run(compiled_->program, registers_, lanes); }

  [[nodiscard]] const CompiledChain& compiled() const { return *compiled_; }
  [[nodiscard]] std::span<Lanes<double>> registers() { return registers_; }
  [[nodiscard]] double value(std::size_t variable, std::size_t lane) const {
    return registers_[variable][lane];
  }
  [[nodiscard]] std::vector<double> values(std::size_t lane) const;

  // The rest read what evaluate() computed.
  [[nodiscard]] double observed(std::size_t index, std::size_t lane) const {
    return registers_[compiled_->observed[index]][lane];
  }
  [[nodiscard]] double weight(const CompiledBranch& branch, std::size_t lane) const {
    return branch.scale * registers_[branch.weight][lane];
  }
  /// The part's branches that have a weight. The list lasts until the next call.
  [[nodiscard]] std::span<const MovePart::Enabled> enabled(const MovePart& part,
                                                           std::size_t lane) const {
    if (!part.key) return list_enabled(part, lane);
    return part
        .enabled[static_cast<std::size_t>(static_cast<std::int32_t>(registers_[*part.key][lane]))];
  }
  /// The summed weight of the moves. Throws InputError if the chain's weights are faulty there.
  [[nodiscard]] double total_weight(std::size_t lane) const;
  /// Whether no jump changes the state.
  [[nodiscard]] bool is_absorbing(std::size_t lane) const;
  /// `state` is the one in `lane`. Throws InputError if the chain is faulty there. The result
  /// lasts until the next call.
  const Successors& successors(std::size_t lane, PackedState state);

 private:
  void check_weights(std::size_t lane, double total, double least) const;
  void add_jumps(const Move& move, std::size_t lane, PackedState state);
  std::span<const MovePart::Enabled> list_enabled(const MovePart& part, std::size_t lane) const;
  void branch_out(const MovePart& part, std::size_t first, std::size_t lane);
  void write(std::span<const Write> writes, std::size_t jump, std::size_t lane);

  const CompiledChain* compiled_;
  std::vector<Lanes<double>> registers_;
  std::vector<Word> loaded_;  // By lane, for reload().
  std::vector<const Move*> enabled_;
  mutable std::vector<MovePart::Enabled> branches_;  // Just workspace.
  Successors successors_;
};

}  // namespace zerovar::detail
