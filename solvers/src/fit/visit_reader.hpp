#pragma once

#include <span>
#include <vector>

#include "approximation/pilot.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

/// Evaluates a program that reads the state, the time and the phase, on a block of visits at a
/// time.
class VisitReader {
 public:
  VisitReader(const Program& program, const Visits& visits)
      : program_(&program), visits_(&visits), registers_(make_registers(program)) {}

  [[nodiscard]] const Lanes<double>& output(std::size_t index) const {
    return registers_[program_->outputs[index]];
  }

  /// Calls `action` with the index and the lane of each visit, in one of so many equal parts.
  template <class Action>
  void for_each(std::size_t part, std::size_t parts, Action action) {
    const std::size_t last = visits_->size() * (part + 1) / parts;
    for (std::size_t first = visits_->size() * part / parts; first < last; first += kLanes) {
      const std::size_t count = read(first, last);
      for (std::size_t lane = 0; lane < count; ++lane) action(first + lane, lane);
    }
  }

  template <class Action>
  void for_each(Action action) {
    for_each(0, 1, action);
  }

 private:
  /// Reads from the visit `first` on, before `last`. Returns how many.
  std::size_t read(std::size_t first, std::size_t last) {
    const std::size_t variables = visits_->variables;
    std::size_t count = 0;
    for (std::size_t i = first; i < last && count < kLanes; ++i, ++count) {
      const std::span<const double> state = visits_->state(i);
      for (std::size_t k = 0; k < variables; ++k) registers_[k][count] = state[k];
      registers_[variables][count] = visits_->visits[i].time;
      registers_[variables + 1][count] = visits_->visits[i].phase;
    }
    run(*program_, registers_, count);
    return count;
  }

  const Program* program_;
  const Visits* visits_;
  std::vector<Lanes<double>> registers_;
};

inline Program compile_for(const Visits& visits, std::span<const Expression> outputs) {
  return compile(outputs, visits.variables + 2);
}

}  // namespace zerovar::detail
