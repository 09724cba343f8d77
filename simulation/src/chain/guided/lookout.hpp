// Reads u in a state and in all that it can jump to, from the table or from a formula.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "chain/guided/guide.hpp"

namespace zerovar::detail {

struct View {
  double here = 0;
  std::vector<double> next{};  // By jump.
  Number unit = 1;

  /// The sum over jumps of rate * (next - origin).
  [[nodiscard]] double drift(const Site& site, double origin) const {
    double sum = 0;
    for (std::size_t i = 0; i < next.size(); ++i) sum += site.rates[i] * (next[i] - origin);
    return sum;
  }
};

/// One for each thread. A view lasts until the next is asked for. Throws InputError where a formula
/// is not finite.
class Lookout {
 public:
  explicit Lookout(const Guide& guide);

  const View& at(const Site& site, Moment now);
  /// u here now, and at the targets after a step that counts as 1.
  const View& ahead(const Site& site, Moment now);
  /// A typical u for the cell of the time grid below `slice`.
  const View& across(const Site& site, std::size_t phase, std::size_t slice);
  /// The integral of u over the times left from `left` up to now, for a table without growth.
  const View& integral(const Site& site, Moment now, double left);

  /// Whether a zero in the last view proves that nothing more can be earned after that jump.
  [[nodiscard]] bool is_proved(const Site& site, std::size_t jump) const;

  /// The values of the variables, after a jump or, for the number of jumps, before any.
  [[nodiscard]] std::string describe(const Site& site, std::size_t jump) const;

 private:
  const View& read(const Site& site, const Reading& here, Moment now, const Reading& next,
                   Moment then);
  void evaluate_formula(const Site& site, Moment now, Moment then);
  void load(std::size_t lane, PackedState state, Moment moment, int region);
  void store(const Site& site, std::size_t jump, std::size_t lane);
  [[nodiscard]] PackedState packed(const Site& site, std::size_t jump) const;

  const Guide* guide_;
  View view_;
  const ValueTable* next_table_ = nullptr;
  // For a formula.
  std::vector<Lanes<double>> registers_;
  bool is_here_outside_ = true;
  std::vector<bool> ends_;  // By jump.
};

}  // namespace zerovar::detail
