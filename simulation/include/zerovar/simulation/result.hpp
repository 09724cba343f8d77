#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/interval.hpp>
#include <zerovar/simulation/options.hpp>

namespace zerovar {

/// How a run ended.
enum class Status : std::uint8_t {
  converged,    ///< The precision or the number of samples asked for was reached.
  limit,        ///< A limit came first. The interval holds, but is wider than asked.
  interrupted,  ///< Options::should_stop ended the run.
  unreliable,   ///< The samples do not support an interval; the warnings say why.
  refused,      ///< The question was not run; the message says why.
};

/// Whether a property with a bound, such as P>1e-6 [...], is true over the whole interval.
enum class Verdict : std::uint8_t { holds, fails, undecided };

/// How a diffusion was stepped.
struct Stepping {
  double step = 0;  ///< The time that a step takes, on average.
  /// The estimate's bias from that, itself an estimate. The interval allows for it. It is 0 where
  /// steps of any length are exact.
  double bias = 0;
};

/// What was asked, what was used, and how it ended. No field is ever NaN.
struct Result {
  std::string name{};
  std::string question{};
  /// For reports of one question at several values of constants: the caller puts them here.
  std::map<std::string, std::string> constants{};

  std::optional<Number> estimate{};  ///< Absent if the run ended before there was one.
  std::optional<Number> std_error{};
  Interval interval{};
  double confidence = 0.95;
  std::optional<Verdict> verdict{};

  Status status = Status::limit;
  std::string message{};  ///< Why a question was refused.
  std::vector<std::string> warnings{};

  Method method = Method::plain;
  std::optional<SolverSummary> solver{};
  std::string choice{};  ///< What the automatic choice took and why, or "" if there was none.
  std::uint64_t samples = 0;
  std::uint64_t steps = 0;
  std::optional<Stepping> stepping{};
  /// Per sample; in the long run, the time-average variance constant.
  std::optional<Number> variance{};
  double seconds = 0;
  std::uint64_t seed = 1;
  /// For a passage time: the variance of the overlapping estimator over that of the simple one, as
  /// a pilot or the data predict it.
  std::optional<double> overlap_ratio{};
};

}  // namespace zerovar
