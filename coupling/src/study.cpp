#include <zerovar/coupling/study.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "designer.hpp"
#include "guarantees.hpp"
#include "refiner.hpp"
#include "statistics/interval.hpp"
#include "study_findings.hpp"
#include "study_plan.hpp"
#include "yardstick.hpp"

namespace zerovar {
namespace detail {
namespace {

// In units of work, about a nanosecond each.
constexpr double kWorkForYardstick = 2e9;
constexpr double kWorkPerRow = 6e8;
constexpr double kWorkPerPrediction = 4e9;
constexpr std::uint64_t kSamplesPerRow = 100'000;
/// No solver's error can be told more finely than this.
constexpr double kReferencePrecision = 1e-12;

std::string describe_target(const Goal& goal, double confidence) {
  std::string errors = goal.rel_error > 0 ? fmt::format("{:.6g}%", 100 * goal.rel_error) : "";
  if (goal.abs_error > 0)
    errors += fmt::format("{}+/- {:.6g}", errors.empty() ? "" : " or ", goal.abs_error);
  return fmt::format("{} at {:.10g}% confidence", errors, 100 * confidence);
}

/// A variance that the samples did not show is never given as zero.
std::optional<Observed> variance_of(const Measurement& found, std::optional<Number> predicted) {
  if (found.variance_bound) return Observed{*found.variance_bound, true};
  if (!found.is_flat)
    return found.result.variance ? std::optional{Observed{*found.result.variance}} : std::nullopt;
  // Equal samples show the variance to be within rounding, but for paths that were not seen.
  const Number rounding = kSampleRounding * found.result.estimate.value_or(0);
  const Number bound = rounding * rounding * found.time_per_sample;
  if (predicted && *predicted < bound) return Observed{bound, true};
  return std::nullopt;
}

class Sweeper {
 public:
  Sweeper(const Problem& problem, const Sweep& sweep, const Options& options)
      : problem_(problem),
        run_(options),
        sweep_(completed(sweep, problem, options)),
        study_{.name = problem.name(),
               .question = problem.question(),
               .target = describe_target(run_.goal().as_precision(), options.confidence)} {
    const auto is_named = [&](Method method) {
      return std::ranges::count(sweep.methods, method) > 0 || options.method == method;
    };
    has_own_resolutions_ = !sweep_.resolutions.empty();
    is_solver_free_ = sweep.solvers.empty() ? options.solver == "auto"
                                            : std::ranges::count(sweep.solvers, "auto") > 0;
    std::ranges::copy_if(sweep_.methods, std::back_inserter(named_methods_), is_named);
  }

  Study run() && {
    if (sweep_.solvers.empty()) study_.warnings.emplace_back("no solver applies to this problem");
    find_reference();
    study_.plain = measure_row(Method::plain, nullptr);
    for (const Method method : sweep_.methods) {
      if (!needs_u(method))
        study_.rows.push_back(method == Method::plain ? study_.plain
                                                      : measure_row(method, nullptr));
    }
    std::erase_if(sweep_.methods, std::not_fn(needs_u));
    us_.resize(study_.rows.size());
    for (const std::string& solver : sweep_.solvers) sweep_solver(solver);
    if (run_.deadline().has_passed()) {
      study_.status = run_.cut_short();
      study_.warnings.emplace_back("the study was cut short, so rows may be missing or rough");
    }

    improve_reference();
    add_findings(study_);
    const auto u = us_.empty() ? std::nullopt : us_[study_.recommended.value_or(us_.size() - 1)];
    if (u) study_.solution = examine(*u, {.guarantees = false});
    study_.seconds = run_.deadline().elapsed();
    return std::move(study_);
  }

