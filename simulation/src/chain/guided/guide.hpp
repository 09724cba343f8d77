// What the control and the importance sampler have in common: a path that looks at u in every state
// that it could jump to.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <zerovar/simulation/options.hpp>

#include "approximation/approximation_data.hpp"
#include "methods.hpp"
#include "paths/experiment.hpp"

namespace zerovar::detail {

struct Moment {
  std::size_t phase = 0;
  double left = 0;
};

/// A path's state, with its jumps.
struct Site : Row {
  StateId state = kNoState;  // It and the targets are kNoState if u's table does not know them.
  double running = 0;
  Discount discount{};
  int region = 0;
  // Empty inside the table.
  PackedState packed{};
  std::span<const Word> packed_targets{};
};

/// u for each phase of an experiment.
class Guide {
 public:
  Guide(const Experiment& experiment, const ApproximationData& u, Method method);

  [[nodiscard]] const Experiment& experiment() const { return *experiment_; }
  [[nodiscard]] const ApproximationData& u() const { return *u_; }
  [[nodiscard]] const ValueTable& table(std::size_t phase) const { return *tables_[phase]; }
  [[nodiscard]] bool is_timed(std::size_t phase) const {
    return detail::is_timed(experiment_->phases()[phase], experiment_->time());
  }
  /// Of a state that is inside.
  [[nodiscard]] Site site_in_table(const ValueTable& values, StateId state) const {
    return {u_->table->row(state), state, values.pay[state], values.discount(state),
            values.region(state)};
  }
  /// Of the state in a lane of an evaluated block, whose number in u's table is `id`. It lasts as
  /// long as `next` and `targets` do.
  [[nodiscard]] Site site_in_lane(const StateBlock& block, std::size_t lane, PackedState state,
                                  StateId id, const Successors& next,
                                  std::vector<StateId>& targets) const;
  /// After a step that counts as 1.
  [[nodiscard]] Moment after_step(Moment now) const;

  /// Gives u outside the table, and whether the path ends, from the state and then three more
  /// variables: the time, the phase and the region.
  [[nodiscard]] const std::optional<Program>& formula() const { return formula_; }

 private:
  const Experiment* experiment_;
  const ApproximationData* u_;
  std::vector<const ValueTable*> tables_;
  std::optional<Program> formula_;
};

}  // namespace zerovar::detail
