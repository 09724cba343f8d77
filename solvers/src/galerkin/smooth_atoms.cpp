#include "galerkin/smooth_atoms.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "diffusion/stop_set.hpp"
#include "expression/derivative.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {
namespace {

/// It has a kink if its argument touches 0.
bool is_root(const Expression& part) { return part.op() == Op::sqrt; }

class Smoother {
 public:
  Smoother(const ProblemData& problem, const Visits& visits)
      : width_(visits.variables + 1), moments_(visits.moments()) {
    const double horizon = lasting_phase(problem).length;
    if (horizon < kInfinity) shrinking_ = add_product(1.001, -1 / horizon, problem.time_variable());
  }

  [[nodiscard]] double deviation_of(const Expression& value) const {
    const std::vector<double> values =
        tabulate(compile({&value, 1}, width_), moments_, width_).front();
    double sum = 0;
    double squares = 0;
    for (const double one : values) {
      sum += one - values.front();
      squares += (one - values.front()) * (one - values.front());
    }
    const auto count = static_cast<double>(values.size());
    return std::sqrt(std::max(squares / count - sum * sum / count / count, 1e-200));
  }

  /// Over `scale` deviations of what decides each kink, and ever less toward a horizon, as noise
  /// would do it. It is 0 if something else is abrupt.
  [[nodiscard]] Expression rounded(const Expression& formula, double scale) const {
    const Expression smooth =
        rebuild(formula, [&](const Expression& part) { return round_off(part, scale); });
    return switches_in(smooth).empty() ? smooth : 0;
  }

 private:
  [[nodiscard]] Expression round_off(const Expression& part, double scale) const {
    const auto operands = part.operands();
    if (is_root(part)) {
      const double width = 0.5 * scale * deviation_of(part);
      return square_root(add_product(operands[0], width * width, shrinking_));
    }
    if (operands.size() < 2) return part;
    const Expression& a = operands[operands.size() - 2];
    const Expression& b = operands.back();
    const auto width = [&] { return scale * deviation_of(b - a) * square_root(shrinking_); };
    const auto size = [&] { return square_root((b - a) * (b - a) + width() * width()); };
    switch (part.op()) {
      case Op::maximum:
        return 0.5 * (a + b + size());
      case Op::minimum:
        return 0.5 * (a + b - size());
      case Op::less:
      case Op::less_equal:
        return 0.5 + 0.5 * (b - a) / size();
      case Op::logical_and:
        return a * b;
      case Op::logical_or:
        return a + b - a * b;
      case Op::select:
        return b + operands[0] * (a - b);
      default:
        return part;
    }
  }

  std::size_t width_;
  std::vector<double> moments_;
  Expression shrinking_ = 1;
};

/// The equations take no account of reflection, so what they are made of is level at such an edge.
void add_reflected(std::vector<SmoothAtom>& atoms, const Expression& x, const Variable& variable,
                   const Equation& equation, double deviation) {
  if (equation.low == equation.high) {
    const Expression angle =
        (x - variable.lowest) * (std::numbers::pi / (variable.highest - variable.lowest));
    atoms.push_back({Atom::Kind::variable, Expression::apply(Op::cos, {angle}), 0.25});
    return;
  }
  const Expression distance =
      (equation.low == Edge::reflecting ? x - variable.lowest : variable.highest - x) / deviation;
  atoms.push_back({Atom::Kind::variable, distance * distance, 1});
  atoms.push_back({Atom::Kind::variable, distance * distance * distance, 1.5});
  atoms.push_back({Atom::Kind::derived, square_root(distance * distance + 1), 0.5});
}

}  // namespace

std::vector<SmoothAtom> smooth_atoms(const ProblemData& problem, const Visits& visits) {
  const Diffusion& diffusion = *problem.diffusion;
  const Smoother smoother{problem, visits};
  std::vector<SmoothAtom> atoms;
  std::set<std::size_t> reflected;
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    const Equation& equation = diffusion.equations[i];
    const Expression x = Expression::variable(i);
    if (equation.low == Edge::reflecting || equation.high == Edge::reflecting) {
      add_reflected(atoms, x, diffusion.variables[i], equation, smoother.deviation_of(x));
      reflected.insert(i);
      continue;
    }
    atoms.push_back({Atom::Kind::variable, x, 0.5});
    if (equation.is_log) atoms.push_back({Atom::Kind::derived, quick_exp(x), 1});
  }
  const auto add = [&](const Expression& value) {
    if (std::ranges::none_of(variables_read(value),
                             [&](std::size_t i) { return reflected.contains(i); }))
      atoms.push_back({Atom::Kind::derived, value, 1});
  };
  const Phase phase = lasting_phase(problem);
  for (const Expression& face : faces_of(phase.until)) add(smoother.rounded(gap_of(face), 0.3));
  for (const Expression& reward : {phase.running, phase.exit, phase.until,
                                   problem.total() != nullptr ? problem.total()->terminal : 0}) {
    for (const double scale : {0.25, 0.5, 1.0, 2.0, 4.0}) {
      add(smoother.rounded(reward, scale));
      if (switches_in(reward).empty() && std::ranges::none_of(parts_of(reward), is_root)) break;
    }
  }
  return atoms;
}

}  // namespace zerovar::detail
