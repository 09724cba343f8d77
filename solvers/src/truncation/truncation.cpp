// The truncation solver: tabulate the states that matter most, and solve exactly on them.
#include <zerovar/solvers/truncation.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "approximation/approximation_data.hpp"
#include "linear/transient_chain.hpp"
#include "solver.hpp"
#include "table/values.hpp"
#include "truncation/long_run_answer.hpp"
#include "truncation/outer_values.hpp"
#include "truncation/table_exits.hpp"
#include "truncation/total_answer.hpp"

namespace zerovar {
namespace detail {
namespace {

class Truncation final : public Solver {
 public:
  explicit Truncation(const Problem& problem) : problem_(problem), builder_(problem) {
    Deadline never{kInfinity};
    Budget budget{never, 0};
    solve(budget);
  }

  void refine(std::uint64_t resolution, Budget& budget) override {
    const Deadline clock{kInfinity};
    grow(resolution, budget);
    const bool has_grown = builder_.expanded() > solved_states_;
    solve(budget);
    has_room_ = has_grown && builder_.fits(budget);
    seconds_ += clock.elapsed();
  }

  [[nodiscard]] bool is_complete() const override { return !answer_.leaks; }
  [[nodiscard]] bool can_refine() const override { return has_room_ && answer_.leaks; }

  [[nodiscard]] bool is_exact() const override { return !answer_.leaks; }
  [[nodiscard]] Interval bounds() const override { return answer_.bounds; }

  [[nodiscard]] SolverSummary summary() const override {
    return {.name = "truncation",
            .resolution = solved_states_,
            .value = answer_.value,
            .residual = answer_.leaks ? std::min(answer_.flow.split.flow, 1.0) : 0,
            .seconds = seconds_,
            .warnings = builder_.warnings()};
  }

  [[nodiscard]] Approximation approximate(Budget& budget) const override {
    return approximate_within(nullptr, budget);
  }

  [[nodiscard]] Approximation approximate_within(const Fit* outer, Budget& budget) const override {
    const Deadline clock{kInfinity};
    ApproximationData data = without_values();
    if (outer != nullptr && answer_.leaks) take_as_outer(*outer, data);
    if (problem_.data().total() != nullptr) {
      data.phases =
          with_values(answer_.phases, 1, budget, data.fit ? beyond(data.fit->u) : Beyond{});
      if (answer_.leaks) data.steering = steering(answer_.phases, data.fit, budget);
      if (data.fit) {
        const ValueTable& first = first_lasting(data.phases);
        data.summary.value = on_entry(data.phases)(0) * first.unit(first.grid.length);
      }
    } else {
      add_long_run_values(data, budget);
    }
    data.summary.seconds += clock.elapsed();
    return Approximation{std::move(data)};
  }

  [[nodiscard]] std::optional<Approximation> exits_alone() const override {
    return Approximation{without_values()};
  }

  [[nodiscard]] std::optional<Atlas> atlas() const override {
    return Atlas{builder_.table(), builder_.phases(), answer_.regeneration,
                 summary().residual.value_or(1)};
  }

 private:
  [[nodiscard]] ApproximationData without_values() const {
    ApproximationData data{.problem = problem_,
                           .summary = summary(),
                           .bounds = bounds(),
                           .is_exact = is_exact(),
                           .table = builder_.table()};
    if (answer_.leaks && (problem_.data().total() != nullptr || answer_.regeneration)) {
      data.split = answer_.flow.split;
      data.split.largest_weight = largest_exit_weight(problem_.data());
      if (!exits_) exits_ = make_exit_law(data.table, answer_.phases, answer_.flow, promise());
      data.exits = exits_;
    }
    return data;
  }

  [[nodiscard]] Beyond beyond(const Expression& u) const {
    return values_beyond(builder_.table(), problem_.data(), u);
  }

