// What is earned along one way to the reward. Each way learns from paths of its own, so that one
// which is underrated at first is not crowded out by the others.
#pragma once

#include <optional>
#include <vector>

#include "aggregation/correction.hpp"
#include "aggregation/exploration.hpp"

namespace zerovar::detail {

class Way {
 public:
  /// `share` of each reward is this way's. `ground` must outlive it.
  Way(const Ground& ground, Expression distance, const Expression& share);

  /// With about this many lumps. If it is stopped, another call goes on from there.
  void refine(std::size_t lumps, Pilot& pilot, Budget& budget);

  [[nodiscard]] Expression u() const { return correction_ ? correction_->u() : lumped_u_; }
  /// At the start. In the long run, of a cycle.
  [[nodiscard]] double value() const;
  [[nodiscard]] std::size_t unknowns() const;
  /// Whether the lumps leave no variable out.
  [[nodiscard]] bool is_whole() const { return lumping_.left_out.empty(); }

  /// In the long run, as the lumps have it.
  struct TimeToHome {
    double of_cycle = 0;
    Expression by_state{};
  };
  [[nodiscard]] TimeToHome time_to_home(Budget& budget) const;

 private:
  [[nodiscard]] Lumping lumping_for(std::size_t lumps) const;
  void solve(std::size_t lumps, Budget& budget);
  void correct(std::size_t lumps, Pilot& pilot, Budget& budget);
  [[nodiscard]] Visits steered_visits(std::size_t lumps, bool are_free, Pilot& pilot,
                                      Budget& budget) const;

  const Ground* ground_;
  Expression distance_;
  LumpedQuestion question_;
  double longest_path_ = 0;     // A free one that takes more steps is lost.
  std::vector<Visits> pilots_;  // The first alone, or the last two of the steered ones.
  bool is_steered_ = false;
  Lumping lumping_{0, 0, 0, 0};
  std::optional<LumpedChain> lumped_;
  Expression lumped_u_;
  std::optional<Correction> correction_;
  std::optional<Correction> earlier_;  // To go back to, if the last step has led paths astray.
  int free_rounds_ = 0;
  std::size_t refined_to_ = 0;
};

}  // namespace zerovar::detail
