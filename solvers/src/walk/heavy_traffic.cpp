// In heavy traffic a walk is close to a reflected Brownian motion with its mean m and variance s^2,
// whose equation is an ODE for any reward (Henderson and Glynn 2002, section 8):
//
//     s^2 u'' / 2 + m u' - h u + f = 0,    h = -log(discount).
//
// One of its solutions grows fast, so it is solved by a sweep: u' = p u + q, with p and q
// integrated from the right, and then u from the left.
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>
#include <cmath>

#include "walk/breaks.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {
namespace {

/// A walk overshoots a level by about this many of its standard deviations (Siegmund 1979), so the
/// Brownian motion is stopped that much further out.
constexpr double kOvershoot = 0.583;

/// From the value and the first two derivatives at each end.
Quintic hermite(std::array<double, 3> left, std::array<double, 3> right, double half) {
  const std::array even{(right[0] + left[0]) / 2, half * (right[1] - left[1]) / 2,
                        half * half * (right[2] + left[2]) / 2};
  const std::array odd{(right[0] - left[0]) / 2, half * (right[1] + left[1]) / 2,
                       half * half * (right[2] - left[2]) / 2};
  const double fourth = (even[2] - even[1]) / 8;
  const double second = even[1] / 2 - 2 * fourth;
  const double fifth = (odd[2] - 3 * (odd[1] - odd[0])) / 8;
  const double third = (odd[1] - odd[0]) / 2 - 2 * fifth;
  return {{even[0] - second - fourth, odd[0] - third - fifth, second, third, fourth, fifth}};
}

class BrownianSweep {
 public:
  BrownianSweep(const ProblemData& problem, WalkEquation equation, const std::vector<double>& mesh,
                Budget& budget)
      : problem_(&problem),
        equation_(std::move(equation)),
        mesh_(&mesh),
        budget_(&budget),
        deviation_(std::sqrt(problem.walk->variance)),
        pieces_(mesh.size() + 1) {}

  Piecewise solve() {
    for (std::size_t first = 1; first < mesh_->size(); ++first) {
      std::size_t last = first;
      while (last < mesh_->size() && !stops_in(last)) ++last;
      if (last > first) solve_between(first, last);
      if (last < mesh_->size()) pieces_[last] = exit_piece(last);
      first = last;
    }
    pieces_.front().shape = {
        {equation_.stops_at(0) ? equation_.pay_at(0) : pieces_[1].shape.at(-1)}};
    pieces_.back().shape = {
        {problem_->prospect->escapes ? 0 : pieces_[mesh_->size() - 1].shape.at(1)}};
    return {*mesh_, pieces_,
            edges_around(problem_->prospect->breaks, *problem_->walk, mesh_->back())};
  }

  [[nodiscard]] double slope_at_0() const { return slope_at_0_; }

 private:
  /// At the left end of a cell: u' = p u + q, and u at its right end is a u + c.
  struct Link {
    double p;
    double q;
    double a = 1;
    double c = 0;
  };

  [[nodiscard]] Range cell(std::size_t i) const { return {(*mesh_)[i - 1], (*mesh_)[i]}; }
  [[nodiscard]] bool stops_in(std::size_t i) const {
    return equation_.stops_at(middle_of(cell(i)));
  }

  [[nodiscard]] Piecewise::Piece exit_piece(std::size_t i) const {
    const double half = is_sliver(cell(i), *problem_->walk) ? 0 : cell(i).width() / 2;
    return Piecewise::Piece::over(cell(i), Quintic::of([&](double t) {
                                    return equation_.pay_at(middle_of(cell(i)) + t * half);
                                  }));
  }

  /// The equation as u'' = -drift u' + rate u - pay.
  struct Terms {
    double drift;
    double rate;
    double pay;
  };
  [[nodiscard]] Terms terms_at(double w) const {
    budget_->spend(150);
    const double factor = 2 / problem_->walk->variance;
    const double discount = std::max(evaluate_at(equation_.discount, w), 1e-9);
    return {factor * problem_->walk->mean, -factor * std::log(discount),
            factor * equation_.pay_at(w)};
  }