 private:
  void find_reference() {
    // Most of the time is kept for the rows.
    run_.deadline().move_to(0.4 * run_.options().time_limit);
    const Yardstick yardstick{problem_, run_, kWorkForYardstick,
                              sweep_.resolutions.empty() ? 0 : sweep_.resolutions.back()};
    if (sweep_.resolutions.empty()) sweep_.resolutions = resolutions_up_to(yardstick.reach());
    if (const auto value = sweep_.reference) {
      study_.reference = {*value, {*value, *value}, true, "the value given"};
    } else {
      study_.reference = yardstick.reference(
          {{.rel_error = kReferencePrecision, .samples = kSamplesPerRow}, kWorkPerRow});
    }
    is_ample_ = yardstick.is_ample();
    if (is_solver_free_ && !has_own_resolutions_ && yardstick.is_outgrown()) add_fitting_solvers();
    try {
      for (const Atlas& atlas : yardstick.atlases()) predictors_.emplace_back(problem_, atlas);
    } catch (const SolverFailure& failure) {
      study_.warnings.push_back(fmt::format("no variance can be predicted: {}", failure.what()));
    }
    run_.deadline().move_to(run_.options().time_limit);
  }

  void add_fitting_solvers() {
    for (const std::string& name : fitting_solvers_for(problem_)) {
      if (std::ranges::count(sweep_.solvers, name) > 0) continue;
      sweep_.solvers.push_back(name);
      added_solvers_.push_back(name);
    }
  }

  /// A row may have pinned the answer down better than the reference did.
  void improve_reference() {
    const auto consider = [&](const Result& result) {
      if (result.status != Status::converged || !result.estimate) return;
      const auto& known = study_.reference;
      if (known && !(2 * width_of(result.interval) < width_of(known->interval))) return;
      study_.reference = {*result.estimate, result.interval, false,
                          result.solver ? fmt::format("the narrowest row, with the solver '{}'",
                                                      result.solver->name)
                          : result.method == Method::plain
                              ? "plain simulation"
                              : fmt::format("the method '{}'", name_of(result.method))};
    };
    consider(study_.plain.result);
    for (const StudyRow& row : study_.rows) consider(row.result);
    if (!study_.reference)
      study_.warnings.emplace_back("nothing gave an interval that holds, so there is no reference");
  }

  void sweep_solver(const std::string& name) {
    std::optional<std::uint64_t> reached;
    for (const std::uint64_t resolution : resolutions_for(name)) {
      if (run_.deadline().has_passed() || sweep_.methods.empty()) return;
      // Each from scratch, so that its time is what a run would take.
      Refiner refiner{problem_, name, run_};
      refiner.refine_in_stages(resolution);
      if (!refiner.solver().has_solution() && std::ranges::count(added_solvers_, name) > 0) {
        study_.warnings.push_back(
            fmt::format("the solver '{}' was left out: {}", name, refiner.failure()));
        return;
      }
      const Approximation u = refiner.approximation();
      if (std::exchange(reached, u.summary().resolution) == u.summary().resolution) return;
      for (const Method method : methods_for(u.data())) add_row(method, u);
      if (refiner.solver().is_complete()) return;
    }
  }

  [[nodiscard]] std::vector<std::uint64_t> resolutions_for(const std::string& name) const {
    const Ladder ladder = make_solver(name, problem_, nullptr)->ladder();
    return has_own_resolutions_ || ladder.usual == 0 ? sweep_.resolutions
                                                     : resolutions_around(ladder);
  }

  /// A fit is made for one of them.
  [[nodiscard]] std::vector<Method> methods_for(const ApproximationData& u) const {
    const bool is_free = named_methods_.empty() && u.fit;
    return is_free ? std::vector{suited_method(*u.fit)} : sweep_.methods;
  }

  void add_row(Method method, const Approximation& u) {
    if (run_.deadline().has_passed()) return;
    try {
      study_.rows.push_back(measure_row(method, &u));
      us_.emplace_back(u);
    } catch (const MethodDoesNotApply& error) {
      // A table that is too small for the method is no fault of the input.
      const bool may_pass = problem_.data().total() == nullptr && !u.data().is_formula;
      if (std::ranges::count(named_methods_, method) > 0 && !may_pass) throw;
      const std::string warning =
          "rows were left out: " + cause_of(error, problem_.data().question);
      if (std::ranges::count(study_.warnings, warning) == 0) study_.warnings.push_back(warning);
    }
  }

