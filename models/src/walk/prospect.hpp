// Where a walk's answer comes from, by rough estimates of the chance to get from here to there. It
// tells how far a solver has to look, and whether the answer is finite at all.
#pragma once

#include <string>
#include <vector>

#include "question.hpp"
#include "walk/walk.hpp"

namespace zerovar::detail {

/// Linear between the rising points, and constant beyond them.
double interpolate(const std::vector<double>& points, const std::vector<double>& values, double w);

struct Prospect {
  /// Where a reward, a formula or `until` has a jump or a kink, in rising order, from 0 on.
  std::vector<double> breaks{};
  double peak = 0;    // Where most of the answer is paid.
  double reach = 0;   // Beyond it next to none is.
  double missed = 0;  // About this much, over the share of the peak.
  /// Whether paths seldom get to the peak.
  bool is_lopsided = false;
  /// Whether paths may drift off for good, with nothing to end them.
  bool escapes = false;
  /// Over this distance against the drift, the chance falls by a factor e.
  double decay_length = 0;

  std::string why_infinite{};  // The answer, or "".
  bool has_finite_variance = true;
  bool has_both_signs = false;  // The rewards.

  // At each of some points up to the reach, as logarithms.
  std::vector<double> points{};
  std::vector<double> log_worth{};   // The size of the best reward, times the chance to get there.
  std::vector<double> log_chance{};  // That a path gets there.
  std::vector<double> log_share{};   // That chance times the size of the reward there.

  /// A bound on the part of the answer that is paid there.
  [[nodiscard]] double beyond_reach(double answer) const;
  /// About the part of the answer that is paid in places of a lower chance.
  [[nodiscard]] double rarer_than(double log_level) const;
  [[nodiscard]] double interpolate(const std::vector<double>& values, double w) const {
    return detail::interpolate(points, values, w);
  }
};

Prospect prospect_of(const Walk& walk, const Question& question);

/// Whether the expression reads the time or w'.
bool reads_more_than_value(const Expression& expression);

}  // namespace zerovar::detail
