// Grows a table of states, likeliest first, and records what the question says of each.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "approximation/value_table.hpp"
#include "budget.hpp"
#include "chain/state_block.hpp"
#include "chain/state_table.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

class TableBuilder {
 public:
  /// Begins with the start state, not yet expanded.
  explicit TableBuilder(const Problem& problem);
  TableBuilder(const TableBuilder&) = delete;
  TableBuilder& operator=(const TableBuilder&) = delete;

  [[nodiscard]] const std::shared_ptr<StateTable>& table() const { return table_; }
  [[nodiscard]] std::size_t expanded() const { return expanded_; }
  /// From each state to the nearest reward, as far as the question's formulas tell.
  [[nodiscard]] std::span<const double> distances() const { return distances_; }
  [[nodiscard]] bool fits(const Budget& budget) const;

  /// The higher, the sooner a state is expanded.
  using Priority = std::function<double(StateId state, double flow)>;

  /// Expands states until there are `limit`. `flow` is the probability of first leaving the table
  /// for each state; it is passed on as states are expanded, so that later calls can go on from it.
  void grow(std::size_t limit, std::vector<double>& flow, const Priority& priority_of,
            Budget& budget);
  /// The same, for a solver that knows no better order than the likeliest first.
  void grow_likeliest(std::size_t limit, Budget& budget);

  /// The roles and pay of each phase, and of the end of a total, with nothing settled or solved.
  /// A state in which the model is faulty is outside.
  [[nodiscard]] std::vector<ValueTable> phases() const;

  /// Of a deadlock among the states, if there is one.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Throws the model's fault in this state and phase, if it has one. Faults wait for this call
  /// because the table may hold states that no path reaches before the question is decided.
  void check_reached(std::size_t phase, StateId state) const;
  /// The same for a state in which a path may be as the phase ends.
  void check_resets(std::size_t phase, StateId state) const;

 private:
  /// One phase of the question, by state.
  struct PhaseFacts {
    Phase phase;
    std::vector<bool> ends{};
    std::vector<double>
        pay{};  // The exit reward where it ends; else the running one, once expanded.
    std::vector<StateId> resets{};  // Once expanded, if the phase has any.
    std::map<StateId, InputError> reset_faults{};
  };

  TableBuilder(const Problem& problem, const std::vector<Phase>& phases);

  [[nodiscard]] bool is_expandable(StateId state) const;
  /// Returns the work that it took.
  double expand(std::span<const StateId> states);
  void add_row(StateId state, const Successors& successors);
  void add_resets(StateId state, std::span<const double> values);
  void learn_new_states();

  Problem problem_;
  CompiledChain
      compiled_;      // Also gives the running reward of each phase, the discount and the region.
  Program question_;  // Gives the distance, then `until` and `exit` for each phase.
  StateBlock block_;
  std::vector<Lanes<double>> question_registers_;

  std::shared_ptr<StateTable> table_;
  std::size_t expanded_ = 0;
  std::vector<PhaseFacts> facts_;
  std::vector<double> distances_;
  std::vector<Discount> discounts_;  // Empty if the question has none, as are the regions.
  std::vector<int> regions_;
  std::vector<double> rough_flow_{1};                          // For grow_likeliest().
  std::map<StateId, std::optional<InputError>> unexpandable_;  // With the fault, if that is why.

  // Workspace for one row.
  std::vector<std::pair<StateId, double>> jumps_;
  std::vector<StateId> targets_;
  std::vector<double> rates_;
};

}  // namespace zerovar::detail
