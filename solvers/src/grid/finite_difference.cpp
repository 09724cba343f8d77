// The finite-difference solver: the backward equation of a diffusion on a grid in up to three of
// its variables or, as the projection solver, in the arguments of its payoff.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "discount.hpp"
#include "fit/fit_solver.hpp"
#include "grid/arguments.hpp"
#include "grid/choose_axes.hpp"
#include "grid/spline.hpp"
#include "grid/splitting.hpp"
#include "grid/stationary.hpp"

namespace zerovar::detail {
namespace {

class FiniteDifference final : public FitSolver {
 public:
  FiniteDifference(const Problem& problem, std::string name, std::vector<Expression> arguments,
                   std::shared_ptr<Pilot> pilot)
      : FitSolver(problem, std::move(name)),
        arguments_(std::move(arguments)),
        pilot_(std::move(pilot)) {}

  [[nodiscard]] Ladder ladder() const override {
    constexpr std::array<Ladder, kMostAxes> kLadders{
        {{48, 432, 2e6, 4}, {500, 13'500, 5e6, 5}, {3000, 27'000, 2e7, 4.5}}};
    return kLadders.at(arguments_.size() - 1);
  }

 private:
  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    if (!plain_) {
      plain_ = weighty(run_pilot(*pilot_, request(nullptr), budget), 1);
      lay_out({});
    }
    // The grid has to reach as far as the paths that it will steer.
    if (has_solution() && fit()->is_lopsided && fit()->steering && steered_pilots_ < 2) {
      lay_out(weighty(run_pilot(*pilot_, request(fit()), budget), *fit()->steering));
      ++steered_pilots_;
    }
    auto nodes = static_cast<double>(resolution);
    const auto fits = [&](double count) {
      return bytes_for(grid_on(axes_, count)) < budget.memory_for_table();
    };
    while (nodes > 1 && !fits(nodes)) nodes *= 0.8;
    const Grid grid = grid_on(axes_, nodes);
    budget.spend(1e6);  // For the formulas.
    return {solve(grid, budget), grid.size(), !fits(2 * nodes)};
  }

  /// A projection regresses on them, and so needs more.
  [[nodiscard]] PilotRequest request(const Fit* guide) const {
    const bool is_whole = std::ranges::all_of(
        arguments_, [](const Expression& one) { return one.op() == Op::variable; });
    return {.visits = is_whole ? 4000U : 12'000U, .guide = guide, .free_steps = 2000};
  }

  /// Without a horizon, roulette lets some paths wander on long after they matter.
  [[nodiscard]] Visits weighty(Visits all, const Expression& worth) const {
    if (lasting_phase(data()).length < kInfinity) return all;
    const std::size_t width = all.variables + 1;
    const std::vector<double> worths =
        tabulate(compile({&worth, 1}, width), all.moments(), width).front();
    const double least = 1e-3 * evaluate(worth, data().diffusion->start()) *
                         (all.visits.empty() ? 0 : double{all.visits.front().weight.abs()});
    Visits kept{.variables = all.variables, .paths = all.paths, .rewarded = all.rewarded};
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (all.visits[i].weight.abs() * worths[i] < least) continue;
      kept.visits.push_back(all.visits[i]);
      kept.states.insert(kept.states.end(), all.state(i).begin(), all.state(i).end());
    }
    return kept;
  }

  void lay_out(const Visits& steered) {
    frame_ = make_frame(data(), arguments_, plain_.value(), steered);
    axes_ = choose_axes(*frame_);
  }

  /// Without a horizon, u is taken to stop changing well after the pilot's paths have ended.
  [[nodiscard]] Slices slices_for(const Grid& grid) const {
    const bool is_endless = frame_->phase.length == kInfinity;
    if (is_endless && !frame_->reads_time()) return {};
    const std::size_t longest = std::ranges::max(grid.axes, {}, &GridAxis::size).size;
    return {is_endless ? 1.5 * frame_->latest_time : frame_->phase.length,
            std::max<std::size_t>(longest / (frame_->is_rare ? 2 : 3), 6)};
  }