  [[nodiscard]] Link link_across(Range range, Link right) const {
    namespace odeint = boost::numeric::odeint;
    using State = std::array<double, 4>;
    // Each unknown is brought to a size of about 1, and the cell to a length of 1.
    const double width = range.width();
    const double pay = std::abs(terms_at(range.low).pay) +
                       std::abs(terms_at(middle_of(range)).pay) +
                       std::abs(terms_at(range.high).pay);
    const double unit = width * (std::abs(right.q) + width * pay) + 1e-300;
    const auto derivative = [&](const State& y, State& slope, double s) {
      const Terms terms = terms_at(range.clamp(range.high - s * width));
      const double sum = y[0] + terms.drift * width;
      slope = {y[0] * sum - terms.rate * width * width,
               sum * y[1] + terms.pay * width * width / unit, y[2] * y[0], y[2] * y[1]};
      if (!(std::abs(y[0]) < 1e15)) throw Divergence{};
    };
    State y{right.p * width, right.q * width / unit, 1, 0};
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-12, 1e-9), derivative, y, 0.0,
        1.0, 0.1);
    return {y[0] / width, y[1] * unit / width, y[2], y[3] * unit};
  }

  /// The cells first, ..., last - 1, in which paths go on.
  void solve_between(std::size_t first, std::size_t last) {
    const double shift = kOvershoot * deviation_;
    const auto exit_at = [&](double far, double near) {
      return equation_.pay_at(equation_.stops_at(far) ? far : near);
    };
    std::vector<Link> links(last - first + 1, {0, 0});
    if (last < mesh_->size()) {
      links.back() = {-1 / shift, exit_at(cell(last).low + shift, middle_of(cell(last))) / shift};
    } else if (problem_->prospect->escapes) {
      links.back() = {-1 / shift, 0};
    }
    for (std::size_t i = last; i-- > first;)
      links[i - first] = link_across(cell(i), links[i - first + 1]);

    const Link& left = links.front();
    double u = -left.q / left.p;  // Where the walk is reflected, u' = 0.
    if (first > 1 || equation_.stops_at(0)) {
      const double near = first > 1 ? middle_of(cell(first - 1)) : 0;
      u = (exit_at(std::max(cell(first).low - shift, 0.0), near) + shift * left.q) /
          (1 - shift * left.p);
    }
    if (first == 1) slope_at_0_ = left.p * u + left.q;
    for (std::size_t i = first; i < last; ++i) {
      const double next = links[i - first].a * u + links[i - first].c;
      const Quintic shape =
          hermite(jet(cell(i).low, u, links[i - first]),
                  jet(cell(i).high, next, links[i - first + 1]), cell(i).width() / 2);
      if (!std::isfinite(shape.swing())) throw SolverFailure{"its equation has no finite solution"};
      pieces_[i] = Piecewise::Piece::over(cell(i), shape);
      u = next;
    }
  }

  [[nodiscard]] std::array<double, 3> jet(double w, double u, const Link& link) const {
    const Terms terms = terms_at(w);
    const double slope = link.p * u + link.q;
    return {u, slope, terms.rate * u - terms.drift * slope - terms.pay};
  }

  const ProblemData* problem_;
  WalkEquation equation_;
  const std::vector<double>* mesh_;
  Budget* budget_;
  double deviation_;
  std::vector<Piecewise::Piece> pieces_;
  double slope_at_0_ = 0;
};

class HeavyTraffic final : public FitSolver {
 public:
  explicit HeavyTraffic(const Problem& problem) : FitSolver(problem, "heavy-traffic") {}

  [[nodiscard]] Ladder ladder() const override { return {.first = 1, .usual = 1}; }

 private:
  Refinement improve(std::uint64_t /*resolution*/, Budget& budget) override {
    // The work grows with the length, and Brownian motion knows nothing of a heavy tail anyway.
    const Walk& walk = *data().walk;
    const double far =
        data().prospect->peak + walk.start() + 1000 * walk.variance / std::abs(walk.mean);
    std::vector<double> mesh = walk_mesh(data(), std::min(5 * natural_cells(data()), 5000.0));
    while (mesh.size() > 2 && mesh[mesh.size() - 2] > far) mesh.pop_back();
    budget.spend(kWorkPerStage);

    WalkEquation equation{data()};
    BrownianSweep sweep{data(), equation, mesh, budget};
    const Piecewise u = sweep.solve();
    if (data().total() != nullptr) return {fit_of_total(data(), {{0, u}}, u), 0, true};
    // With this average, the solution of Poisson's equation has the slope 0 at 0, as it must.
    equation.running = 1;
    BrownianSweep steps{data(), equation, mesh, budget};
    const Piecewise length = steps.solve();
    return {fit_of_long_run(data(), {0, u}, length, sweep.slope_at_0() / steps.slope_at_0()), 0,
            true};
  }
};

}  // namespace

std::string heavy_traffic_needs(const ProblemData& problem) {
  if (std::string lack = walk_equation_needs(problem); !lack.empty()) return lack;
  if (!is_finite_above(0, problem.walk->variance))
    return "increments with a finite variance that is not 0";
  return lasting_phase(problem).length < kInfinity ? "a question without a horizon" : "";
}

std::unique_ptr<Solver> make_heavy_traffic(const Problem& problem) {
  return std::make_unique<HeavyTraffic>(problem);
}

}  // namespace zerovar::detail
