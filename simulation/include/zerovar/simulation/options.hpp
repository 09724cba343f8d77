#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <zerovar/models/number.hpp>

namespace zerovar {

/// The estimators.
enum class Method : std::uint8_t {
  automatic,   ///< As an option: whichever reaches the precision soonest.
  plain,       ///< Plain Monte Carlo.
  control,     ///< u gives a martingale control (Henderson and Glynn 2002).
  importance,  ///< u gives a change of measure (Awad, Glynn and Rubinstein 2013).
  numerical,   ///< As a result only: the solver needed no simulation.

  // For a queue or a random walk. They need no u, and all but the first need a light tail.
  minh_sorli,  ///< The mean wait, from the idle times.
  cramer,      ///< Exponential tilting at Cramer's root.
  // In the long run, by Ensor and Glynn (2000).
  maximum,             ///< Exact draws.
  maximum_difference,  ///< Less the same function of their exponential level.
  maximum_control,     ///< The same with a fitted coefficient.
  ladder,              ///< An average over all the records on the way to that level.
  ladder_difference,
  ladder_control,
  ladder_controls,  ///< With the level itself as a second control.

  // For a passage time (Zazanis).
  simple,       ///< Each passage is timed from its first visit to the start.
  overlapping,  ///< From every visit.
};

/// As the command line and JSON spell it, such as "auto" or "minh-sorli".
std::string_view name_of(Method method);

/// How far a run has come.
struct Progress {
  std::string stage{};  ///< In words, such as "solving on 4096 states" or "simulating".
  std::uint64_t samples = 0;
  std::optional<Number> estimate{};
  std::optional<Number> half_width{};
  double seconds = 0;
};

/// Processes that share the paths of a question, such as the ranks of MPI. All of them make the
/// same call with the same problem and options. The result is that of rank 0.
struct Team {
  unsigned rank = 0;
  unsigned size = 1;
  /// Fills `all` with the `own` bytes of each rank in turn, as MPI_Allgather does. It is called on
  /// the thread that started the run.
  std::function<void(std::span<const std::byte> own, std::span<std::byte> all)> gather{};
  /// Tells rank 0 that it goes on alone, since the others' solvers have ended elsewhere.
  std::function<void()> on_parting{};
};

/// How a question is to be answered. The defaults suit most.
struct Options {
  // When to stop: at the first of these that is met, or at a relative error of 0.01 if none is
  // given. The errors are half-widths of the interval.
  std::optional<double> rel_error{};
  std::optional<double> abs_error{};
  std::optional<std::uint64_t> samples{};

  double confidence = 0.95;
  /// One seed gives the same digits on any number of threads, unless the run is cut short.
  std::uint64_t seed = 1;
  /// All cores if not given.
  std::optional<unsigned> threads{};
  /// In seconds, the solver's included. The run then ends with what it has.
  double time_limit = 600;
  /// For a diffusion: the steps to the horizon or, without one, per unit of time. If not given,
  /// they are raised until their bias is below the noise.
  std::optional<std::uint64_t> steps{};

  // The simulate functions pass over the first three, since they are handed their u.
  Method method = Method::automatic;
  /// As the command line spells it, such as "galerkin" or "truncation+fluid".
  std::string solver = "auto";
  /// The solver's size; chosen automatically if not given.
  std::optional<std::uint64_t> resolution{};
  /// In bytes. A lower limit gives a coarser u.
  std::uint64_t memory_limit = std::uint64_t{2} << 30U;

  /// A seed gives the same digits for any team.
  Team team{};

  // Both are called on the thread that started the run, several times a second.
  std::function<void(const Progress&)> on_progress{};
  /// Return true to end the run with what it has.
  std::function<bool()> should_stop{};
};

}  // namespace zerovar
