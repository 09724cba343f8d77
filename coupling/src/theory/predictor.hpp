// The exact variance of an estimator, from the chain written out in an atlas.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "sampler.hpp"
#include "theory/moments.hpp"

namespace zerovar::detail {

class AtlasTooSmall : public SolverFailure {
 public:
  AtlasTooSmall() : SolverFailure("the chain is too large to write out") {}
};

class Predictor {
 public:
  Predictor(Problem problem, Atlas atlas);

  /// As Result::variance would be after endless samples, if no path is split. Throws SolverStopped
  /// with the reason if it cannot be told.
  Number variance(const Design& design, Budget& budget);

  /// The laws of a design for a total. It must outlive them.
  [[nodiscard]] StepLaws laws_of(const Design& design) const;
  /// In a total's endless phase.
  const std::vector<double>& means(Budget& budget);

 private:
  /// From each state until the return to one of them.
  struct Cycles {
    std::vector<ValueTable> phases;
    std::vector<double> rewards;
    std::vector<double> lengths;
    double average;
    double length;  // Of a whole cycle.
  };

  Number of_total(const Design& design, Budget& budget);
  Number of_long_run(const Design& design, Budget& budget);
  const Cycles& cycles_from(StateId home, Budget& budget);

  Problem problem_;
  Atlas atlas_;
  std::vector<double> means_;
  std::map<StateId, Cycles> cycles_;
};

/// Paths with a fit alone skip steps or split, and there is no formula for their variance.
inline bool is_predictable(const Design& design) {
  return design.u == nullptr || !design.u->is_all_fit();
}

}  // namespace zerovar::detail
