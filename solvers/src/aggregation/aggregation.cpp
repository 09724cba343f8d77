// The aggregation solver: lump the states on a few features, solve the lumped chain, run paths under
// the change of measure that this gives, and lump again with what they saw. Where there are several
// ways to the reward, each has features of its own, and u is the sum of what each earns.
#include <algorithm>
#include <utility>

#include "aggregation/correction.hpp"
#include "aggregation/lumped_values.hpp"
#include "cycle.hpp"
#include "distance.hpp"
#include "fit/fit_solver.hpp"
#include "table/settle.hpp"
#include "table/values.hpp"
#include "aggregation/exploration.hpp"


namespace zerovar::detail {
namespace {

constexpr std::size_t kTimeCells = 64;

/// Of a reward, for each way. It goes to those that are nearest.
std::vector<Expression> shares_of(std::span<const Expression> ways) {
  if (ways.size() == 1) return {1};
  Expression least = ways.front();
  for (const Expression& way : ways.subspan(1)) least = minimum(least, way);
  std::vector<Expression> shares;
  for (const Expression& way : ways) shares.push_back(equal(way, least));
  const Expression count = sum(shares);
  for (Expression& share : shares) share = share / count;
  return shares;
}

/// Returns the value at the start.
double solve_lumped(LumpedChain& lumped, Budget& budget) {
  settle_total(lumped.rows, lumped.phases, 0);
  for (ValueTable& phase : lumped.phases) drop_infinite_values(phase);
  solve_values(lumped.rows, lumped.phases, 1, budget);
  return on_entry(lumped.phases)(0);
}

class Aggregation final : public FitSolver {
 public:
  Aggregation(const Problem& problem, std::shared_ptr<Pilot> pilot)
      : FitSolver(problem, "aggregation"),
        pilot_(std::move(pilot)),
        jumps_(list_jumps(*data().chain)),
        ways_(ways_in(distance_to_reward(data().question))),
        grids_(grids_of(data(), kTimeCells)) {}

  [[nodiscard]] bool steers() const override { return true; }
  [[nodiscard]] Ladder ladder() const override { return {.first = 1000, .usual = 9000, .first_work = 2e8, .steepness = 2}; }

 private:
  /// What is earned along one way.
  struct Part {
    Expression lumped;
    std::size_t lumps;
    std::optional<Correction> correction{};

    [[nodiscard]] Expression u() const { return correction ? correction->steering() : lumped; }
  };

  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    const std::size_t largest = most_lumps(budget);
    const std::size_t lumps = std::min<std::size_t>(resolution, largest);
    if (pilots_.empty()) begin(budget);
    if (parts_.empty()) solve(lumps, budget);
    if (!needs_correction()) {
      const Fit guide = even_guide();
      keep(run_pilot(*pilot_, request_for(lumps, guide, budget), budget));
      solve(lumps, budget);
    }
    if (needs_correction()) correct(lumps, budget);

    std::uint64_t size = 0;
    for (const Part& part : parts_) size += part.lumps + (part.correction ? part.correction->unknowns() : 0);
    return {current(), size, lumps == largest || (is_full_ && has_solution())};
  }

  [[nodiscard]] bool needs_correction() const {
    return std::ranges::any_of(parts_, [](const Part& part) { return part.correction.has_value(); });
  }

  void keep(Visits visits) {
    pilots_.erase(pilots_.begin(), pilots_.end() - (std::exchange(is_steered_, true) ? 1 : 0));
    pilots_.push_back(std::move(visits));
  }

  /// Free paths reach the reward while u is still poor. Weighted ones then show the ways to it that
  /// the steering neglects.
  void correct(std::size_t lumps, Budget& budget) {
    constexpr int kMostFreeRounds = 12;
    constexpr double kSettled = 2e-3;
    const auto knots = static_cast<std::size_t>(std::max(2.0, 0.8 * std::log(static_cast<double>(lumps))));
    const auto step = [&](bool are_free) {
      const Fit guide = even_guide();
      PilotRequest request = request_for(lumps, guide, budget);
      request.free_steps = are_free ? longest_way_ : 0;
      const Visits visits = run_pilot(*pilot_, request, budget);
      if (visits.rewarded == 0) throw SolverFailure{"its paths have lost the way to the reward"};
      double change = 0;
      for (Part& part : parts_) {
        if (!part.correction) continue;
        change = std::max(change, part.correction->improve(visits, *guide.steering, are_free, knots, budget));
      }
      return change;
    };
    while (free_rounds_ < kMostFreeRounds) free_rounds_ = step(true) < kSettled ? kMostFreeRounds : free_rounds_ + 1;
    double change = kInfinity;
    for (int round = 0; round < 2 || (round < 5 && change > 4 * kSettled); ++round) change = step(false);
    if (change > 50 * kSettled) throw SolverFailure{"its corrections did not settle"};
  }

  [[nodiscard]] std::size_t most_lumps(const Budget& budget) const {
    constexpr double kBytesPerNode = 2000;
    double slices = 0;
    for (const TimeGrid& grid : grids_) slices += static_cast<double>(grid.times.size());
    return static_cast<std::size_t>(budget.memory_for_table() / (kBytesPerNode + 40 * slices)) + 1;
  }

  /// `guide` must outlive the request.
  [[nodiscard]] PilotRequest request_for(std::size_t lumps, const Fit& guide, const Budget& budget) const {
    constexpr double kVisitsPerLump = 15;
    const double bytes = 3 * (sizeof(Visit) + 8 * static_cast<double>(data().chain->variables.size()));
    const double visits = kVisitsPerLump * static_cast<double>(lumps) / static_cast<double>(ways_.size());
    double work = 0;
    for (const Part& part : parts_)
      work += part.correction ? part.correction->work_per_visit() : 150 + 8 * static_cast<double>(jumps_.size());
    return {.visits = static_cast<std::size_t>(std::min(std::max(visits, needs_correction() ? 3e4 : 1e4), budget.memory_for_factors() / bytes)),
            .work_per_visit = work,
            .guide = &guide};
  }

