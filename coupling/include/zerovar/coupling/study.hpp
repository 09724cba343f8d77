// How good must u be, and what does it buy?
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/coupling/solve.hpp>

namespace zerovar {

/// What a study varies. An empty list, "auto" or Method::automatic stands for what suits the
/// problem.
struct Sweep {
  std::vector<std::uint64_t> resolutions{};
  std::vector<std::string> solvers{};
  std::vector<Method> methods{};
  /// The true answer, if it is known. It is taken as exact.
  std::optional<Number> reference{};
};

/// A quantity that may have been too small to observe.
struct Observed {
  Number value{};
  bool is_bound = false;  ///< Whether `value` is only an upper bound; of a ratio, a lower one.
};

/// One method with one u. Whatever is unknown is absent.
struct StudyRow {
  /// Of the samples that measured the variance. It names the method and the solver.
  Result result{};
  /// The distance of the solver's own value from the reference.
  std::optional<Observed> solver_error{};
  std::optional<Observed> variance{};
  std::optional<Number> predicted_variance{};
  /// The variance of plain simulation over this one's.
  std::optional<Observed> variance_ratio{};
  /// That a run to the precision asked would take, the solver included.
  std::optional<double> seconds_to_target{};
};

/// What solver errors are measured against.
struct Reference {
  Number value{};
  Interval interval{};
  bool is_proved = false;  ///< If not, the interval holds at the study's confidence.
  std::string source{};    ///< In words.
};

/// The least-squares line of log variance against log solver error, for one solver and method.
struct Slope {
  std::string solver{};
  Method method = Method::control;
  double slope = 0;
  std::optional<double> std_error{};  ///< Absent with two points.
  std::size_t points = 0;
};

/// What study() finds.
struct Study {
  std::string name{};
  std::string question{};
  std::map<std::string, std::string> constants{};  ///< As in Result.
  std::string target{};  ///< The precision asked, in words, such as "1% at 95% confidence".

  std::optional<Reference> reference{};
  StudyRow plain{};
  std::vector<StudyRow> rows{};  ///< By solver, then resolution, then method.
  std::vector<Slope> slopes{};
  /// The row that would reach the precision soonest. It may still be slower than `plain`.
  std::optional<std::size_t> recommended{};
  /// The u of that row, or else of the last, without guarantees.
  std::optional<Solution> solution{};

  Status status = Status::converged;  ///< Otherwise a limit or an interrupt left rows out.
  std::vector<std::string> warnings{};
  double seconds = 0;
};

/// Measures each method with each solver at each resolution. The options' errors are the precision
/// that times refer to, and their `samples`, if given, are taken in each row. Their method, solver
/// and resolution stand in for a list that is empty. Throws InputError as estimate() does.
Study study(const Problem& problem, const Sweep& sweep = {}, const Options& options = {});

}  // namespace zerovar