  [[nodiscard]] double bytes_for(const Grid& grid) const {
    const double per_node = frame_->phase.length == kInfinity ? 5000 : 300;
    return static_cast<double>(grid.size()) *
           (per_node + 12 * static_cast<double>(slices_for(grid).cells));
  }

  /// Near where paths spend their time.
  [[nodiscard]] std::size_t anchor_in(const Grid& grid) const {
    std::size_t node = 0;
    for (std::size_t k = 0; k < grid.axes.size(); ++k) {
      const double position = grid.axes[k].position_of({frame_->coordinates[k].mean}).value.value();
      node += grid.stride(k) *
              std::min(static_cast<std::size_t>(std::max(position, 0.0)), grid.axes[k].size - 1);
    }
    return node;
  }

  Fit solve(const Grid& grid, Budget& budget) const {
    const GridFrame& frame = frame_.value();
    const Slices slices = slices_for(grid);
    StencilMaker stencils{frame, grid};
    Stencil stencil = stencils.at(slices.horizon);
    Stationary last;
    if (frame.phase.length < kInfinity) {
      last.u = CellMeans{frame.terminal, grid}.at(grid.points(slices.horizon));
    } else {
      last = solve_stationary(
          stencil, grid, frame.is_long_run ? std::optional{anchor_in(grid)} : std::nullopt, budget);
    }
    SplineMaker spline{grid, slices};
    spline.add(last.u, stencil);

    const bool reads_time = frame.reads_time();
    Splitting splitting{grid};
    for (std::size_t j = 1; j <= slices.cells; ++j) {
      budget.spend(static_cast<double>(grid.size() * grid.axes.size()) * (reads_time ? 100 : 35));
      const double length = slices.time(j - 1) - slices.time(j);
      if (reads_time) stencil = stencils.at(std::max(slices.time(j) + length / 2, 0.0));
      // One step would leave ripples around a jump.
      const int parts = j <= 2 ? 4 : 1;
      for (int part = 0; part < parts; ++part) splitting.step(stencil, length / parts, last.u);
      spline.add(last.u, stencil);
    }
    const Quantity u = std::move(spline).finish(frame.coordinates, data().time_variable());
    return {.u = u.value,
            .drift = add_product(u.motion.drift, -discount_of(data()), u.value),
            .average = last.average,
            .origin = Fit::Origin::grid,
            .noise = u.motion.noise,
            .is_lopsided = is_lopsided(data(), plain_.value())};
  }

  std::vector<Expression> arguments_;
  std::shared_ptr<Pilot> pilot_;
  std::optional<Visits> plain_;
  int steered_pilots_ = 0;
  std::optional<GridFrame> frame_;
  std::vector<GridAxis> axes_;
};

std::string grid_needs(const ProblemData& problem, std::size_t axes) {
  if (lasting_phase(problem).length == 0) return "a question about a stretch of time";
  if (axes == 0) return "a question that reads the state";
  return axes > kMostAxes ? "a question that reads the state through at most three smooth functions"
                          : "";
}

std::vector<Expression> grid_arguments(const ProblemData& problem) {
  std::vector<Expression> variables = relevant_variables(problem);
  return variables.size() <= kMostAxes ? std::move(variables) : payoff_arguments(problem);
}

}  // namespace

std::string finite_difference_needs(const ProblemData& problem) {
  return problem.diffusion ? grid_needs(problem, grid_arguments(problem).size()) : "a diffusion";
}

std::unique_ptr<Solver> make_finite_difference(const Problem& problem,
                                               const std::shared_ptr<Pilot>& pilot) {
  return std::make_unique<FiniteDifference>(problem, "finite-difference",
                                            grid_arguments(problem.data()), pilot);
}

std::string projection_needs(const ProblemData& problem) {
  return problem.diffusion ? grid_needs(problem, payoff_arguments(problem).size()) : "a diffusion";
}

bool projection_suits(const ProblemData& problem) {
  return payoff_arguments(problem).size() < grid_arguments(problem).size();
}

std::unique_ptr<Solver> make_projection(const Problem& problem,
                                        const std::shared_ptr<Pilot>& pilot) {
  return std::make_unique<FiniteDifference>(problem, "projection", payoff_arguments(problem.data()),
                                            pilot);
}

}  // namespace zerovar::detail
