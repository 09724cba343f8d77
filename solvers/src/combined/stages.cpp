// A solver that fits u over one stretch of time, applied to a total that has several. They are
// solved from the last to the first, each with the next one's u as its terminal reward.
#include <cmath>
#include <utility>

#include "chain/resets.hpp"
#include "expression/substitution.hpp"
#include "fit/fit_solver.hpp"
#include "fit/visit_reader.hpp"

namespace zerovar::detail {
namespace {

/// Shows of each path what lies in one phase, as if that were all of it.
class StagePilot final : public Pilot {
 public:
  StagePilot(std::shared_ptr<Pilot> whole, std::size_t phase, const Total& stage)
      : whole_(std::move(whole)),
        phase_(phase),
        length_(stage.phases.front().length),
        terminal_(stage.terminal) {}

  std::optional<Visits> visit(const PilotRequest& request) override {
    std::optional<Visits> visits = whole_->visit(request);
    if (!visits) return visits;
    const Visits all = std::exchange(*visits, {.variables = visits->variables,
                                               .paths = visits->paths,
                                               .rewarded = visits->rewarded,
                                               .is_infinite = visits->is_infinite,
                                               .work = visits->work});
    const Program terminal = compile_for(all, {&terminal_, 1});
    VisitReader reader{terminal, all};
    reader.for_each([&](std::size_t index, std::size_t lane) {
      if (all.visits[index].phase != phase_) return;
      Visit& visit = visits->visits.emplace_back(all.visits[index]);
      visit.phase = 0;
      if (visit.kind == Visit::Kind::end && visit.time == length_)
        visit.paid = -visit.weight * reader.output(0)[lane];
      visits->states.insert(visits->states.end(), all.state(index).begin(), all.state(index).end());
    });
    return visits;
  }

  bool is_reached(std::span<const double> state, double most_work) override {
    return whole_->is_reached(state, most_work);
  }

 private:
  std::shared_ptr<Pilot> whole_;
  std::size_t phase_;
  double length_;
  Expression terminal_;
};

class StagedSolver final : public FitSolver {
 public:
  StagedSolver(const Problem& problem, std::shared_ptr<Pilot> pilot, SolverMaker make,
               std::unique_ptr<Solver> pattern)
      : FitSolver(problem, pattern->summary().name),
        pilot_(std::move(pilot)),
        make_(make),
        pattern_(std::move(pattern)),
        time_(problem.data().variables().size()) {}

  [[nodiscard]] bool steers() const override { return pattern_->steers(); }
  [[nodiscard]] Ladder ladder() const override {
    Ladder ladder = pattern_->ladder();
    ladder.first_work *= static_cast<double>(data().total()->phases.size());
    return ladder;
  }

 private:
  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    const Total& total = *data().total();
    if (starts_.empty()) find_starts(budget);
    Refinement whole{{.grids = grids_of(data(), 32)}, 0, true};
    std::optional<Fit> later;
    Expression worth = total.terminal;  // Of a state in which the next phase begins.
    for (std::size_t index = total.phases.size(); index-- > 0;) {
      const Phase& phase = total.phases[index];
      if (phase.length == 0) continue;
      // A u for a rare event is found from the set itself, and not from another u.
      Fit fit = fit_stage(index, after_resets(phase, steers() ? total.terminal : worth), resolution,
                          whole, budget);
      if (steers() && later) fit.steering = fit.u = maximum(fit.u, after_resets(phase, worth));
      worth = select(phase.until, phase.exit, substitute(fit.u, {{time_, 0}}));
      if (!fit.grids.empty()) whole.fit.grids[index] = fit.grids.front();
      later = later ? followed_by(fit, *later, index) : fit;
    }
    whole.fit.u = later.value().u;
    whole.fit.drift = later.value().drift;
    whole.fit.steering = later.value().steering;
    return whole;
  }

  Fit fit_stage(std::size_t index, const Expression& terminal, std::uint64_t resolution,
                Refinement& whole, Budget& budget) const {
    Total stage{.phases = {data().total()->phases[index]},
                .terminal = terminal,
                .never_ending = data().total()->never_ending};
    stage.phases.front().resets.clear();
    Chain chain = *data().chain;
    for (std::size_t i = 0; i < time_; ++i) chain.variables[i].start = starts_[index][i];
    const auto solver = make_(Problem{{std::make_shared<const Chain>(std::move(chain)),
                                       {.place = data().question.place, .measure = stage}}},
                              std::make_shared<StagePilot>(pilot_, index, stage));
    solver->refine(resolution, budget);
    whole.resolution = std::max(whole.resolution, solver->summary().resolution);
    whole.is_complete = whole.is_complete && solver->is_complete();
    return *solver->fit();
  }

  /// `fit` up to the phase `index`, and `later` after it.
  [[nodiscard]] Fit followed_by(const Fit& fit, const Fit& later, std::size_t index) const {
    const Expression is_later = less(static_cast<double>(index), Expression::variable(time_ + 1));
    const auto join = [&](const std::optional<Expression>& a, const std::optional<Expression>& b) {
      return a && b ? std::optional{select(is_later, *b, *a)} : std::nullopt;
    };
    return {.u = select(is_later, later.u, fit.u),
            .drift = join(fit.drift, later.drift),
            .steering = join(fit.steering, later.steering)};
  }

  /// The mean state in which plain paths begin each phase, rounded.
  void find_starts(Budget& budget) {
    const Visits visits = run_pilot(*pilot_, {.visits = 1000, .work_per_visit = 100}, budget);
    const std::size_t phases = data().total()->phases.size();
    starts_.assign(phases, start_state(*data().chain));
    std::vector<double> counts(phases);
    for (std::size_t index = 0; index < visits.size(); ++index) {
      const Visit& visit = visits.visits[index];
      if (visit.kind != Visit::Kind::start || visit.phase >= phases) continue;
      std::vector<double>& mean = starts_[visit.phase];
      counts[visit.phase] += 1;
      for (std::size_t i = 0; i < time_; ++i)
        mean[i] += (visits.state(index)[i] - mean[i]) / counts[visit.phase];
    }
    for (std::vector<double>& mean : starts_) {
      for (double& value : mean) value = std::round(value);
    }
  }

  std::shared_ptr<Pilot> pilot_;
  SolverMaker make_;
  std::unique_ptr<Solver> pattern_;  // Of the whole problem. It is never refined.
  std::size_t time_;                 // The number of that variable.
  std::vector<std::vector<double>> starts_;
};

}  // namespace

std::unique_ptr<Solver> make_in_stages(SolverMaker make, const Problem& problem,
                                       const std::shared_ptr<Pilot>& pilot) {
  std::unique_ptr<Solver> solver = make(problem, pilot);
  if (!has_stages(problem.data())) return solver;
  return std::make_unique<StagedSolver>(problem, pilot, make, std::move(solver));
}

}  // namespace zerovar::detail
