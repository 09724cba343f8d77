// The perron solver (Awad, Glynn and Rubinstein 2013, Example 20). Far from the horizon, u is close
// to a multiple of the leading eigenvector v of the discounted kernel:
//
//     u(time left, x) = a(time left) v(x),
//
// where a solves the equations projected on v. All the variance then arises in the last steps,
// where u has yet to take that shape, so those are solved in full. The cost does not grow with the
// horizon.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "approximation/approximation_data.hpp"
#include "linear/leading.hpp"
#include "solver.hpp"
#include "table/region.hpp"
#include "table/settle.hpp"
#include "table/table_builder.hpp"
#include "table/values.hpp"

namespace zerovar::detail {
namespace {

/// The leading mode of a phase's kernel.
struct Mode {
  Discount eigenvalue{};
  Vector right{};
  Vector left{};     // left * right = 1.
  double scale = 1;  // Of the rates, in continuous time.
  /// Relative. If there is no positive eigenvector, `right` only comes close to one.
  double residual = 0;
  bool is_eigenvector = true;
  Range proved{};  // As Leading::value.
};

Mode find_mode(const Region& region, const TimeGrid& grid, Budget& budget) {
  const bool is_discrete = grid.kind == TimeGrid::Kind::steps;
  const Kernel kernel{region.chain.rates,
                      is_discrete ? region.loops : -region.chain.departure_rates(),
                      region.chain.starts};
  const Vector row_sizes =
      kernel.off_diagonal * Vector::Ones(kernel.diagonal.size()) + kernel.diagonal.cwiseAbs();
  const double scale = row_sizes.maxCoeff() + 1 / grid.length;
  const Leading leading = find_leading(kernel, is_discrete ? 0 : scale, budget);
  const double value = is_discrete ? std::max(leading.value.high, kTiny) : leading.value.high;
  const double size = is_discrete ? value : scale;
  // Over the horizon, eigenvalues closer than this cannot be told apart.
  const double gap = (is_discrete ? value : 1) / grid.length;

  Mode mode{.eigenvalue = is_discrete ? Discount{.factor = value} : Discount{.rate = -value},
            .scale = scale,
            .is_eigenvector = leading.value.width() <= 1e-9 * size,
            .proved = leading.value + Range{-1e-14 * size, 1e-14 * size}};
  mode.right = mode.is_eigenvector ? leading.right : resolvent(kernel, value + gap, budget);
  mode.left = tilted_occupation(kernel, mode.right, region.columns[0], 1e-3 * gap, budget)
                  .cwiseQuotient(mode.right);
  mode.residual = (mode.is_eigenvector ? leading.value.width() : gap) / size;
  return mode;
}

std::string why_no_eigenvector(const Region& region) {
  const std::size_t classes = region.chain.starts.size() - 1;
  const std::string cause =
      classes == 1 ? "the leading eigenvector did not converge"
                   : fmt::format(
                         "the kernel is reducible ({} classes) and has no positive leading "
                         "eigenvector",
                         classes);
  return cause + ", so u is taken from the resolvent just above the leading eigenvalue";
}

/// The rate of leaving the table, from each state of the region.
Vector leak_rates(const StateTable& table, const Region& region, ValueTable phase) {
  std::ranges::fill(phase.pay, 0);
  return reward_with_jumps(table, region, phase,
                           [&](StateId target) { return phase.role(target) == Role::outside; });
}

Vector last_slice(const ValueTable& phase) {
  const auto width = static_cast<Eigen::Index>(phase.width);
  return Eigen::Map<const Vector>{&phase.values[phase.values.size() - phase.width], width};
}

/// u for as much time left as it takes to become a multiple of the eigenvector. A quarter of the
/// horizon is enough unless u is still far from that shape, and no more is done than can be
/// afforded.
ValueTable solve_last_steps(const StateTable& table, std::span<const ValueTable> phases,
                            const Mode& mode, Budget& budget) {
  constexpr double kMostWork = 1e8;
  const TimeGrid& grid = phases.front().grid;
  const bool is_discrete = grid.kind == TimeGrid::Kind::steps;
  for (int doublings = 0;; ++doublings) {
    const double length = std::ldexp(is_discrete ? 1 : 1 / mode.scale, doublings);
    const double work_before = budget.spent();
    std::array layer{phases.front(), phases.back()};
    layer[0].grid.length = std::min(length, grid.length);
    solve_values(table, layer, kSteeringLeak, budget);
    const Vector shape = last_slice(layer[0]).cwiseQuotient(mode.right);
    const double spread = shape.maxCoeff() - shape.minCoeff();
    const double allowed = 4 * length < grid.length ? 1e-8 : 0.9;
    const bool has_shape = spread < allowed * shape.cwiseAbs().maxCoeff();
    const bool is_costly = budget.spent() - work_before > kMostWork ||
                           (is_discrete && static_cast<double>(affordable_cells(
                                               2 * length, layer[0], budget)) < 2 * length);
    if (has_shape || is_costly || length >= grid.length) return layer[0];
  }
}

/// What u at the start, after `further` time, must lie between: u stays between two multiples of a
/// positive eigenvector. Nothing is known if there are negative rewards.
std::optional<Interval> bounds_after(double further, const ValueTable& last_steps, const Mode& mode,
                                     const Vector& reward) {
  Vector shape = last_slice(last_steps).cwiseQuotient(mode.right);
  if (further == 0) shape = Vector::Constant(1, shape[last_steps.columns[0]]);
  const Vector running = reward.cwiseQuotient(mode.right);
  if (!mode.is_eigenvector || shape.minCoeff() < 0 || running.minCoeff() < 0) return std::nullopt;
  const bool is_smooth = last_steps.grid.kind == TimeGrid::Kind::smooth;
  // Rounding, and in continuous time the tails that the last steps left out.
  const double tails = last_steps.discounts.empty() ? 1e-10 : 1e-40;
  const double error = 1e-9 + (is_smooth ? tails / mode.right.minCoeff() : 0);
  const auto bound = [&](double side, double at_first, double paid) {
    const double value = side < 0 ? mode.proved.low : mode.proved.high;
    const Discount eigenvalue = is_smooth ? Discount{.rate = -value} : Discount{.factor = value};
    return (1 + side * error) * mode.right[last_steps.columns[0]] *
           (at_first * last_steps.unit(last_steps.grid.length) * eigenvalue.over(further) +
            paid * eigenvalue.summed_over(further));
  };
  if (error > 0.1) return std::nullopt;
  return Interval{bound(-1, shape.minCoeff(), running.minCoeff()),
                  bound(1, shape.maxCoeff(), running.maxCoeff())};
}

/// Carries u on to `horizon` in the shape of the eigenvector. It is paid `running` times that.
void extend(ValueTable& phase, double horizon, const Mode& mode, double running,
            const Budget& budget) {
  const bool is_smooth = phase.grid.kind == TimeGrid::Kind::smooth;
  const double first = phase.grid.length;
  const Number at_first = mode.left.dot(last_slice(phase)) * phase.unit(first);
  const auto cells = static_cast<double>(affordable_cells(running == 0 ? 8 : 128, phase, budget));
  for (int cell = 1; phase.grid.length < horizon; ++cell) {
    const double left = cell < cells ? first * std::pow(horizon / first, cell / cells) : horizon;
    if (!is_smooth && std::floor(left) == phase.grid.length) continue;
    phase.grid.times.push_back(phase.grid.length = is_smooth ? left : std::floor(left));
    const double further = phase.grid.length - first;
    const double a = (at_first * mode.eigenvalue.over(further) +
                      running * mode.eigenvalue.summed_over(further)) /
                     phase.unit(phase.grid.length);
    const double slope = running * phase.per_unit(left) - (mode.eigenvalue.rate + phase.growth) * a;
    if (!std::isfinite(a)) throw SolverFailure{"the values are beyond the range of a double"};
    for (const double entry : mode.right) {
      phase.values.push_back(a * entry);
      if (is_smooth) phase.slopes.push_back(slope * entry);
    }
  }
  if (is_smooth) phase.integrate();
}

class Perron final : public Solver {
 public:
  explicit Perron(const Problem& problem)
      : builder_(problem),
        u_{.problem = problem,
           .summary = {.name = "perron", .residual = 1},
           .bounds = to_interval(problem.data().range),
           .table = builder_.table()} {}

