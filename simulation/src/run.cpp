#include "run.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include <zerovar/models/input_error.hpp>

#include "problem_data.hpp"

namespace zerovar::detail {
namespace {

void require_positive(std::string_view what, std::optional<double> value) {
  if (value && !(*value > 0)) {
    throw InputError{fmt::format("{} must be positive, but is {}", what, *value)};
  }
}

Options checked(Options options) {
  require_positive("the relative error", options.rel_error);
  require_positive("the absolute error", options.abs_error);
  require_positive("the time limit", options.time_limit);
  require_positive("the number of samples", options.samples);
  require_positive("the number of steps", options.steps);
  require_positive("the number of threads", options.threads);
  require_positive("the resolution", options.resolution);
  require_positive("the memory limit", options.memory_limit);
  if (std::isnan(options.confidence) || options.confidence <= 0 || options.confidence >= 1) {
    throw InputError{fmt::format("the confidence must lie between 0 and 1, such as 0.95, but is {}",
                                 options.confidence)};
  }
  return options;
}

}  // namespace

Run::Run(Options options)
    : options_(checked(std::move(options))),
      deadline_(options_.time_limit, [this] { return report_and_ask(); }),
      teamwork_(options_.team, deadline_, threads()) {}

bool Run::report_and_ask() {
  constexpr double kSecondsBetweenReports = 0.1;
  if (options_.on_progress && deadline_.elapsed() >= progress_.seconds + kSecondsBetweenReports) {
    progress_.seconds = deadline_.elapsed();
    options_.on_progress(progress_);
  }
  return options_.should_stop && options_.should_stop();
}

ExitPool& Run::exits_of(const std::shared_ptr<const ExitLaw>& law) {
  if (!exits_ || exits_->law() != law.get()) exits_.emplace(law, new_stream());
  return *exits_;
}

Result Run::result(const Problem& problem, std::optional<Number> estimate,
                   Interval interval) const {
  return {.name = problem.name(),
          .question = problem.question(),
          .estimate = estimate,
          .interval = interval,
          .confidence = options_.confidence,
          .verdict = verdict_of(problem.data().question, interval),
          .seconds = deadline_.elapsed(),
          .seed = options_.seed};
}

std::optional<Verdict> verdict_of(const Question& question, Interval interval) {
  if (!question.bound) return std::nullopt;
  const auto holds_at = [bound = *question.bound](double answer) {
    switch (bound.relation) {
      case Relation::less:
        return answer < bound.value;
      case Relation::less_equal:
        return answer <= bound.value;
      case Relation::greater_equal:
        return answer >= bound.value;
      case Relation::greater:
        break;
    }
    return answer > bound.value;
  };
  if (holds_at(interval.low) != holds_at(interval.high)) return Verdict::undecided;
  return holds_at(interval.low) ? Verdict::holds : Verdict::fails;
}

}  // namespace zerovar::detail
