#include "linear/endless.hpp"

#include <utility>
#include <vector>

#include "linear/elimination.hpp"
#include "linear/krylov.hpp"

namespace zerovar::detail {
namespace {

/// An iteration that cannot vouch for this relative error gives way to elimination.
constexpr double kGoodError = 1e-7;

/// The states from `first` on, `size` of them, on their own.
TransientChain component(const TransientChain& chain, Eigen::Index first, Eigen::Index size) {
  TransientChain part{.rates = SparseMatrix{size, size}, .leave = chain.leave.segment(first, size)};
  part.rates.reserve(chain.rates.middleRows(first, size).nonZeros());
  for (Eigen::Index i = 0; i < size; ++i) {
    part.rates.startVec(i);
    for (SparseMatrix::InnerIterator entry{chain.rates, first + i}; entry; ++entry) {
      if (entry.col() < first) {
        part.leave[i] += entry.value();
      } else {
        part.rates.insertBack(i, entry.col() - first) = entry.value();
      }
    }
  }
  part.rates.finalize();
  if (chain.cancelled.size() > 0 && chain.cancelled.segment(first, size).maxCoeff() > 0) {
    part.departure = chain.departure.segment(first, size);
    part.cancelled = chain.cancelled.segment(first, size);
  }
  return part;
}

struct Shape {
  double depth = 0;
  double width = 0;
};

/// The number of levels in a breadth-first search that follows jumps both ways, and the size of the
/// largest.
Shape shape_of(const SparseMatrix& rates) {
  const SparseMatrix sources = rates.transpose();
  std::vector<bool> is_seen(rates.rows());
  std::vector<Eigen::Index> level{0};
  is_seen[0] = true;
  Shape shape;
  while (!level.empty()) {
    shape = {shape.depth + 1, std::max(shape.width, static_cast<double>(level.size()))};
    for (const Eigen::Index i : std::exchange(level, {})) {
      for (const SparseMatrix* links : {&rates, &sources}) {
        for (SparseMatrix::InnerIterator entry{*links, i}; entry; ++entry) {
          if (!is_seen[entry.col()]) level.push_back(entry.col());
          is_seen[entry.col()] = true;
        }
      }
    }
  }
  return shape;
}

Bounded solve_signed_by_krylov(const TransientChain& chain, const Vector& right_side,
                               Direction direction, bool is_rough, Budget& budget) {
  Bounded solution = solve_by_krylov(chain, right_side.cwiseMax(0), direction, is_rough, budget);
  if (right_side.minCoeff() < 0) {
    solution.x -= solve_by_krylov(chain, (-right_side).cwiseMax(0), direction, is_rough, budget).x;
  }
  return solution;
}

Bounded solve_connected(const TransientChain& chain, const Vector& right_side, Direction direction,
                        bool is_rough, Budget& budget) {
  if (chain.departure_rates().minCoeff() <= 0) throw Divergence{};
  // Elimination takes about the cube of the chain's width, and iteration some sweeps for each
  // level.
  const auto [depth, width] = shape_of(chain.rates);
  const double krylov_work = 2e6 + 50 * depth * chain.entries();
  if (width * width * width < krylov_work) {
    if (auto exact = solve_by_elimination(chain, right_side, direction, 2 * krylov_work, budget)) {
      return *std::move(exact);
    }
  }
  Bounded iterated = solve_signed_by_krylov(chain, right_side, direction, is_rough, budget);
  if (iterated.relative_error <= kGoodError) return iterated;
  return solve_by_elimination(chain, right_side, direction, kInfinity, budget).value_or(iterated);
}

/// Replaces the right side in the segment of x for component `index` by the solution.
double solve_in_place(const TransientChain& chain, std::size_t index, Vector& x,
                      Direction direction, bool is_rough, Budget& budget) {
  const Eigen::Index first = chain.starts[index];
  const Eigen::Index size = chain.starts[index + 1] - first;
  auto segment = x.segment(first, size);
  if ((segment.array() == 0).all()) return 0;
  if (size == 1) {
    const double cancelled = chain.cancelled.size() > 0 ? chain.cancelled[first] : 0;
    const double departure =
        cancelled > 0 ? chain.departure[first] : chain.leave[first] + chain.rates.row(first).sum();
    if (departure <= 0) throw Divergence{static_cast<std::size_t>(first)};
    segment[0] /= departure;
    return 4 * kEpsilon * cancelled / departure;
  }
  try {
    const Bounded solution =
        size == chain.size()
            ? solve_connected(chain, segment, direction, is_rough, budget)
            : solve_connected(component(chain, first, size), segment, direction, is_rough, budget);
    segment = solution.x;
    return solution.relative_error;
  } catch (Divergence& divergence) {
    divergence.state = first;
    throw;
  }
}

}  // namespace

Bounded time_until_leaving(const TransientChain& chain, const Vector& start, Budget& budget,
                           bool is_rough) {
  budget.spend(10 * chain.entries());
  Bounded time{start, 4 * kEpsilon * chain.entries()};  // For the sums between components.
  for (std::size_t index = chain.starts.size() - 1; index-- > 0;) {
    const Eigen::Index first = chain.starts[index];
    const Eigen::Index last = chain.starts[index + 1];
    const double inflow = time.x.segment(first, last - first).sum();
    if (inflow == 0) continue;
    time.relative_error +=
        solve_in_place(chain, index, time.x, Direction::forward, is_rough, budget);
    if (inflow < kUnresolved &&
        time.x.segment(first, last - first).maxCoeff() > 1e30 * kUnresolved) {
      throw SolverFailure{
          "some states are too seldom reached, and too slowly left, for the arithmetic"};
    }
    for (Eigen::Index i = first; i < last; ++i) {
      time.x[i] = keep_positive(time.x[i]);
      for (SparseMatrix::InnerIterator entry{chain.rates, i}; entry && entry.col() < first;
           ++entry) {
        time.x[entry.col()] += keep_positive(time.x[i] * entry.value());
      }
    }
  }
  if (!time.x.allFinite())
    throw SolverFailure{"paths stay in the table beyond the range of a double"};
  if (!(time.relative_error < 0.01)) throw SolverFailure{"the linear solver did not converge"};
  // Errors compound: (1 + a)(1 + b)... <= exp(a + b + ...).
  time.relative_error = std::expm1(time.relative_error);
  return time;
}

Vector reward_until_leaving(const TransientChain& chain, const Vector& reward, Budget& budget) {
  budget.spend(10 * chain.entries());
  Vector value = reward;
  for (std::size_t index = 0; index + 1 < chain.starts.size(); ++index) {
    const Eigen::Index first = chain.starts[index];
    for (Eigen::Index i = first; i < chain.starts[index + 1]; ++i) {
      for (SparseMatrix::InnerIterator entry{chain.rates, i}; entry && entry.col() < first;
           ++entry) {
        value[i] += entry.value() * value[entry.col()];
      }
    }
    solve_in_place(chain, index, value, Direction::backward, false, budget);
  }
  if (!value.allFinite()) throw SolverFailure{"the values are beyond the range of a double"};
  return value;
}

}  // namespace zerovar::detail