  void begin(Budget& budget) {
    Exploration found = explore(data(), ways_, grids_, *pilot_, budget);
    home_ = std::move(found.home);
    total_ = home_ ? cycle_from(*home_, lasting_phase(data()).running) : *data().total();
    longest_way_ = found.longest_way;
    pilots_.push_back(std::move(found.visits));
  }

  [[nodiscard]] LumpedQuestion question_for(const Expression& share) const {
    LumpedQuestion question{data().chain.get(), jumps_, total_.phases_to_the_end(), total_.discount,
                            home_.value_or(start_state(*data().chain))};
    for (Phase& phase : question.phases) {
      phase.exit = add_product(0, phase.exit, share);
      phase.running = add_product(0, phase.running, share);
    }
    return question;
  }

  void solve(std::size_t lumps, Budget& budget) {
    const std::vector<Expression> shares = shares_of(ways_);
    std::vector<Part> parts;
    bool is_full = true;
    for (std::size_t way = 0; way < ways_.size(); ++way) {
      const Lumping lumping =
          choose_lumping(ways_[way], total_, *data().chain, jumps_, pilots_.back(), lumps / ways_.size());
      const LumpedQuestion question = question_for(shares[way]);
      LumpedChain lumped = lump(question, lumping, pilots_, budget);
      if (home_ && way == 0) {
        LumpedChain timed = lumped;
        pay_for_time(timed);
        cycle_length_ = solve_lumped(timed, budget);
        time_to_home_ = formula_of(timed, lumping, grids_, data());
      }
      solve_lumped(lumped, budget);
      Part& part = parts.emplace_back(Part{formula_of(lumped, lumping, grids_, data()), lumping.size});
      if (lumping.left_out.empty()) continue;
      is_full = false;
      if (drift_needs(data()).empty())
        part.correction.emplace(data(), question, lumping, part.lumped, lasting_grid());
    }
    parts_ = std::move(parts);
    is_full_ = is_full;
  }

  [[nodiscard]] const TimeGrid& lasting_grid() const {
    return *std::ranges::find_if(grids_, [](const TimeGrid& grid) { return grid.length > 0; });
  }

  /// In the long run, of a cycle.
  [[nodiscard]] double reward_at_start(const Expression& u) const {
    if (!home_) return value_at_start(u, data());
    std::vector<double> home = *home_;
    const Expression is_home = is_state(home);
    home.insert(home.end(), {0, 0});
    double total = 0;
    double reward = evaluate(total_.phases.front().running, home);
    for (const Jump& jump : jumps_) {
      const double rate = evaluate(jump.rate, home);
      total += rate;
      if (rate > 0) reward += rate * evaluate(jump.after(select(is_home, 0, u)), home);
    }
    return total > 0 ? reward / total : reward;
  }

  /// Steers about as many paths along each way, so that one which is underrated can show it.
  [[nodiscard]] Fit even_guide() const {
    std::vector<double> values;
    for (const Part& part : parts_) values.push_back(std::max(reward_at_start(part.u()), 1e-300));
    Expression u = 0;
    for (std::size_t way = 0; way < parts_.size(); ++way)
      u = add_product(u, std::ranges::min(values) / values[way], parts_[way].u());
    return {.steering = u, .grids = grids_, .home = home_};
  }

  [[nodiscard]] Fit current() const {
    std::vector<Expression> values(parts_.size());
    std::ranges::transform(parts_, values.begin(), &Part::u);
    const Expression u = sum(values);
    if (!home_) return {.u = u, .steering = u, .grids = grids_};
    const double average = cycle_length_ > 0 ? reward_at_start(u) / cycle_length_ : 0;
    return {.u = select(is_state(*home_), 0, add_product(u, -average, time_to_home_)),
            .steering = u,
            .grids = grids_,
            .average = average,
            .home = home_};
  }

  static void pay_for_time(LumpedChain& lumped) {
    for (ValueTable& phase : lumped.phases) {
      for (std::size_t node = 0; node < phase.pay.size(); ++node)
        phase.pay[node] = phase.roles[node] == Role::inside ? 1 : 0;
    }
  }

  std::shared_ptr<Pilot> pilot_;
  std::vector<Jump> jumps_;
  std::vector<Expression> ways_;  // The distance along each.
  std::vector<TimeGrid> grids_;
  Total total_;  // The question's own, or a cycle.
  std::optional<std::vector<double>> home_;
  std::vector<Visits> pilots_;  // The last two, or the plain one alone.
  bool is_steered_ = false;
  std::vector<Part> parts_;  // By way.
  bool is_full_ = false;     // Whether the lumps leave no variable out.
  int free_rounds_ = 0;
  double longest_way_ = 0;
  // In the long run.
  double cycle_length_ = 0;
  Expression time_to_home_;
};

}  // namespace

std::string aggregation_needs(const ProblemData& problem) {
  if (std::string lack = fit_needs(problem); !lack.empty()) return lack;
  const Total* total = problem.total();
  const bool pays_for_ever = total != nullptr && total->is_endless() && total->never_ending == 1;
  if (pays_for_ever) return "a reward that is paid at some time; ask for the complement";
  return problem.range.high <= 0 ? "a positive reward" : "";
}

std::unique_ptr<Solver> make_aggregation(const Problem& problem, std::shared_ptr<Pilot> pilot) {
  return std::make_unique<Aggregation>(problem, std::move(pilot));
}

}  // namespace zerovar::detail
