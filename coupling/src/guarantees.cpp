#include "guarantees.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "designer.hpp"
#include "model_kind.hpp"
#include "theory/diffusion_bound.hpp"
#include "theory/importance_checks.hpp"
#include "yardstick.hpp"

namespace zerovar::detail {
namespace {

// In units of work, about a nanosecond each.
constexpr double kWorkForAtlas = 4e9;
constexpr double kWorkPerGuarantee = 8e9;

Design untuned_design(Method method, const ApproximationData& u, const Atlas& atlas) {
  const Problem& problem = u.problem;
  const ApproximationData* used = method == Method::plain ? nullptr : &u;
  check_applies(problem, method, used);
  if (problem.data().total() != nullptr) return design_of(Experiment::total(problem), method, used);

  auto home = used != nullptr ? home_of(u) : std::nullopt;
  if (!home && atlas.home && (used == nullptr || u.is_formula || u.is_all_fit()))
    home = StateCodec{problem.data().chain->variables}.unpack(atlas.table->states()[*atlas.home]);
  if (home) return design_of(Experiment::cycle(problem, *home), method, used);
  if (method == Method::importance)
    throw SolverFailure{"the table shows no state to which every path returns"};
  return design_of(Experiment::window(problem, 8), method, used);
}

std::optional<Number> variance_bound_of(const Design& design, Predictor& predictor,
                                        Budget& budget) {
  const Total* total = design.problem().total();
  const bool applies = design.method == Method::importance && total != nullptr &&
                       total->phases.front().length == kInfinity && !design.uses_exits();
  if (!applies) return std::nullopt;
  StepLaws laws = predictor.laws_of(design);
  const std::optional<Number> second_moment = lyapunov_bound(laws);
  if (!second_moment) return std::nullopt;
  const Number mean = predictor.means(budget)[0];
  return std::max(*second_moment - mean * mean, Number{});
}

/// The theorem takes no account of reflection, and needs the mean, for which a short run stands in.
void add_diffusion_bound(Solution& solution, const ApproximationData& u, Run& run) {
  const ProblemData& problem = u.problem.data();
  if (!u.fit->steering || problem.total() == nullptr || problem.diffusion->reflects()) return;
  Guarantee& guarantee = solution.guarantees.emplace_back(Guarantee{.method = Method::importance});
  guarantee.note = "it would take too long to work out";
  const auto visits = kind_of(u.problem.data())
                          .pilot(u.problem, run)
                          ->visit({.visits = 50'000,
                                   .most_work = kWorkPerGuarantee,
                                   .guide = &*u.fit,
                                   .free_steps = 10'000});
  if (!visits) return;
  const std::optional<double> second_moment = second_moment_bound(u, *visits);
  guarantee.note = fmt::format("{} inequalities hold at {} moments of steered paths",
                               second_moment ? "the bound's" : "no bound's", visits->size());
  if (!second_moment) return;
  const Approximation copy{u};
  const Result found = measure(u.problem, Method::importance, &copy, run,
                               {{.samples = 10'000}, kWorkPerGuarantee / 8})
                           .result;
  const Number shift = evaluate(*u.fit->steering - u.fit->u, problem.diffusion->start());
  // The interval's allowance for unseen paths is the same on any grid, and would hide the bound.
  const Number margin =
      4 * found.std_error.value_or(kInfinity) + std::abs(found.stepping.value_or(Stepping{}).bias);
  const Number mean = std::max(found.estimate.value_or(0) - margin + shift, Number{});
  guarantee.variance_bound = std::max(*second_moment - mean * mean, Number{});
}

}  // namespace

std::string cause_of(const InputError& error, const Question& question) {
  std::string text = error.what();
  text.resize(std::min(text.find('\n'), text.size()));
  for (const Place& place : {question.place, question.advice.place}) {
    const std::string position = position_of(place) + ": ";
    if (text.starts_with(position)) return text.substr(position.size());
  }
  return text;
}

std::optional<std::string> check_completion(Guarantee& guarantee, const Design& design,
                                            Predictor& predictor, Budget& budget) {
  const Total* total = design.problem().total();
  if (design.method != Method::importance || total == nullptr) return std::nullopt;
  if (!total->is_endless()) guarantee.completion = 1;
  if (total->phases.front().length < kInfinity) return std::nullopt;

  StepLaws laws = predictor.laws_of(design);
  const Completion completion = completion_of(laws, budget);
  guarantee.completion = completion.probability;
  guarantee.mean_steps = completion.mean_steps;
  // A discounted path with no set to reach never ends under any measure.
  if (completion.probability == 1 || total->phases.front().until.is(0)) return std::nullopt;
  return fmt::format(
      "under the new measure paths may never end: one ends of itself with probability {:.6g}",
      completion.probability);
}

void add_guarantees(Solution& solution, const ApproximationData& u, Run& run) {
  if (u.problem.data().diffusion) return add_diffusion_bound(solution, u, run);
  if (!u.problem.data().chain) return;
  // With a fit, only the variance of plain paths can be worked out.
  const Yardstick yardstick{u.problem, run, u.is_all_fit() ? kWorkForAtlas / 16 : kWorkForAtlas};
  const Atlas& atlas = yardstick.atlases().back();
  std::optional<Predictor> predictor;
  for (const Method method : {Method::plain, Method::control, Method::importance}) {
    Guarantee& guarantee = solution.guarantees.emplace_back(Guarantee{.method = method});
    Budget budget{run.deadline(), run.options().memory_limit, kWorkPerGuarantee};
    try {
      if (!predictor) predictor.emplace(u.problem, atlas);
      const Design design = untuned_design(method, u, atlas);
      if (!is_predictable(design)) throw SolverFailure{"with this solver it can only be measured"};
      if (yardstick.is_ample()) {
        guarantee.variance_bound = variance_bound_of(design, *predictor, budget);
        if (auto warning = check_completion(guarantee, design, *predictor, budget))
          solution.warnings.push_back(*std::move(warning));
      }
      if (method == Method::control && !u.doubt.empty())
        throw SolverFailure{"with this u it is biased"};
      guarantee.variance = predictor->variance(design, budget);
    } catch (const OutOfBudget&) {
      guarantee.note = "it would take too long to work out";
    } catch (const SolverFailure& failure) {
      guarantee.note = failure.what();
    } catch (const InputError& error) {
      guarantee.note = cause_of(error, u.problem.data().question);
    }
  }
}

}  // namespace zerovar::detail
