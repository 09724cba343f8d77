// What is asked of a model. Readers lower every property to one of two measures, a total or a
// long-run average, and no solver or simulator knows of any other.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "chain/chain.hpp"
#include "expression/expression.hpp"
#include "source.hpp"

namespace zerovar::detail {

/// False for a NaN too.
constexpr bool is_finite_above(double least, double value) {
  return value > least && value < kInfinity;
}

/// What a phase's length counts. In discrete time the two agree, and lengths are whole numbers.
enum class Clock : std::uint8_t { time, jumps };

/// A stretch of a path. In each state, in this order: if the phase has run its length, the next one
/// begins; if `until` holds, the whole path ends and is paid `exit`; otherwise it is paid `running`
/// (per unit of time, or for the step) and moves on.
struct Phase {
  double length = kInfinity;  // Only the last phase may be endless.
  Clock clock = Clock::time;
  Expression until = 0;
  Expression exit = 0;
  Expression running = 0;  // Includes the expected transition reward.
  /// Made once it has run its length, which is then a time above 0 in a continuous chain.
  std::vector<Reset> resets{};
};

/// One field of the phase whose number is `phase`.
inline Expression in_phase(std::span<const Phase> phases, Expression Phase::* field,
                           const Expression& phase) {
  Expression value = phases.back().*field;
  for (std::size_t i = phases.size() - 1; i-- > 0;) {
    if ((phases[i].*field).id() == (phases[i + 1].*field).id()) continue;
    value = select(less(static_cast<double>(i), phase), value, phases[i].*field);
  }
  return value;
}

/// The expected sum of what a path is paid.
struct Total {
  std::vector<Phase> phases{};  // At least one.
  Expression terminal = 0;      // Paid when the last phase has run its length.
  double never_ending = 0;      // Paid to a path that stays in an endless phase for ever.
  /// In discrete time, the factor by which a step from a state weighs all that is paid later. In
  /// continuous time, the rate h of the weight exp(-integral of h), of either sign. A discounted
  /// total has one phase, which counts time, and pays nothing for never ending.
  std::optional<Expression> discount{};
  /// In continuous time: whether a reward reads the time, as the variable after the chain's own.
  /// Only plain simulation can then answer. A running reward that does so has a horizon.
  bool reads_time = false;
  /// Whether `until` holds after a known number of steps, as when a horizon is part of the state.
  bool is_sure_to_end = false;

  [[nodiscard]] bool is_endless() const { return phases.back().length == kInfinity; }

  /// Whether one function of the state and the time cannot be u all the way.
  [[nodiscard]] bool has_stages() const {
    return !phases.back().resets.empty() ||
           std::ranges::count_if(phases, [](const Phase& phase) { return phase.length > 0; }) > 1;
  }

  /// The phases, with the terminal reward as one more that ends at once. The last is then endless.
  [[nodiscard]] std::vector<Phase> phases_to_the_end() const {
    std::vector<Phase> all = phases;
    if (!is_endless()) all.push_back({.until = 1, .exit = terminal});
    return all;
  }
};

/// The average of `running` over all time, from the start state.
struct LongRun {
  Expression running = 0;  // Includes the expected transition reward.
};

enum class Relation : std::uint8_t { less, less_equal, greater_equal, greater };

/// The claim that the answer stands in `relation` to `value`.
struct Bound {
  Relation relation;
  double value;
};

/// The user's own advice to the simulators.
struct Advice {
  /// u, in each region or in all. The variable after the chain's own is the time, which is read
  /// only in a total that has one phase, with a length.
  std::vector<Expression> formulas{};
  /// Where the martingale is switched on; everywhere if there are none. A state belongs to the
  /// first that holds. If there are several formulas, there are as many regions.
  std::vector<Expression> regions{};
  Place place{};  // Of the first formula.
};

/// A passage time as the estimators see it that time a passage from every visit to the start. The
/// question's measure is a total with the same answer.
struct PassageTime {
  std::shared_ptr<const Chain> chain;  // With no counter of steps. Null for an observed path.
  Expression target;
  /// What is averaged. It reads the state on arrival, and then the time that the passage took.
  Expression function;
  double never_ending = 0;  // Its limit for long times, if it has one.
};

struct Question {
  std::string name{};
  std::string text{};
  Place place{};
  std::variant<Total, LongRun> measure{};
  std::optional<Bound> bound{};
  Advice advice{};
  std::optional<PassageTime> passage{};
  /// For the long run of a walk: the answer is this quantile of `running`, and not its mean.
  std::optional<double> quantile{};
};

}  // namespace zerovar::detail
