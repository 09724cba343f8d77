// A model may compare the time with constants. Between those times nothing depends on it, so a
// count of them can stand in for it: the stage is 2k at the k-th time, counting from time 0, and
// 2k + 1 from then until the next.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <vector>

#include "expression/expression.hpp"
#include "source.hpp"

namespace zerovar::detail {

class SetTimes {
 public:
  /// By the numbers of their variables.
  SetTimes(std::size_t stage, std::size_t time) : stage_(stage), time_(time) {}

  /// Learns the times that it mentions. Throws InputError if they become too many.
  void learn(const Expression& expression, const Place& place);

  // The rest are for when all is learnt.
  [[nodiscard]] std::size_t stages() const { return 2 * times_.size(); }
  [[nodiscard]] double time_of(std::size_t stage) const { return times_[stage / 2]; }
  /// In terms of the stage. Nothing if it reads the time in another way.
  [[nodiscard]] std::optional<Expression> staged(const Expression& expression) const;
  /// Those in which a staged expression may differ from the stage before.
  [[nodiscard]] std::set<std::size_t> turning_stages(const Expression& staged) const;

 private:
  std::size_t stage_;
  std::size_t time_;
  std::vector<double> times_{0};  // Rising.
};

}  // namespace zerovar::detail
