// What all the stages of answering one question share: the options, the clock and the caller.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include <zerovar/models/problem.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>

#include "deadline.hpp"
#include "exit_pool.hpp"
#include "goal.hpp"
#include "paths/random.hpp"
#include "question.hpp"
#include "teamwork.hpp"

namespace zerovar::detail {

class Run {
 public:
  /// Throws InputError for an option that makes no sense.
  explicit Run(Options options);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] Goal goal() const { return Goal::of(options_); }
  [[nodiscard]] Deadline& deadline() { return deadline_; }
  [[nodiscard]] unsigned threads() const { return options_.threads.value_or(~0U); }

  [[nodiscard]] Teamwork& teamwork() { return teamwork_; }

  /// Independent of every stream handed out before.
  Stream new_stream() { return {options_.seed, streams_++}; }

  /// The same pool for as long as the same law is asked for.
  ExitPool& exits_of(const std::shared_ptr<const ExitLaw>& law);

  /// The caller hears of it the next time that the deadline is checked.
  Progress& progress() { return progress_; }

  /// A result with the question, the estimate, its verdict and the time filled in.
  [[nodiscard]] Result result(const Problem& problem, std::optional<Number> estimate,
                              Interval interval) const;
  /// The status of a run that ends short of its goal.
  [[nodiscard]] Status cut_short() const {
    return deadline_.was_interrupted() ? Status::interrupted : Status::limit;
  }

 private:
  bool report_and_ask();

  Options options_;
  Deadline deadline_;
  Teamwork teamwork_;
  std::uint32_t streams_ = 0;
  std::optional<ExitPool> exits_;
  Progress progress_;
};

/// What the interval says of the question's bound, if it has one.
std::optional<Verdict> verdict_of(const Question& question, Interval interval);

}  // namespace zerovar::detail
