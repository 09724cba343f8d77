// What the length of a diffusion's steps does to a mean, by the difference of paths from their
// partners. It is taken to be in proportion to a power of the step (Talay and Tubaro 1990).
#pragma once

#include <span>

#include "diffusion/pace.hpp"
#include "expression/range.hpp"
#include "statistics/tally.hpp"

namespace zerovar::detail {

class StepBias {
 public:
  explicit StepBias(const Pace& pace);

  /// Each with its partner's value as the companion.
  void add(std::span<const Sample> pairs);
  /// The same for steps as long as the partners'. Terms of the first and the second order can
  /// cancel between two lengths, but not between three.
  void add_coarser(std::span<const Sample> pairs);

  [[nodiscard]] bool is_watched() const { return factor_ != 0; }
  [[nodiscard]] double mean() const;
  /// The size that noise cannot explain.
  [[nodiscard]] double proven() const;
  /// Whether paths and their partners differ by far more than the samples do.
  [[nodiscard]] bool is_noisy() const;
  /// An interval around the mean of the samples that holds the mean without steps. In case the bias
  /// falls more slowly than it is taken to, it takes in twice the proven bias more, or up to eight
  /// times as far as there is `room`.
  [[nodiscard]] Range margin(double confidence, double room = 0) const;

 private:
  void add_to(Tally& tally, std::span<const Sample> pairs) const;

  double factor_;
  double growth_;  // Of the bias, from a path to a coarser partner.
  // Of the samples less their biases, and of the biases.
  Tally tally_;
  Tally coarser_;
};

}  // namespace zerovar::detail
