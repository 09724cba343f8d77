// The samples of one design, as they grow.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "diffusion/step_bias.hpp"
#include "sampler.hpp"

namespace zerovar::detail {

/// Paths that were still running when the deadline passed.
struct Unfinished {
  std::uint64_t count = 0;
  double longest = 0;  // In steps.
  /// Whether one has outlasted the finished paths by so much that it may never end. Otherwise the
  /// samples stop before the first of them, so that short paths are not favoured.
  bool is_stuck = false;
};

/// How many paths had each of Outcome's marks.
struct Marks {
  std::uint64_t reweighted = 0;
  std::uint64_t faded = 0;
  std::uint64_t run_away = 0;
};

class Series {
 public:
  Series(const Design& design, Run& run);

  /// Adds samples. Returns false if the deadline passed or a path took more than `work_per_path`.
  bool extend(std::uint64_t count, double work_per_path = kInfinity);

  [[nodiscard]] const Design& design() const { return sampler_.design(); }
  [[nodiscard]] const Tally& tally() const { return tally_; }
  /// Of the samples, or of the bare rewards behind them if that is worse.
  [[nodiscard]] Tail tail() const;
  /// Of the paths without the martingale, if they are watched.
  [[nodiscard]] const Tally* bare_rewards() const {
    return bare_rewards_.empty() ? nullptr : &bare_rewards_.front();
  }
  /// The reward of a path that was paid infinitely much, if there was one. It is not in the tally.
  [[nodiscard]] std::optional<double> infinite() const { return infinite_; }
  /// Whether the martingales show that their mean is not zero. Only a formula is watched.
  [[nodiscard]] bool is_off_centre() const;
  [[nodiscard]] const StepBias& step_bias() const { return step_bias_; }
  /// The mean of Outcome::slack, in the design's unit.
  [[nodiscard]] double slack() const {
    return slack_ / std::max<std::uint64_t>(tally_.count(), 1) / design().unit;
  }
  [[nodiscard]] const Marks& marks() const { return marks_; }
  [[nodiscard]] const Unfinished& unfinished() const { return unfinished_; }
  [[nodiscard]] const std::optional<std::vector<double>>& deadlock() const { return deadlock_; }
  [[nodiscard]] double steps() const { return steps_; }
  [[nodiscard]] double work() const { return work_; }

 private:
  Paths run_paths(std::size_t count, double work_per_path);
  /// Returns whether all were finished.
  bool add(std::span<const Outcome> outcomes);
  void count(const Outcome& outcome);
  [[nodiscard]] bool watches_martingale() const;
  void run_coarser(std::size_t count, double work_per_path);
  void add_partners(std::span<const Outcome> outcomes);
  void fit_unit(std::span<const Outcome> outcomes);

  Sampler sampler_;
  /// A weighted path says little about the length of a plain one, or whether that ever ends.
  std::optional<Sampler> plain_;
  std::optional<Sampler> coarser_;  // For a diffusion's step bias.
  Run* run_;
  Tally tally_;
  /// The noise of a martingale, or of a cycle's length, can pass for evidence while the reward
  /// itself has hardly been seen. So it is watched apart.
  std::vector<Tally> bare_rewards_;
  Tally martingales_;
  StepBias step_bias_;
  StepBias martingale_bias_;
  Number slack_ = 0;
  Marks marks_;
  std::optional<double> infinite_;
  Unfinished unfinished_;
  std::optional<std::vector<double>> deadlock_;
  double longest_finished_ = 0;
  double steps_ = 0;
  double work_ = 0;
};

}  // namespace zerovar::detail
