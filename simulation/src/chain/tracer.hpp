// Follows paths of a chain jump by jump, for those who need to see every state and its time.
#pragma once

#include <cmath>
#include <vector>

#include "chain/state_block.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

class Tracer {
 public:
  explicit Tracer(const CompiledChain& compiled)
      : block_(compiled), start_(compiled.codec.pack(start_state(*compiled.chain))) {}

  void start(std::size_t lane, Draws draws) {
    lanes_[lane] = {start_, draws};
    block_.reload(lane, start_);
  }
  void place(std::size_t lane, std::span<const double> state) {
    lanes_[lane].state = block_.compiled().codec.pack(state);
    block_.reload(lane, lanes_[lane].state);
  }
  /// Before any of the next four.
  void evaluate(std::size_t lanes) { block_.evaluate(lanes); }

  [[nodiscard]] const StateBlock& block() const { return block_; }
  [[nodiscard]] bool is_at_start(std::size_t lane) const { return lanes_[lane].state == start_; }
  [[nodiscard]] bool is_absorbed(std::size_t lane) const { return block_.is_absorbing(lane); }

  /// Returns the time until the jump.
  double jump(std::size_t lane) {
    Lane& path = lanes_[lane];
    const Successors& next = block_.successors(lane, path.state);
    const auto [choice, wait] = path.draws.next();
    const std::size_t chosen =
        choose(next.size(), [&](std::size_t i) { return next.rates[i]; }, choice * next.total);
    std::ranges::copy(next.state(chosen), path.state.begin());
    block_.reload(lane, path.state);
    return block_.compiled().chain->time == Time::discrete ? 1 : -std::log1p(-wait) / next.total;
  }

 private:
  struct Lane {
    std::vector<Word> state;
    Draws draws;
  };

  StateBlock block_;
  std::vector<Word> start_;
  std::array<Lane, kLanes> lanes_;
};

}  // namespace zerovar::detail