  void take_as_outer(Fit fit, ApproximationData& data) const {
    if (answer_.regeneration) {
      // A solution of Poisson's equation is fixed up to a constant, and the table's is 0 at home.
      const StateCodec codec{problem_.data().chain->variables};
      fit.u = fit.u - evaluate(fit.u, codec.unpack(data.table->states()[*answer_.regeneration]));
    }
    // Paths from the exits keep the noise of u there. That pays only if few from the start leave.
    constexpr double kCommonExits = 0.02;
    if (fit.drift && data.summary.residual > kCommonExits && problem_.data().total() != nullptr)
      data.exits = nullptr;
    if (data.exits && fit.steering && !fit.drift) {
      const double left = first_lasting(answer_.phases).grid.length / 2;
      data.exits = make_exit_law(data.table, answer_.phases, answer_.flow,
                                 beyond(*fit.steering)(0, answer_.regeneration ? kInfinity : left));
    }
    data.fit = std::move(fit);
  }
  /// No one order suits every chain, so the new states are shared among three.
  void grow(std::uint64_t resolution, Budget& budget) {
    const auto most = std::clamp<std::uint64_t>(resolution, solved_states_, kNoState);
    const auto up_to = [&](std::uint64_t eighths) {
      return solved_states_ + (most - solved_states_) * eighths / 8;
    };
    // Toward the reward.
    builder_.grow(
        up_to(4), frontier_flow_,
        [&, slope = steepness()](StateId state, double flow) {
          return std::log(flow) - slope * builder_.distances()[state];
        },
        budget);
    // In the order found, for a branch near the start that is unlikely but may pay well.
    builder_.grow(
        up_to(5), frontier_flow_, [](StateId state, double /*flow*/) { return -0.02 * state; },
        budget);
    // With the flow, which makes exits rare even where the distance misleads.
    builder_.grow(
        resolution, frontier_flow_, [](StateId /*state*/, double flow) { return std::log(flow); },
        budget);
  }

  void solve(Budget& budget) {
    const ProblemData& problem = problem_.data();
    answer_ = problem.total() != nullptr ? answer_total(builder_, problem, budget)
                                         : answer_long_run(builder_, problem, budget);
    exits_.reset();
    solved_states_ = builder_.expanded();
    frontier_flow_ = answer_.flow.exits;
  }

  /// The s for which exp(-s * distance) falls from 1 at the reward to the value at the start. Until
  /// a reward has been found, it is so large that the search heads straight for one.
  [[nodiscard]] double steepness() const {
    constexpr double kSteepest = 50;
    const double distance = builder_.distances()[0];
    if (distance == 0) return 0;
    return std::clamp(-answer_.value.log() / distance, 0.0, kSteepest);
  }

  /// A guess at the value of each state, up to a factor.
  [[nodiscard]] std::vector<double> promise() const {
    const std::vector<double>& exits = answer_.flow.exits;
    const auto distances = builder_.distances();
    double nearest = kInfinity;
    for (std::size_t state = 0; state < exits.size(); ++state) {
      if (exits[state] > 0) nearest = std::min(nearest, distances[state]);
    }
    const double slope = steepness();
    std::vector<double> promise(exits.size());
    for (std::size_t state = 0; state < exits.size(); ++state) {
      if (exits[state] > 0) promise[state] = std::exp(-slope * (distances[state] - nearest));
    }
    return promise;
  }

  [[nodiscard]] std::vector<ValueTable> with_values(std::vector<ValueTable> phases, double leak,
                                                    Budget& budget,
                                                    const Beyond& outside = {}) const {
    for (ValueTable& phase : phases) {
      drop_infinite_values(phase);
      phase.zeros_are_exact = !answer_.leaks;
    }
    solve_values(*builder_.table(), phases, leak, budget, outside);
    return phases;
  }

  /// Empty if keeping paths in the table lets their weights grow too far.
  [[nodiscard]] std::vector<ValueTable> steering(const std::vector<ValueTable>& phases,
                                                 const std::optional<Fit>& outer,
                                                 Budget& budget) const {
    try {
      if (outer && outer->steering) return with_values(phases, 1, budget, beyond(*outer->steering));
      return with_values(phases, kSteeringLeak, budget);
    } catch (const SolverFailure&) {
      return {};
    }
  }

