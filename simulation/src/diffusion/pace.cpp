#include "diffusion/pace.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "diffusion/stop_set.hpp"
#include "discount.hpp"
#include "expression/derivative.hpp"

namespace zerovar::detail {
namespace {

constexpr double kStepsPerTimeScale = 16;

bool is_flat(const Expression& face, const Diffusion& diffusion) {
  const Expression gap = gap_of(face);
  return switches_in(gap).empty() &&
         std::ranges::all_of(gradient_of(gap, diffusion.size() + 1), &Expression::is_constant);
}

/// Whether steps of any length have the right law.
bool steps_exactly(const ProblemData& problem) {
  const Diffusion& diffusion = *problem.diffusion;
  const std::vector<Expression> faces = faces_of(lasting_phase(problem).until);
  return std::ranges::all_of(diffusion.coefficients(), &Expression::is_constant) &&
         discount_of(problem).is_constant() && !diffusion.reflects() &&
         (faces.empty() || (faces.size() == 1 && is_flat(faces.front(), diffusion)));
}

/// Whether a step has to cross a jump in a coefficient, or the bridge knows too little of a face:
/// it has no slope, or the noise may die out on it.
bool is_rough(const ProblemData& problem) {
  const Diffusion& diffusion = *problem.diffusion;
  const auto has_natural_edge = [&](std::size_t i) {
    return i < diffusion.size() && (diffusion.equations[i].low == Edge::natural ||
                                    diffusion.equations[i].high == Edge::natural);
  };
  const auto is_rough_face = [&](const Expression& face) {
    const std::vector<Expression> slopes = gradient_of(gap_of(face), diffusion.size() + 1);
    return std::ranges::all_of(slopes, [](const Expression& slope) { return slope.is(0); }) ||
           std::ranges::any_of(variables_read(face), has_natural_edge);
  };
  const auto jumps = [&](const Expression& part) {
    const bool is_kink = part.op() == Op::minimum || part.op() == Op::maximum;
    return is_abrupt(part.op()) && !is_kink && *variables_read(part).begin() < diffusion.size();
  };
  return std::ranges::any_of(faces_of(lasting_phase(problem).until), is_rough_face) ||
         std::ranges::any_of(parts_of(sum(diffusion.coefficients())), jumps);
}

/// Whether paths come close to an edge at which the noise dies out: Feller's ratio of drift to
/// variance is not well above 1 there. A noise that falls like the distance never gets there.
bool nears_an_edge(const Diffusion& diffusion) {
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    const Variable& variable = diffusion.variables[i];
    const Equation& equation = diffusion.equations[i];
    for (const auto& [edge, level, inward] : {std::tuple{equation.low, variable.lowest, 1},
                                              std::tuple{equation.high, variable.highest, -1}}) {
      if (edge != Edge::natural) continue;
      std::vector<double> state = diffusion.start();
      const double gap = 1e-6 * (state[i] == level ? 1e-3 : std::abs(state[i] - level));
      state[i] = level + 2 * inward * gap;
      const double further_in = evaluate(equation.motion.variance(), state);
      state[i] = level + inward * gap;
      const double variance = evaluate(equation.motion.variance(), state);
      const bool is_in_reach = further_in < 3.9 * variance;
      if (is_in_reach && 2 * inward * gap * evaluate(equation.motion.drift, state) < 1.5 * variance)
        return true;
    }
  }
  return false;
}

/// In one step a path may cross two faces without ever being beyond both.
bool has_corner(const Expression& until) {
  return joins_faces(until) &&
         (until.op() == Op::logical_and || std::ranges::any_of(until.operands(), has_corner));
}

/// The rates of what happens near the start, each one over a time.
class Rates {
 public:
  explicit Rates(const ProblemData& problem)
      : diffusion_(problem.diffusion.get()), start_(diffusion_->start()) {
    note(size_of(discount_of(problem)));
    for (std::size_t i = 0; i < diffusion_->size(); ++i) note_equation(i);
    note_faces(faces_of(lasting_phase(problem).until));
  }

  [[nodiscard]] double fastest() const { return fastest_; }
  /// For where nothing else gives a scale.
  [[nodiscard]] double fallback() const { return fallback_; }