  StudyRow measure_row(Method method, const Approximation* u) {
    const auto samples = run_.options().samples;
    const Effort effort{{.samples = samples.value_or(kSamplesPerRow)},
                        samples ? kInfinity : kWorkPerRow};
    const Prover by_reference = [&] {
      const auto& known = study_.reference;
      return SecondOpinion{known ? known->interval : Interval{}, "that of the reference"};
    };
    const Deadline clock{kInfinity};
    const Measurement found = measure(problem_, method, u, run_, effort, by_reference);
    StudyRow row{.result = found.result};
    row.result.seconds = clock.elapsed();
    // A row has no precision to reach.
    if (found.holds && row.result.status == Status::limit) row.result.status = Status::converged;
    predict(row, found);
    row.variance = variance_of(found, row.predicted_variance);
    row.seconds_to_target = seconds_to_target(row, found);
    return row;
  }

  void predict(StudyRow& row, const Measurement& found) {
    const bool has_formula = found.design.method == Method::plain || needs_u(found.design.method);
    if (predictors_.empty() || !has_formula || !is_predictable(found.design)) return;
    run_.progress().stage = "predicting the variance";
    Budget budget{run_.deadline(), run_.options().memory_limit, kWorkPerPrediction};
    try {
      Guarantee checks;
      const auto warning = is_ample_ && found.design.u != nullptr && found.design.u->is_formula
                               ? check_completion(checks, found.design, predictors_.back(), budget)
                               : std::nullopt;
      if (warning) row.result.warnings.push_back(*warning);
      // Splitting makes another estimator, for which there is no formula.
      if (!found.was_reweighted) row.predicted_variance = predicted_variance(found.design, budget);
    } catch (const SolverStopped&) {
      return;  // The row goes without.
    } catch (const InputError&) {
      return;  // Likewise, for a fault in a state that no path met.
    }
  }

  /// On the smallest atlas that will do.
  Number predicted_variance(const Design& design, Budget& budget) {
    for (std::size_t stage = 0;; ++stage) {
      try {
        return predictors_[stage].variance(design, budget);
      } catch (const AtlasTooSmall&) {
        if (stage + 1 == predictors_.size()) throw;
      }
    }
  }

  [[nodiscard]] std::optional<double> seconds_to_target(const StudyRow& row,
                                                        const Measurement& found) const {
    const Result& result = row.result;
    const bool is_seen = found.holds && row.variance && !row.variance->is_bound;
    std::optional<Number> variance = is_seen ? std::nullopt : row.predicted_variance;
    if (!variance && found.holds && row.variance) variance = row.variance->value;
    const Number answer = study_.reference ? study_.reference->value : result.estimate.value_or(0);
    const Number tolerance = run_.goal().as_precision().tolerance(answer);
    if (!variance || tolerance == 0 || result.samples == 0) return std::nullopt;

    const Number quantile =
        student_margin(1, kSamplesPerRow, 0, result.confidence).high / tolerance;
    const double needed = quantile * quantile * *variance / found.time_per_sample;
    const double further =
        std::max(needed, found.fewest_samples) - static_cast<double>(result.samples);
    return (result.solver ? result.solver->seconds : 0) + result.seconds +
           further * found.seconds_per_sample;
  }

  Problem problem_;
  Run run_;
  Sweep sweep_;
  /// By the caller, for whom it is an error if they do not apply.
  std::vector<Method> named_methods_;
  bool has_own_resolutions_ = false;
  bool is_solver_free_ = false;
  std::vector<std::string> added_solvers_;  // For a chain that no table holds.
  Study study_;
  std::vector<std::optional<Approximation>> us_;  // By row.
  std::vector<Predictor> predictors_;
  bool is_ample_ = false;
};

}  // namespace
}  // namespace detail

Study study(const Problem& problem, const Sweep& sweep, const Options& options) {
  return detail::Sweeper{problem, sweep, options}.run();
}

}  // namespace zerovar
