#include "theory/diffusion_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "discount.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {
namespace {

/// All that the inequalities read at a visit.
enum Seen : std::uint8_t {
  seen_w,
  seen_drift,
  seen_noise,
  seen_time,
  seen_running,
  seen_discount,
  seen_count
};

Expression seen(Seen which) { return Expression::variable(which); }

std::vector<double> facts_at(const ProblemData& problem, const Fit& fit, const Visits& visits,
                             double shift) {
  const Expression h = discount_of(problem);
  const std::array<Expression, seen_count> facts{fit.u + shift,
                                                 fit.drift.value() + h * fit.u,
                                                 square_root(dot(fit.noise, fit.noise)),
                                                 problem.time_variable(),
                                                 lasting_phase(problem).running + shift * h,
                                                 h};
  const Columns columns =
      tabulate(compile(facts, visits.variables + 1), visits.moments(), visits.variables + 1);
  std::vector<double> rows;
  rows.reserve(visits.size() * seen_count);
  for (std::size_t i = 0; i < visits.size(); ++i) {
    for (const std::vector<double>& column : columns) rows.push_back(column[i]);
  }
  return rows;
}

/// The least c with c * supply >= need.
double least_factor(double need, double supply, double rounding) {
  if (need <= 0 && supply >= -rounding) return 0;
  return supply > 0 ? need / supply : kInfinity;
}

/// c2 for the functions c1 shape and c2 shape^2. `shape` reads w and the time.
double second_constant(const Expression& shape, std::span<const double> facts, const Visits& visits,
                       double shift) {
  const Quantity w{seen(seen_w), {seen(seen_drift), {seen(seen_noise)}}};
  const std::map<std::size_t, Quantity> arguments{{seen_w, w}, {seen_time, {seen(seen_time), {1}}}};
  const LyapunovTerms unpaid{0, seen(seen_discount), w};
  const std::array sides{shape, first_lyapunov_side(unpaid, compose(shape, arguments)),
                         second_lyapunov_side(unpaid, 0, compose(shape * shape, arguments))};
  const Columns columns = tabulate(compile(sides, seen_count), facts, seen_count);
  double first = 0;
  double second_over_first = 0;
  double at_ends = 0;
  for (std::size_t i = 0; i < visits.size(); ++i) {
    const Visit& visit = visits.visits[i];
    const double value = columns[0][i];
    const double running = facts[i * seen_count + seen_running];
    if (!(value > 0) || running < 0) return kInfinity;
    if (visit.kind == Visit::Kind::end) {
      at_ends = std::max(at_ends, std::abs(shift - double{visit.paid / visit.weight}) / value);
      continue;
    }
    first = std::max(first, least_factor(running, -columns[1][i], 1e-10 * value));
    second_over_first =
        std::max(second_over_first,
                 least_factor(2 * running * value, -columns[2][i], 1e-10 * value * value));
  }
  if (first == kInfinity) return kInfinity;
  return std::max(std::max(first, at_ends) * second_over_first, at_ends * at_ends);
}

}  // namespace

Expression first_lyapunov_side(const LyapunovTerms& terms, const Quantity& v1) {
  return v1.motion.drift - terms.discount * v1.value + terms.running;
}

Expression second_lyapunov_side(const LyapunovTerms& terms, const Expression& v1,
                                const Quantity& v2) {
  std::vector<Expression> tilt = terms.steering.motion.noise;
  for (Expression& part : tilt) part = part / terms.steering.value;
  return 2 * terms.running * v1 + v2.value * (dot(tilt, tilt) - 2 * terms.discount) -
         dot(v2.motion.noise, tilt) + v2.motion.drift;
}

// Where u has a residual, w itself will not do. A factor that falls with the time gives the slack,
// or without a horizon a power below 1.
std::optional<double> second_moment_bound(const ApproximationData& u, const Visits& visits) {
  const ProblemData& problem = u.problem.data();
  const Fit& fit = u.fit.value();
  const double start = evaluate(fit.steering.value(), problem.diffusion->start());
  const double shift = start - evaluate(fit.u, problem.diffusion->start());
  if (shift >= start) return std::nullopt;  // The answer is negative.
  const std::vector<double> facts = facts_at(problem, fit, visits, shift);
  const double horizon = lasting_phase(problem).length;
  const Expression relative = seen(seen_w) / start;
  double least = kInfinity;
  for (int halvings = 0; halvings <= 40; ++halvings) {
    const double slack = std::ldexp(horizon < kInfinity ? 8 : 0.5, -halvings);
    const Expression shape =
        horizon < kInfinity
            ? relative *
                  quick_exp(slack * (square_root(maximum(1 - seen(seen_time) / horizon, 0)) - 1))
            : quick_exp((1 - slack) * quick_log(relative));
    least = std::min(least, second_constant(shape, facts, visits, shift));
  }
  return least < kInfinity ? std::optional{least} : std::nullopt;
}

}  // namespace zerovar::detail
