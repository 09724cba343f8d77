// A way to the answer that the planner tries out.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "planning/standings.hpp"
#include "refiner.hpp"

namespace zerovar::detail {

/// That of the first turn, which costs too little to be noticed.
inline constexpr double kFirstBudget = 5e7;

/// Of the work at stake: what one that has shown nothing yet may spend, and one that has.
inline constexpr double kShareOnTrial = 0.04;
inline constexpr double kShareOnMerit = 0.5;

class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  /// Solves further and runs pilots, for about `budget`.
  virtual void take_turn(double budget) = 0;

  /// Whether no turn, even of this budget or more, would change anything.
  [[nodiscard]] virtual bool is_finished(double budget) const = 0;
  /// What it may yet spend.
  [[nodiscard]] virtual double allowance() const = 0;
  /// Whether it is likely enough to win to be given whole turns.
  [[nodiscard]] virtual bool is_hopeful() const { return true; }

  /// For when no pilot could tell, or `is_late`. Nothing if it has no better plan than plain paths.
  virtual std::optional<Plan> last_resort(bool /*is_late*/) { return std::nullopt; }
};

/// `handicap` is the factor by which plain simulation has to win.
std::unique_ptr<Contender> plain_contender(Standings& standings, double handicap);

/// For a method of a walk that needs no u.
std::unique_ptr<Contender> method_contender(Method method, Standings& standings, double handicap);

/// For a solver that has bounds to offer, or the user's own u.
std::unique_ptr<Contender> table_contender(const Problem& problem, Refiner& refiner,
                                           Standings& standings, Run& run);

/// For a solver that makes a formula. `table` is null unless that may be extended by it.
std::unique_ptr<Contender> fit_contender(Refiner& refiner, const Refiner* table,
                                         Standings& standings, Run& run);

}  // namespace zerovar::detail
