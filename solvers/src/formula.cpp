// The formula solver: u is the user's own, and the simulators evaluate it as they go. What is left
// to do is to find, on a small table, where u has to be 0 and whether it grows too fast.
#include <fmt/core.h>

#include <cmath>
#include <optional>

#include <zerovar/models/process.hpp>

#include "approximation/advice.hpp"
#include "approximation/approximation_data.hpp"
#include "expression/substitution.hpp"
#include "solver.hpp"
#include "table/flow.hpp"
#include "table/settle.hpp"
#include "table/table_builder.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostStatesChecked = 2430;

/// The user's u at time 0, with the formula of the state's own region.
class FirstValue {
 public:
  explicit FirstValue(const ProblemData& problem)
      : formula_(formula_in(problem.question.advice, region_number(problem.question.advice))) {}

  double operator()(std::vector<double> state) const {
    state.insert(state.end(), {0, 0});  // The time and the phase.
    return evaluate(formula_, state);
  }

 private:
  Expression formula_;
};

/// What u promises to the paths that leave a table, and their weight.
struct Promise {
  double flow = 0;
  double value = 0;
  bool could_be_right = false;
};

Promise promise_beyond(const StateTable& table, std::span<const ValueTable> phases,
                       const ProblemData& problem, Budget& budget) {
  const Flow flow = follow(table, phases, budget);
  const StateCodec codec{problem.chain->variables};
  const FirstValue u{problem};
  // The whole of a rare event's value may lie beyond the table, and so may any value in range.
  Promise promise{.flow = flow.split.flow,
                  .could_be_right = problem.range.is_bounded() || flow.magnitude == 0};
  for (StateId state = 0; state < flow.exits.size(); ++state) {
    if (flow.exits[state] == 0) continue;
    const double size = std::abs(u(codec.unpack(table.states()[state])));
    promise.value += flow.exits[state] * size;
    if (size > 1e3 * problem.range.magnitude()) promise.could_be_right = false;
  }
  return promise;
}

/// Both estimators need E[discounted u; the path has not ended] to vanish. It does not for a
/// solution of the equations other than the least (Awad et al. 2013, Remark 2).
bool stays_while_paths_end(const Promise& before, const Promise& after) {
  return !after.could_be_right && after.flow < 0.5 * before.flow && after.flow < 0.01 &&
         after.value > 0.9 * before.value && after.value > 0;
}

class Formula final : public Solver {
 public:
  explicit Formula(const Problem& problem)
      : u_{.problem = problem,
           .summary = {.name = "formula"},
           .bounds = to_interval(problem.data().range),
           .is_formula = true,
           .is_trusted = true} {
    const Deadline clock{kInfinity};
    if (problem.data().chain) {
      inspect_chain(problem);
      fit_.u = problem.data().question.advice.formulas.front();
      if (problem.data().total() != nullptr) fit_.steering = fit_.u;
    } else if (problem.data().total() != nullptr && problem.data().process->has_u) {
      u_.summary.value = problem.data().process->make_walker()->read(Walker::Field::u);
    }
    if (u_.summary.value && !is_finite(*u_.summary.value)) u_.summary.value.reset();
    u_.summary.seconds = clock.elapsed();
  }

  void refine(std::uint64_t /*resolution*/, Budget& /*budget*/) override {}
  [[nodiscard]] bool is_complete() const override { return true; }
  [[nodiscard]] bool can_refine() const override { return false; }
  [[nodiscard]] SolverSummary summary() const override { return u_.summary; }
  [[nodiscard]] Interval bounds() const override { return u_.bounds; }
  [[nodiscard]] const Fit* fit() const override { return &fit_; }
  [[nodiscard]] Approximation approximate(Budget& /*budget*/) const override {
    return Approximation{u_};
  }

