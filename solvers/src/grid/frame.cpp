#include "grid/frame.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "budget.hpp"
#include "discount.hpp"
#include "expression/program.hpp"
#include "grid/arguments.hpp"
#include "grid/forward_sums.hpp"
#include "grid/regression.hpp"

namespace zerovar::detail {
namespace {

class FrameMaker {
 public:
  FrameMaker(const ProblemData& problem, const Visits& plain, const Visits& steered)
      : problem_(&problem),
        diffusion_(problem.diffusion.get()),
        moments_(plain.moments()),
        plain_count_(plain.size()),
        sums_(forward_sums(problem, plain)) {
    std::ranges::copy(steered.moments(), std::back_inserter(moments_));
    frame_.is_long_run = problem.total() == nullptr;
    frame_.is_rare = plain.is_rare();
    for (const Visit& visit : plain.visits)
      frame_.latest_time = std::max(frame_.latest_time, visit.time);
  }

  void add(const Expression& argument) {
    const Expression value = substitute(argument, sums_);
    Coordinate coordinate{quantity_of(value, *diffusion_), range_of(value, diffusion_->variables)};
    const Expression own = Expression::variable(diffusion_->size() + 1 + frame_.size());
    Expression inverse = own;
    if (value.op() == Op::variable) {
      coordinate.reflects_low = diffusion_->equations[value.index()].low == Edge::reflecting;
      coordinate.reflects_high = diffusion_->equations[value.index()].high == Edge::reflecting;
    } else if (coordinate.range.low >= 0 && reads_only_logs(value)) {
      coordinate = {compose(quick_log(Expression::variable(0)), {{0, coordinate.quantity}})};
      inverse = quick_exp(inverse);
    }
    observe(coordinate);
    if (may_move(coordinate, argument)) {
      const Expression shift = follow_the_drift(coordinate);
      inverse = substitute(inverse, {{own.index(), own - shift}});
    }
    inverses_.emplace(shapes_.of(argument), inverse);
    frame_.coordinates.push_back(std::move(coordinate));
  }

  GridFrame finish() && {
    const Phase phase = lasting_phase(*problem_);
    frame_.phase = {phase.length, phase.clock, in_frame(phase.until), in_frame(phase.exit),
                    in_frame(phase.running)};
    frame_.discount = in_frame(discount_of(*problem_));
    if (!frame_.is_long_run) frame_.terminal = in_frame(problem_->total()->terminal);
    for (std::size_t k = 0; k < frame_.size(); ++k) {
      const Motion& motion = frame_.coordinates[k].quantity.motion;
      frame_.drifts.push_back(in_frame(motion.drift));
      std::vector<Expression>& row = frame_.covariances.emplace_back();
      for (std::size_t l = 0; l <= k; ++l)
        row.push_back(in_frame(dot(motion.noise, frame_.coordinates[l].quantity.motion.noise)));
    }
    return std::move(frame_);
  }

 private:
  [[nodiscard]] bool reads_only_logs(const Expression& value) const {
    return std::ranges::all_of(variables_read(value), [&](std::size_t i) {
      return i < diffusion_->size() && diffusion_->equations[i].is_log;
    });
  }

  [[nodiscard]] bool may_move(const Coordinate& coordinate, const Expression& argument) const {
    const Phase phase = lasting_phase(*problem_);
    const std::set<std::size_t> in_until = variables_read(phase.until);
    return phase.length < kInfinity && coordinate.range.low == -kInfinity &&
           coordinate.range.high == kInfinity &&
           std::ranges::none_of(
               variables_read(argument), [&](std::size_t i) { return in_until.contains(i); });
  }

  /// A grid that moves along with the paths does not feel their drift. Adds to the coordinate what
  /// they have yet to move, if the drift is constant or dominates, and returns that.
  Expression follow_the_drift(Coordinate& coordinate) const {
    const auto [value, motion] = coordinate.quantity;
    const Expression left = lasting_phase(*problem_).length - problem_->time_variable();
    Expression shift = motion.drift.is_constant() ? motion.drift * left : mean_rise(value, left);
    Coordinate moving{
        {value + shift,
         {motion.drift + quantity_of(shift, *diffusion_).motion.drift, motion.noise}}};
    observe(moving);
    if (!motion.drift.is_constant() && 3 * moving.deviation > coordinate.deviation) return 0;
    coordinate = moving;
    return shift;
  }

  /// From now until the horizon, as a polynomial in the time left.
  [[nodiscard]] Expression mean_rise(const Expression& value, const Expression& left) const {
    constexpr std::size_t kTerms = 6;
    std::vector<Expression> powers{1};
    while (powers.size() < kTerms) powers.push_back(powers.back() * (left / frame_.latest_time));
    std::vector<Expression> weights = regress(value, powers);
    weights.front() = 0;
    return -dot(weights, powers);
  }