 private:
  [[nodiscard]] double size_of(const Expression& value) const {
    return std::abs(evaluate(value, start_));
  }
  void note(double rate) { fastest_ = std::isfinite(rate) ? std::max(fastest_, rate) : fastest_; }

  /// Of a drift against a noise.
  [[nodiscard]] double overtaking(const Motion& motion) const {
    return std::pow(size_of(motion.drift), 2) / size_of(motion.variance());
  }

  void note_equation(std::size_t i) {
    const Motion& motion = diffusion_->equations[i].motion;
    const std::vector<Expression> slopes = gradient_of(motion.drift, diffusion_->size());
    note(size_of(slopes[i]));
    for (std::size_t j = 0; j < i; ++j) {
      const Expression back = Derivatives{}.of(diffusion_->equations[j].motion.drift, i);
      note(std::sqrt(size_of(slopes[j] * back)));
    }
    // Where the drift is flat at the start, the noise soon finds its bend.
    const Expression bend = Derivatives{}.of(slopes[i], i);
    note(std::cbrt(size_of(bend * bend * motion.variance())));
    note(std::sqrt(size_of(Derivatives{}.of(bend, i) * motion.variance())));
    const Variable& variable = diffusion_->variables[i];
    note(size_of(motion.variance()) / std::pow(variable.highest - variable.lowest, 2));
    if (const double rate = overtaking(motion); std::isfinite(rate))
      fallback_ = std::max(fallback_, rate);
  }

  /// The start may be close to one face, so it is the farthest that tells the size of the region.
  void note_faces(const std::vector<Expression>& faces) {
    double slowest = kInfinity;
    for (const Expression& face : faces) {
      const auto [gap, motion] = quantity_of(gap_of(face), *diffusion_);
      const double distance = size_of(gap);
      double rate = (size_of(motion.variance()) / distance + size_of(motion.drift)) / distance;
      if (faces.size() == 1 && overtaking(motion) > 0) rate = std::min(rate, overtaking(motion));
      if (rate > 0) slowest = std::min(slowest, rate);
    }
    if (faces.size() == 1 && is_flat(faces.front(), *diffusion_) && fastest_ > 0) return;
    note(slowest);
  }

  const Diffusion* diffusion_;
  std::vector<double> start_;
  double fastest_ = 0;
  double fallback_ = 0;
};

double fewest_steps(const ProblemData& problem, Method method, bool is_exact) {
  if (method == Method::importance) return 64;
  if (!is_exact) return 32;
  return method == Method::plain && lasting_phase(problem).running.is(0) ? 1 : 16;
}

}  // namespace

double natural_step(const ProblemData& problem) {
  const Rates rates{problem};
  const double rate = rates.fastest() > 0 ? rates.fastest() : rates.fallback();
  return 1 / (kStepsPerTimeScale * (rate > 0 ? rate : 1));
}

Pace first_pace(const ProblemData& problem, Method method, std::optional<std::uint64_t> steps) {
  constexpr double kMostTimeScales = 4096;
  const double horizon = lasting_phase(problem).length;
  const bool is_exact = steps_exactly(problem);
  const double care = is_rough(problem) ? 8 : 1;
  const bool is_slow =
      care > 1 || nears_an_edge(*problem.diffusion) || has_corner(lasting_phase(problem).until);
  Pace pace{1, is_exact ? Partner::none : Partner::coarser, steps.has_value(), is_slow ? 0.5 : 1};
  if (horizon == 0) return {1};
  if (horizon == kInfinity) {
    pace.step = steps ? 1 / static_cast<double>(*steps) : natural_step(problem) / care;
    return pace;
  }
  const double scales =
      is_exact ? 0 : std::min(horizon * Rates{problem}.fastest(), kMostTimeScales);
  const double count =
      steps ? static_cast<double>(*steps)
            : care * std::max(fewest_steps(problem, method, is_exact), 8 * std::ceil(scales));
  pace.step = horizon / count;
  // A coarser path would have too few steps to say anything.
  if (!is_exact && count < 16) pace.partner = Partner::finer;
  return pace;
}

}  // namespace zerovar::detail