 private:
  void inspect_chain(const Problem& problem) {
    constexpr double kMostWork = 3e8;
    Deadline never{kInfinity};
    Budget budget{never, std::uint64_t{1} << 28U, kMostWork};
    TableBuilder builder{problem};
    u_.table = builder.table();
    u_.phases = builder.phases();
    try {
      if (problem.data().total() != nullptr) {
        inspect_total(builder, budget);
      } else {
        builder.grow_likeliest(1, budget);
        u_.summary.value = average_at_start(builder);
      }
    } catch (const SolverStopped&) {  // NOLINT(bugprone-empty-catch): the last table stands.
    }
    u_.summary.warnings = builder.warnings();
    for (ValueTable& phase : u_.phases) keep_only_zeros(phase);
  }

  void inspect_total(TableBuilder& builder, Budget& budget) {
    const ProblemData& problem = u_.problem.data();
    const std::vector<double> start = start_state(*problem.chain);
    const ValueTable& first = first_lasting(u_.phases);
    u_.summary.value = first.role(0) == Role::final ? first.pay[0] : FirstValue{problem}(start);

    bool checks_growth = problem.total()->is_endless();
    std::optional<Promise> before;
    for (std::size_t states = 10; states <= kMostStatesChecked; states *= 3) {
      builder.grow_likeliest(states, budget);
      std::vector<ValueTable> phases = builder.phases();
      settle_total(*u_.table, phases, problem.total()->never_ending);
      u_.phases = std::move(phases);
      if (!checks_growth) continue;
      const Promise after = promise_beyond(*u_.table, u_.phases, problem, budget);
      // Further out, the flow would underflow or u overflow.
      checks_growth = after.flow > 1e-200 && std::isfinite(after.value);
      if (after.flow == 0) u_.doubt.clear();
      if (checks_growth && before) u_.doubt = doubt_of(*before, after, states);
      before = after;
    }
  }

  static std::string doubt_of(const Promise& before, const Promise& after, std::size_t states) {
    if (!stays_while_paths_end(before, after)) return "";
    return fmt::format(
        "the approximation grows too fast: paths leave the {} likeliest states with probability "
        "{:.2g}, yet it promises them {:.3g} of the answer. The control is then biased, and under "
        "importance sampling paths may never end",
        states, after.flow, after.value);
  }

  /// f + Au, which is the long-run average in every state if u solves Poisson's equation.
  [[nodiscard]] double average_at_start(const TableBuilder& builder) const {
    const ProblemData& problem = u_.problem.data();
    const StateCodec codec{problem.chain->variables};
    const FirstValue u{problem};
    const auto value = [&](StateId state) { return u(codec.unpack(u_.table->states()[state])); };
    const Row row = u_.table->row(0);
    double average = builder.phases().front().pay[0];
    for (std::size_t i = 0; i < row.targets.size(); ++i) {
      average += row.rates[i] * (value(row.targets[i]) - value(0));
    }
    return average;
  }

  /// Leaves to the formula all states but those from which nothing more can be earned.
  void keep_only_zeros(ValueTable& phase) const {
    for (std::size_t state = 0; state < phase.roles.size(); ++state) {
      const bool is_zero = phase.roles[state] == Role::final && phase.pay[state] == 0;
      if (!is_zero) phase.roles[state] = Role::outside;
    }
    constexpr std::size_t kCells = 64;
    const ProblemData& problem = u_.problem.data();
    const auto reads_time = [&](const Expression& formula) {
      return variables_read(formula).contains(problem.chain->variables.size());
    };
    if (std::ranges::none_of(problem.question.advice.formulas, reads_time))
      phase.grid.kind = TimeGrid::Kind::none;
    phase.grid.divide(phase.grid.kind == TimeGrid::Kind::smooth ? kCells : 1);
  }

  ApproximationData u_;
  Fit fit_;  // For a combination, which takes no regions.
};

}  // namespace

std::string formula_needs(const ProblemData& problem) {
  if (!problem.process)
    return problem.question.advice.formulas.empty() ? "an 'approximation' in the question" : "";
  return problem.process->has_expected_u || problem.process->has_tilted_step
             ? ""
             : "a process with 'u' and 'expected_u', or with 'tilted_step'";
}

std::unique_ptr<Solver> make_formula(const Problem& problem) {
  return std::make_unique<Formula>(problem);
}

}  // namespace zerovar::detail