  [[nodiscard]] std::vector<Expression> regress(const Expression& value,
                                                std::vector<Expression> functions) const {
    functions.push_back(value);
    const Columns columns = over_pilot(functions);
    const std::vector<double> weights =
        least_squares(std::span{columns}.first(columns.size() - 1), columns.back());
    return {weights.begin(), weights.end()};
  }

  [[nodiscard]] Columns over_pilot(const std::vector<Expression>& values) const {
    return tabulate(compile(values, diffusion_->size() + 1), moments_, diffusion_->size() + 1);
  }

  void observe(Coordinate& coordinate) const {
    coordinate.start = evaluate(coordinate.quantity.value, diffusion_->start());
    std::vector<double> values = over_pilot({coordinate.quantity.value}).front();
    values.insert(values.begin(), coordinate.start);
    coordinate.steered = {std::ranges::min(values), std::ranges::max(values)};
    values.resize(plain_count_ + 1);
    const auto count = static_cast<double>(values.size());
    coordinate.seen = {std::ranges::min(values), std::ranges::max(values)};
    coordinate.mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double squares = 0;
    for (const double value : values)
      squares += (value - coordinate.mean) * (value - coordinate.mean);
    if (!std::isfinite(squares)) throw SolverFailure{"its paths go too far for a grid"};
    coordinate.deviation =
        std::max(std::sqrt(squares / count), 1e-6 * std::abs(coordinate.mean) + 1e-100);
  }

  Expression in_frame(const Expression& formula) {
    const Expression replaced = replace_parts(formula, [&](const Expression& part) {
      const auto found = inverses_.find(shapes_.of(part));
      return found != inverses_.end() ? std::optional{found->second} : std::nullopt;
    });
    const std::set<std::size_t> read = variables_read(replaced);
    if (!read.empty() && *read.begin() < diffusion_->size()) return conditional_mean(formula);
    std::map<std::size_t, Expression> renamed{
        {diffusion_->size(), Expression::variable(frame_.size())}};
    for (std::size_t k = 0; k < frame_.size(); ++k)
      renamed.emplace(diffusion_->size() + 1 + k, Expression::variable(k));
    return substitute(replaced, renamed);
  }

  /// Quadratic in the coordinates and cubic in the time, and level beyond where the pilot went.
  [[nodiscard]] std::vector<Expression> basis() const {
    std::vector<Expression> linear{1};
    for (const Coordinate& coordinate : frame_.coordinates) {
      const Expression value = Expression::variable(linear.size() - 1);
      const Expression held = clamp(value, coordinate.steered.low, coordinate.steered.high);
      linear.push_back((held - coordinate.mean) / coordinate.deviation);
    }
    std::vector<Expression> functions;
    for (std::size_t k = 0; k < linear.size(); ++k) {
      for (std::size_t l = 0; l <= k; ++l) functions.push_back(linear[k] * linear[l]);
    }
    const Expression share = Expression::variable(frame_.size()) / frame_.latest_time - 0.5;
    const std::size_t more = frame_.phase.length < kInfinity ? 3 * functions.size() : 0;
    for (std::size_t i = 0; i < more; ++i) functions.push_back(functions[i] * share);
    return functions;
  }

  [[nodiscard]] Expression conditional_mean(const Expression& formula) const {
    const std::vector<Expression> functions = basis();
    Point point;
    for (const Coordinate& coordinate : frame_.coordinates)
      point.push_back(coordinate.quantity.value);
    point.push_back(problem_->time_variable());
    const std::vector<double> seen = over_pilot({formula}).front();
    return clamp(dot(regress(formula, values_at(functions, point)), functions),
                 std::ranges::min(seen), std::ranges::max(seen));
  }

  const ProblemData* problem_;
  const Diffusion* diffusion_;
  std::vector<double> moments_;
  std::size_t plain_count_;  // These come first.
  std::map<std::size_t, Expression> sums_;
  Shapes shapes_;
  /// Each argument, by its shape. The coordinates come after the model's variables and the time.
  std::map<std::size_t, Expression> inverses_;
  GridFrame frame_;
};

}  // namespace

bool GridFrame::reads_time() const {
  std::vector<Expression> all = drifts;
  for (const std::vector<Expression>& row : covariances)
    all.insert(all.end(), row.begin(), row.end());
  all.insert(all.end(), {phase.until, phase.exit, phase.running, discount});
  return variables_read(sum(all)).contains(size());
}

std::vector<double> GridFrame::start() const {
  std::vector<double> point(size() + 1);
  std::ranges::transform(coordinates, point.begin(), &Coordinate::start);
  return point;
}

GridFrame make_frame(const ProblemData& problem, std::span<const Expression> arguments,
                     const Visits& plain, const Visits& steered) {
  FrameMaker maker{problem, plain, steered};
  for (const Expression& argument : arguments) maker.add(argument);
  return std::move(maker).finish();
}

}  // namespace zerovar::detail