  void refine(std::uint64_t resolution, Budget& budget) override {
    const Deadline clock{kInfinity};
    builder_.grow_likeliest(resolution, budget);
    builder_.check_reached(0, 0);
    ApproximationData u{.problem = u_.problem,
                        .summary = {.name = "perron",
                                    .resolution = builder_.expanded(),
                                    .warnings = builder_.warnings()},
                        .bounds = u_.bounds,
                        .table = u_.table,
                        .phases = builder_.phases()};
    settle_total(*u.table, u.phases, 0);
    is_closed_ = u.phases.front().roles[0] == Role::inside ? solve(u, budget) : take_as_settled(u);
    has_room_ = builder_.expanded() > u_.summary.resolution && builder_.fits(budget);
    u.summary.seconds = u_.summary.seconds + clock.elapsed();
    u_ = std::move(u);
  }

  [[nodiscard]] bool is_complete() const override { return is_closed_; }
  [[nodiscard]] bool can_refine() const override { return has_room_ && !is_closed_; }
  [[nodiscard]] SolverSummary summary() const override { return u_.summary; }
  [[nodiscard]] Interval bounds() const override { return u_.bounds; }
  [[nodiscard]] Approximation approximate(Budget& /*budget*/) const override {
    return Approximation{u_};
  }

