// Turns paths into samples.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "approximation_data.hpp"
#include "diffusion/pace.hpp"
#include "paths/batch.hpp"
#include "run.hpp"
#include "statistics/tally.hpp"

namespace zerovar::detail {

constexpr bool needs_u(Method method) {
  return method == Method::control || method == Method::importance;
}

/// How paths are run.
struct Design {
  std::shared_ptr<const Experiment> experiment;
  Method method = Method::plain;
  const ApproximationData* u = nullptr;  // A plain design with a u starts from its exits.
  double coefficient = 1;                // Of the control.
  Number unit = 1;                       // Of the samples.
  Pace pace{};
  double second_coefficient = 0;

  /// Whether paths start from the exits of u's table.
  [[nodiscard]] bool uses_exits() const {
    return u != nullptr && u->exits && experiment->kind() != Experiment::Kind::window;
  }
  [[nodiscard]] bool has_grid() const { return u != nullptr && u->has_grid(); }
  /// Whether something with the mean 0 is taken off each reward.
  [[nodiscard]] bool has_controls() const {
    return method == Method::control ||
           (method > Method::maximum && method <= Method::ladder_controls &&
            method != Method::ladder);
  }
  /// Whether each sample lies in the range of the answer itself.
  [[nodiscard]] bool is_bare() const {
    return method == Method::plain || method == Method::maximum;
  }
  /// How the answer is made from the mean of the samples.
  [[nodiscard]] ExitSplit split() const {
    return (uses_exits() ? u->split : ExitSplit{}).in_units(unit);
  }
  /// For a cycle the companion is its length, and for a window the average over the short window.
  [[nodiscard]] Sample sample(const Outcome& outcome) const;
  /// For a diffusion: the value of the sample, and as its companion that of the partner's.
  [[nodiscard]] Sample with_partner(const Outcome& outcome) const {
    return {sample(outcome).value,
            sample({outcome.partner_reward, outcome.partner_martingale}).value};
  }
  /// A unit in which these paths' samples fit a double. It is the present one if that will do, and
  /// no smaller unless `may_shrink`.
  [[nodiscard]] Number unit_for(std::span<const Outcome> outcomes, bool may_shrink) const;
};

/// A first value for a ratio of cycles, so that the tally can watch the tail that matters.
double rough_ratio(const ExitSplit& split, std::span<const Sample> samples);

/// Runs the paths of one stream in order.
class Sampler {
 public:
  Sampler(Design design, Run& run);

  [[nodiscard]] const Design& design() const { return design_; }
  void set_unit(Number unit) { design_.unit = unit; }

  /// The weights of their exits are multiplied in. Some are unfinished if the deadline passes, or
  /// one takes more than `work_per_path`.
  Paths next(std::size_t count, double work_per_path = kInfinity);

 private:
  Design design_;
  Run* run_;
  Stream stream_;
  std::function<void(Batch&)> runner_;
  std::uint64_t done_ = 0;
  double work_ = 0;
};

}  // namespace zerovar::detail
