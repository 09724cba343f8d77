// What a simulator would do in each state of an atlas, for those who want to know without running
// it.
#pragma once

#include <memory>
#include <vector>

#include "chain/atlas.hpp"
#include "chain/guided/appraiser.hpp"

namespace zerovar::detail {

struct StepLaw {
  struct Way {
    StateId target;  // In the atlas.
    double rate;     // With which it is really simulated.
    double likelihood_ratio;
    Number gain;  // In u, under the control.
  };

  std::vector<Way> ways;
  double total = 0;        // Of the simulated rates.
  double plain_total = 0;  // Of the model's own.
  double running = 0;
  Discount discount;
  Number to_come;  // As in Tilt.
};

class StepLaws {
 public:
  /// `phases` are those of the experiment, on the states of `table`. `u` is null under plain.
  StepLaws(const Experiment& experiment, Method method, const ApproximationData* u,
           const StateTable& table, std::vector<ValueTable> phases);
  StepLaws(const StepLaws&) = delete;
  StepLaws& operator=(const StepLaws&) = delete;

  /// States are final wherever the simulator would end a path.
  [[nodiscard]] const std::vector<ValueTable>& phases() const { return phases_; }
  [[nodiscard]] const StateTable& table() const { return *table_; }
  [[nodiscard]] Method method() const { return method_; }
  /// The times left between which the law of a timed phase changes smoothly.
  [[nodiscard]] std::vector<double> cells(std::size_t phase) const;

  // For a state that is inside. The law lasts until the next is asked for.
  const StepLaw& counted(StateId state, Moment now);
  /// `now` lies in the cell below `slice`.
  const StepLaw& timed(StateId state, Moment now, std::size_t slice);

 private:
  /// Also sets the law to that of plain simulation.
  Site site_of(StateId state, std::size_t phase);
  void add_gains(const View& u);
  void apply(const Tilt& tilt, const Site& site);

  Method method_;
  const StateTable* table_;
  std::vector<ValueTable> phases_;
  StepLaw law_;

  // Unless the method is plain.
  struct Guidance {
    Guidance(const Experiment& experiment, const ApproximationData& u, Method method)
        : guide(experiment, u, method), lookout(guide), appraiser(guide) {}

    Guide guide;
    Lookout lookout;
    Appraiser appraiser;
  };
  std::unique_ptr<Guidance> guidance_;
  std::vector<StateId> known_as_;  // Each state's number in u's table.
  std::vector<StateId> targets_;
  std::vector<Word> packed_targets_;
};

}  // namespace zerovar::detail
