// Brings in the variables that the lumps leave out, as a factor of u. The equation of a state is
//
//     S(x) = (f + sum of rate * u(y)) / (total rate * u(x)) = 1,
//
// and Newton's method for log u asks for a step w with w - Qw = log S, where Q is the chain that u
// itself steers. So each step evaluates the present change of measure, on its own paths, and leads
// to a better one. Least squares on S would drift to solutions whose paths do not end.
#pragma once

#include "aggregation/lumped_chain.hpp"
#include "aggregation/pair_tables.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

class Correction {
 public:
  /// Of `base`, the lumped u, in the one phase of `question` that is steered. `grid` is that
  /// phase's.
  Correction(const ProblemData& problem, LumpedQuestion question, const Lumping& lumping,
             Expression base, TimeGrid grid, const Budget& budget);

  [[nodiscard]] Expression u() const;
  /// Of the last step.
  [[nodiscard]] std::size_t unknowns() const { return unknowns_; }
  [[nodiscard]] double work_per_visit() const;

  /// One step, on paths that u has steered. They are weighted unless `are_free`. Returns
  /// the mean square of what a whole step would change in the log of a jump's factor.
  double improve(const Visits& visits, bool are_free, std::size_t distance_knots, Budget& budget);

 private:
  struct Outcome;
  [[nodiscard]] std::vector<Outcome> outcomes() const;
  [[nodiscard]] Mesh mesh_for(const Visits& visits, std::size_t distance_knots) const;

  const ProblemData* problem_;
  LumpedQuestion question_;
  std::size_t phase_;
  TimeGrid grid_;
  Expression base_;
  PairTables tables_;
  std::size_t unknowns_ = 0;
};

}  // namespace zerovar::detail