 private:
  // Both return whether no path leaves the table.
  static bool solve(ApproximationData& u, Budget& budget) {
    ValueTable& phase = u.phases.front();
    const double horizon = phase.grid.length;
    const Region region{*u.table, phase, kSteeringLeak};
    budget.spend(100 * region.chain.entries());
    const Mode mode = find_mode(region, phase.grid, budget);
    if (!mode.is_eigenvector) u.summary.warnings.push_back(why_no_eigenvector(region));
    const Vector leaks = leak_rates(*u.table, region, phase);
    const bool is_closed = leaks.isZero(0);
    const double leak = mode.left.cwiseProduct(mode.right).dot(leaks);

    const Vector reward = reward_inside(*u.table, region, phase);
    const double growth = mode.eigenvalue.growth();
    phase.growth = reward.isZero(0) ? growth : std::max(growth, 0.0);
    phase.zeros_are_exact = u.phases.back().zeros_are_exact = is_closed;
    phase = solve_last_steps(*u.table, u.phases, mode, budget);
    u.is_trusted = is_closed && mode.is_eigenvector;
    const auto bounds = bounds_after(horizon - phase.grid.length, phase, mode, reward);
    if (u.is_trusted && bounds) {
      u.bounds = *bounds;
      // Such a path returns u at the end of the last steps, over v, times a constant.
      u.bounds_every_path = phase.zeros_are_exact && reward.isZero(0);
    }
    extend(phase, horizon, mode, mode.left.dot(reward), budget);
    u.summary.value = Reading::at(phase, horizon)(0) * phase.unit(horizon);
    u.summary.residual = std::min(1.0, mode.residual + leak * horizon / mode.eigenvalue.factor);
    return is_closed;
  }

  static bool take_as_settled(ApproximationData& u) {
    const ValueTable& phase = u.phases.front();
    if (phase.roles[0] != Role::final) throw SolverFailure{"the start has too many jumps"};
    u.summary.value = phase.pay[0];
    u.summary.residual = 0;
    u.bounds = {phase.pay[0], phase.pay[0]};
    u.phases.clear();
    return true;
  }

  TableBuilder builder_;
  ApproximationData u_;
  bool is_closed_ = false;
  bool has_room_ = true;
};

}  // namespace

std::string perron_needs(const ProblemData& problem) {
  if (std::string lack = truncation_needs(problem); !lack.empty()) return lack;
  const Total* total = problem.total();
  const bool has_horizon = total != nullptr && total->phases.size() == 1 &&
                           total->phases[0].clock == Clock::time && total->phases[0].length > 0 &&
                           total->phases[0].length < kInfinity;
  return has_horizon ? "" : "a horizon, and rewards that do not change on the way to it";
}

std::unique_ptr<Solver> make_perron(const Problem& problem) {
  return std::make_unique<Perron>(problem);
}

}  // namespace zerovar::detail
