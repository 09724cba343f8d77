// A function u(time left, state) on the states of a table, for one phase of a total.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "chain/state_index.hpp"
#include "discount.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// What becomes of a path in a state of a table.
enum class Role : std::uint8_t {
  outside,  // The table knows neither the jumps nor the value, and u is 0 or a formula.
  inside,   // The path follows the state's row.
  final,    // What the path is yet to be paid is known, so it can end here.
};

/// The length of a phase, and the times left at which u is stored.
struct TimeGrid {
  enum class Kind : std::uint8_t {
    none,    // u does not depend on time.
    steps,   // Whole numbers. Between them, u is that of the next slice up.
    smooth,  // Between them, u is a cubic.
  };

  Kind kind = Kind::none;
  double length = kInfinity;
  std::vector<double> times{};  // Of each slice, from 0 to the length.

  /// Evenly for steps, and else like k^2, for u varies fastest near the end.
  void divide(std::size_t cells);
  /// The k with times[k - 1] < left <= times[k].
  [[nodiscard]] std::size_t slice_above(double left) const;
};

/// Not yet divided.
inline TimeGrid grid_of(const Phase& phase, Time time) {
  if (phase.length == kInfinity) return {};
  return {is_timed(phase, time) ? TimeGrid::Kind::smooth : TimeGrid::Kind::steps, phase.length};
}

struct ValueTable {
  // By state. States that joined the table later are outside.
  std::vector<Role> roles{};
  std::vector<double> pay{};       // The running reward if inside, the value if final.
  std::vector<StateId> columns{};  // Where an inside state stands within a slice.

  std::vector<Discount> discounts{};  // Empty if the question has none.
  std::vector<int> regions{};         // The number of each state's region; empty if all are 0.

  /// Where each state inside is put as the phase ends. Empty if they all stay.
  std::vector<StateId> resets{};
  std::set<StateId> failed_resets{};  // The states for which that is an error.

  TimeGrid grid{};
  /// The arrays below hold u / exp(growth * time left), which stays in range and is easier to
  /// interpolate.
  double growth = 0;
  std::size_t width = 0;  // Of a slice.
  std::vector<double> values{};
  // On a smooth grid: the derivative in the time left, and the integral over it from zero.
  std::vector<double> slopes{};
  std::vector<double> integrals{};

  /// Whether u = 0 inside proves that nothing more can be earned.
  bool zeros_are_exact = false;

  [[nodiscard]] Role role(StateId state) const {
    return state < roles.size() ? roles[state] : Role::outside;
  }

  [[nodiscard]] Discount discount(StateId state) const {
    return discounts.empty() ? Discount{} : discounts[state];
  }
  [[nodiscard]] int region(StateId state) const { return regions.empty() ? 0 : regions[state]; }
  [[nodiscard]] StateId after_resets(StateId state) const {
    return state < resets.size() ? resets[state] : state;
  }
  /// Of the arrays, and so of a Reading.
  [[nodiscard]] Number unit(double left) const {
    return growth == 0 ? Number{1} : Number::exp(growth * left);
  }
  /// 1 / unit(left), as far as a double goes.
  [[nodiscard]] double per_unit(double left) const {
    return growth == 0 ? 1 : std::exp(std::min(-growth * left, 700.0));
  }

  void make_final(StateId state, double value) {
    roles[state] = Role::final;
    pay[state] = value;
  }

  /// Fills `integrals` from `values` and `slopes`.
  void integrate();
};

/// A linear reading of u, such as its value at one moment, as a function of the state.
class Reading {
 public:
  /// u with this much time left.
  static Reading at(const ValueTable& table, double left);
  /// The integral of u over the times left between `from` and `to`, if the table has no growth.
  static Reading integral(const ValueTable& table, double from, double to);
  /// The mean of u at the two ends of a cell of the grid, which is never negative unless they are.
  static Reading across(const ValueTable& table, std::size_t slice_above);

  [[nodiscard]] double operator()(StateId state) const {
    const Role role = table_->role(state);
    if (role != Role::inside) return role == Role::final ? of_constant_ * table_->pay[state] : 0;
    const StateId column = table_->columns[state];
    double value = 0;
    for (std::size_t i = 0; i < count_; ++i) value += weights_[i] * slices_[i][column];
    return value;
  }

 private:
  Reading(const ValueTable& table, double of_constant)
      : table_(&table), of_constant_(of_constant) {}
  Reading& add(double weight, std::span<const double> array, std::size_t slice);

  const ValueTable* table_;
  double of_constant_;  // The reading of u = 1.
  std::size_t count_ = 0;
  std::array<double, 10> weights_;  // Only the first count_ are set.
  std::array<const double*, 10> slices_;
};

/// From the one phase of a long-run average: one jump, and then on until any of `ends`.
std::vector<ValueTable> cycle_phases(const ValueTable& long_run, std::span<const StateId> ends);

/// The first of `phases` that takes any time. The last one always does.
const ValueTable& first_lasting(std::span<const ValueTable> phases);

/// u at the moment when the first of `phases` begins.
Reading on_entry(std::span<const ValueTable> phases);

}  // namespace zerovar::detail
