#include "diffusion/move.hpp"

#include <algorithm>

namespace zerovar::detail {
namespace {

bool is_reflected(const Equation& equation) {
  return equation.low == Edge::reflecting || equation.high == Edge::reflecting;
}

/// Of a bridge from 0 to `end`.
Expression least_value(const Expression& end, const Expression& reach) {
  return 0.5 * (end - square_root(add_product(end * end, 2, reach)));
}

void reflect(Stride& stride, const Diffusion& diffusion, std::span<const Increment> pieces) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    const Equation& equation = diffusion.equations[i];
    const Variable& variable = diffusion.variables[i];
    if (!is_reflected(equation)) continue;
    const Expression change = stride.state[i] - stride.from[i];
    for (const double inward : {1.0, -1.0}) {
      if ((inward > 0 ? equation.low : equation.high) != Edge::reflecting) continue;
      const double edge = inward > 0 ? variable.lowest : variable.highest;
      std::vector<Expression> direction = stride.noise[i];
      for (Expression& factor : direction) factor = inward * factor;
      const Expression least = least_value(inward * change, bridge_reach(pieces, direction, depth));
      const Expression amount = inward * maximum(inward * (edge - stride.from[i]) - least, 0);
      stride.pushes.push_back({i, edge, amount});
      stride.state[i] = stride.state[i] + amount;
    }
    if (equation.low == equation.high)
      stride.state[i] = clamp(stride.state[i], variable.lowest, variable.highest);
    ++depth;
  }
}

}  // namespace

Increment joined(std::span<const Increment> pieces) {
  Increment whole{.noise = std::vector<Expression>(pieces.front().noise.size())};
  for (const Increment& piece : pieces) {
    whole.dt = whole.dt + piece.dt;
    for (std::size_t k = 0; k < whole.noise.size(); ++k)
      whole.noise[k] = whole.noise[k] + piece.noise[k];
  }
  return whole;
}

Expression bridge_reach(std::span<const Increment> pieces, std::span<const Expression> direction,
                        std::size_t depth) {
  const Expression variance = dot(direction, direction);
  const auto own = [&](const Increment& piece) {
    return add_product(0, variance, piece.dt * piece.depths[depth]);
  };
  if (pieces.size() == 1 || variance.is(0)) return own(pieces.front());
  Expression value = 0;
  Expression least = 0;
  for (const Increment& piece : pieces) {
    const Expression change = dot(direction, piece.noise);
    least = minimum(least, value + least_value(change, own(piece)));
    value = value + change;
  }
  return 2 * least * minimum(least - value, 0);
}

Point within_range(Point point, const Diffusion& diffusion) {
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    point[i] = clamp(point[i], diffusion.variables[i].lowest, diffusion.variables[i].highest);
  return point;
}

std::size_t reflection_depths(const Diffusion& diffusion) {
  return static_cast<std::size_t>(std::ranges::count_if(diffusion.equations, is_reflected));
}

Stride take_stride(const Diffusion& diffusion, const StrideInputs& inputs) {
  Increment whole = joined(inputs.pieces);
  for (std::size_t k = 0; k < inputs.tilt.size(); ++k)
    whole.noise[k] = add_product(whole.noise[k], inputs.tilt[k], whole.dt);
  const Point from = within_range(inputs.start, diffusion);
  Stride stride{from, from, from};
  stride.read.back() = inputs.read_time;

  const auto readable = [&](Point point) {
    point = within_range(std::move(point), diffusion);
    const Expression has_left = value_at(inputs.until, point);
    for (std::size_t i = 0; i < diffusion.size(); ++i)
      point[i] = select(has_left, from[i], point[i]);
    return point;
  };

  std::vector<Expression> drifts;
  drifts.reserve(diffusion.size());
  for (const Equation& equation : diffusion.equations) drifts.push_back(equation.motion.drift);
  const std::vector<Expression> before = values_at(drifts, stride.read);
  Point guess = stride.read;
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    guess[i] = add_product(inputs.start[i], before[i], 0.5 * whole.dt);
  const Point middle = readable(guess);
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    stride.noise.push_back(values_at(diffusion.equations[i].motion.noise, middle));
    guess[i] =
        add_product(inputs.start[i], before[i], whole.dt) + dot(stride.noise[i], whole.noise);
  }
  stride.trial = readable(guess);
  const std::vector<Expression> after = values_at(drifts, stride.trial);
  for (std::size_t i = 0; i < diffusion.size(); ++i)
    stride.state.push_back(add_product(guess[i], after[i] - before[i], 0.5 * whole.dt));
  reflect(stride, diffusion, inputs.pieces);

  std::ranges::copy(stride.state, stride.to.begin());
  stride.to.back() = from.back() + whole.dt;
  stride.to = within_range(stride.to, diffusion);
  return stride;
}

}  // namespace zerovar::detail
