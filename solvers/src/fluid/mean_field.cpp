#include "fluid/mean_field.hpp"

#include <algorithm>
#include <unordered_map>

#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

class Softener {
 public:
  Expression value(const Expression& expression) {
    if (expression.operands().empty() || expression.op() == Op::lookup) return expression;
    if (const auto found = known_.find(expression.id()); found != known_.end())
      return found->second;
    std::vector<Expression> operands;
    for (const Expression& operand : expression.operands()) operands.push_back(value(operand));
    return known_[expression.id()] = soften(expression.op(), std::move(operands));
  }

 private:
  static Expression soften(Op op, std::vector<Expression> operands) {
    const Expression& a = operands.front();
    const Expression& b = operands.back();
    switch (op) {
      case Op::less:
        return clamp(b - a, 0, 1);
      case Op::less_equal:
        return clamp(b - a + 1, 0, 1);
      case Op::equal:
        return maximum(1 - maximum(a - b, b - a), 0);
      case Op::not_equal:
        return minimum(maximum(a - b, b - a), 1);
      case Op::logical_and:
        return a * b;
      case Op::logical_or:
        return maximum(a, b);
      case Op::select:
        // Either value may be undefined where it does not count.
        return select(less(0, a), a * operands[1], 0) +
               (b.is(0) ? b : select(less(a, 1), (1 - a) * b, 0));
      default:
        return Expression::apply(op, std::move(operands));
    }
  }

  std::unordered_map<const void*, Expression> known_;
};

Program compile_soft(std::span<const Expression> functions, std::size_t variables) {
  Softener softener;
  std::vector<Expression> soft;
  for (const Expression& function : functions) soft.push_back(softener.value(function));
  return compile(soft, variables);
}

std::vector<Expression> rates_of(std::span<const Jump> jumps) {
  std::vector<Expression> rates(jumps.size());
  std::ranges::transform(jumps, rates.begin(), &Jump::rate);
  return rates;
}

}  // namespace

JumpField::JumpField(const Chain& chain, std::span<const Expression> functions, Budget& budget)
    : program_(compile_soft(functions, chain.variables.size())),
      registers_(make_registers(program_)),
      lowest_(chain.variables.size()),
      highest_(chain.variables.size()),
      budget_(&budget) {
  for (Eigen::Index i = 0; i < lowest_.size(); ++i) {
    const Range range = range_of(Expression::variable(i), chain);
    lowest_[i] = range.low;
    highest_[i] = range.high;
  }
}

Vector JumpField::inside(const Vector& x, double margin) const {
  return x.array().max(lowest_.array() + margin).min(highest_.array() - margin);
}

Matrix JumpField::at(const Matrix& points) {
  constexpr auto kBlock = static_cast<Eigen::Index>(kLanes);
  Matrix values(std::ssize(program_.outputs), points.cols());
  budget_->spend(1000 + 3 * static_cast<double>(points.size() + values.size()) +
                 work_per_state(program_) * static_cast<double>(points.cols() + 16));
  for (Eigen::Index first = 0; first < points.cols(); first += kBlock) {
    const Eigen::Index count = std::min(kBlock, points.cols() - first);
    for (Eigen::Index i = 0; i < points.rows(); ++i)
      Vector::Map(registers_[i].data(), count) = points.row(i).segment(first, count);
    run(program_, registers_, count);
    for (Eigen::Index i = 0; i < values.rows(); ++i)
      values.row(i).segment(first, count) =
          Vector::Map(registers_[program_.outputs[i]].data(), count);
  }
  return values;
}

Matrix JumpField::gradients(const Vector& x) {
  const Eigen::Index size = x.size();
  Matrix points = inside(x, 0).replicate(1, 2 * size);
  points.leftCols(size).diagonal() = inside(x, 0.5).array() + 0.5;
  points.rightCols(size).diagonal() = inside(x, 0.5).array() - 0.5;
  const Matrix values = at(points);
  return values.leftCols(size) - values.rightCols(size);
}

void JumpField::find_curvatures(const Vector& x) {
  const Eigen::Index size = x.size();
  Matrix points = inside(x, 1).replicate(1, 2 * size * (size + 1));
  Eigen::Index point = 0;
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j <= i; ++j, point += 4) {
      points.row(i).segment<4>(point) += Eigen::RowVector4d{0.5, 0.5, -0.5, -0.5};
      points.row(j).segment<4>(point) += Eigen::RowVector4d{0.5, -0.5, 0.5, -0.5};
    }
  }
  const Matrix values = at(points);
  curvatures_.resize(values.rows(), points.cols() / 4);
  for (Eigen::Index pair = 0; pair < curvatures_.cols(); ++pair)
    curvatures_.col(pair) = values.middleCols<4>(4 * pair) * Eigen::Vector4d{1, -1, -1, 1};
  curved_at_ = x;
}

Matrix JumpField::hessian(const Vector& x, const Vector& weights) {
  if (curved_at_.size() == 0 || curved_at_ != x) find_curvatures(x);
  const Vector sums = curvatures_.transpose() * weights;
  Matrix hessian(x.size(), x.size());
  Eigen::Index pair = 0;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) hessian(i, j) = hessian(j, i) = sums[pair++];
  }
  return hessian;
}

MeanField::MeanField(const Chain& chain, std::span<const Jump> jumps, Budget& budget)
    : start(Vector::Map(start_state(chain).data(), std::ssize(chain.variables))),
      shifts(Matrix::Zero(start.size(), std::ssize(jumps))),
      rates(chain, rates_of(jumps), budget) {
  for (Eigen::Index jump = 0; jump < shifts.cols(); ++jump) {
    for (const Assignment& assignment : jumps[jump].assignments)
      shifts(static_cast<Eigen::Index>(assignment.variable), jump) = assignment.shift().value();
  }
}

Vector Trajectory::at(double left) const {
  const std::size_t above = grid->slice_above(std::clamp(left, 0.0, grid->length));
  const double share =
      (left - grid->times[above - 1]) / (grid->times[above] - grid->times[above - 1]);
  return slices[above - 1] + std::clamp(share, 0.0, 1.0) * (slices[above] - slices[above - 1]);
}

Trajectory follow_forward(const TimeGrid& grid, const Vector& start, const Derivative& velocity) {
  std::vector<double> times(grid.times.size());
  std::ranges::transform(grid.times, times.rbegin(), std::negate{});
  Trajectory path{&grid, integrate([&](double time, const Vector& x) { return velocity(-time, x); },
                                   start, times)};
  std::ranges::reverse(path.slices);
  return path;
}

Expression entry_of(std::span<const Vector> slices, Eigen::Index entry, const Expression& slice) {
  std::vector<double> values;
  for (const Vector& entries : slices) values.push_back(entries[entry]);
  if (!Vector::Map(values.data(), std::ssize(values)).allFinite())
    throw SolverFailure{"its solution is not finite"};
  if (std::ranges::min(values) == std::ranges::max(values)) return values.front();
  return Expression::lookup(std::make_shared<const LookupArray>(std::move(values)), slice);
}

}  // namespace zerovar::detail