  /// The average at which a cycle, with what u promises it at an exit, is worth nothing.
  void correct_average(ValueTable& excess, std::span<const double> outside,
                       SolverSummary& summary) const {
    const Flow& flow = answer_.flow;
    const double promised =
        std::inner_product(flow.exits.begin(), flow.exits.end(), outside.begin(), 0.0);
    const double correction = promised / flow.split.collected_time;
    summary.value = answer_.value + correction;
    for (std::size_t state = 0; state < excess.roles.size(); ++state) {
      if (excess.roles[state] == Role::inside) excess.pay[state] -= correction;
    }
  }

  void add_long_run_values(ApproximationData& data, Budget& budget) const {
    // u solves Poisson's equation, but the paths that it guides are paid the rewards themselves.
    const ValueTable rewards = builder_.phases().front();
    const Beyond outside = data.fit ? beyond(data.fit->u) : Beyond{};
    ValueTable excess = answer_.excess;
    if (outside && answer_.regeneration)
      correct_average(excess, outside(0, kInfinity), data.summary);
    excess = std::move(with_values({excess}, 1, budget, outside).front());
    for (std::size_t state = 0; state < excess.roles.size(); ++state) {
      if (excess.roles[state] == Role::inside) excess.pay[state] = rewards.pay[state];
    }
    if (answer_.regeneration) {
      data.regeneration = {*answer_.regeneration, excess};
      data.steering = data.fit && data.fit->steering
                          ? with_values({answer_.phases[1]}, 1, budget, beyond(*data.fit->steering))
                          : with_values({answer_.phases[1]}, kSteeringLeak, budget);
    }
    // Outside a cycle, paths go on through the states at which u is pinned to zero.
    excess.values.push_back(0);
    for (std::size_t state = 0; state < excess.roles.size(); ++state) {
      if (excess.roles[state] != Role::final) continue;
      excess.roles[state] = Role::inside;
      excess.pay[state] = rewards.pay[state];
      excess.columns[state] = static_cast<StateId>(excess.width);
    }
    ++excess.width;
    data.phases = {std::move(excess)};
  }

  Problem problem_;
  TableBuilder builder_;
  std::vector<double> frontier_flow_;
  bool has_room_ = true;

  TableAnswer answer_;
  /// Kept, so that exits drawn for one pilot serve the next.
  mutable std::shared_ptr<const ExitLaw> exits_;
  std::uint64_t solved_states_ = 0;
  double seconds_ = 0;
};

}  // namespace

std::string truncation_needs(const ProblemData& problem) {
  if (!problem.chain) return "a chain whose jumps can be listed";
  const bool reads_time = problem.total() != nullptr && problem.total()->reads_time;
  return reads_time ? "rewards that do not read the time 't' of a ctmc; use the plain method" : "";
}

std::unique_ptr<Solver> make_truncation(const Problem& problem) {
  return std::make_unique<Truncation>(problem);
}

}  // namespace detail

Approximation solve_truncation(const Problem& problem, const TruncationOptions& options) {
  if (options.states == 0) throw InputError{"a table needs at least one state"};
  if (!(options.time_limit > 0)) throw InputError{"the time limit must be positive"};
  if (options.memory_limit == 0) throw InputError{"the memory limit must be positive"};
  detail::Deadline deadline{options.time_limit / 2, options.should_stop};
  detail::Budget budget{deadline, options.memory_limit};
  const auto solver = detail::make_solver("truncation", problem, nullptr);
  std::optional<std::string> warning;
  try {
    detail::refine_to(*solver, options.states, budget);
  } catch (const detail::SolverStopped& stop) {
    warning = detail::stopped_warning(*solver, stop.what());
  }
  deadline.move_to(options.time_limit);
  return detail::with_warning(detail::approximate_or_give_up(*solver, problem, budget), warning);
}

}  // namespace zerovar
