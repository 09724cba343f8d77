#include "linear/elimination.hpp"

#include <Eigen/OrderingMethods>

#include <functional>
#include <queue>
#include <utility>

namespace zerovar::detail {
namespace {

using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic>;

/// Rows of a triangular factor, added one at a time.
template <class Real>
struct Triangle {
  std::vector<std::size_t> starts{0};
  std::vector<int> columns;
  std::vector<Real> values;

  void push(int column, Real value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { starts.push_back(columns.size()); }
  [[nodiscard]] std::size_t length(int row) const { return starts[row + 1] - starts[row]; }

  template <class Visit>
  void for_each(int row, Visit visit) const {
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) visit(columns[k], values[k]);
  }
};

/// -A = (I - lower) (diag(pivots) - upper), with no negative entry in any of the three.
template <class Real>
class Factors {
 public:
  using Column = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

  Factors(Eigen::Index size, bool grows)
      : grows_(grows),
        pivots_(size),
        leave_(size),
        row_(Column::Zero(size)),
        last_seen_(size, -1) {}

  [[nodiscard]] double entries() const {
    return static_cast<double>(lower_.columns.size() + upper_.columns.size());
  }

  /// Reroutes state i's jumps to earlier states, which are eliminated. Returns the work done.
  double add_row(int i, const TransientChain& chain) {
    Real leave = chain.leave[i];
    const auto add = [&](int column, Real rate) {
      row_[column] += rate;
      if (last_seen_[column] == i) return;
      last_seen_[column] = i;
      if (column < i) earlier_.push(column);
      if (column > i) later_.push_back(column);
    };
    for (SparseMatrix::InnerIterator entry{chain.rates, i}; entry; ++entry)
      add(entry.index(), entry.value());

    double work = 50;
    while (!earlier_.empty()) {
      const int k = earlier_.top();
      earlier_.pop();
      const Real share = std::exchange(row_[k], 0) / pivots_[k];
      lower_.push(k, share);
      leave += share * leave_[k];
      upper_.for_each(k, [&](int column, Real rate) { add(column, share * rate); });
      work += 50 + 2 * static_cast<double>(upper_.length(k));
    }

    const Real comes_back = std::exchange(row_[i], 0);  // Which is as good as staying.
    long double pivot = leave_[i] = leave;
    for (const int column : later_) {
      pivot += row_[column];
      upper_.push(column, std::exchange(row_[column], 0));
    }
    pivots_[i] =
        grows_ ? pivot_by_subtraction(chain.departure[i], comes_back) : static_cast<Real>(pivot);
    later_.clear();
    lower_.end_row();
    upper_.end_row();
    return work;
  }

  void solve(Direction direction, Column& x) const {
    const auto size = static_cast<int>(x.size());
    if (direction == Direction::backward) {
      for (int i = 0; i < size; ++i) lower_.for_each(i, [&](int k, Real l) { x[i] += l * x[k]; });
      for (int i = size - 1; i >= 0; --i) {
        upper_.for_each(i, [&](int j, Real u) { x[i] += u * x[j]; });
        x[i] /= pivots_[i];
      }
      return;
    }
    for (int i = 0; i < size; ++i) {
      x[i] /= pivots_[i];
      upper_.for_each(i, [&](int j, Real u) { x[j] += u * x[i]; });
    }
    for (int i = size - 1; i >= 0; --i)
      lower_.for_each(i, [&](int k, Real l) { x[k] += l * x[i]; });
  }

 private:
  static Real pivot_by_subtraction(Real departure, Real comes_back) {
    const Real pivot = departure - comes_back;
    if (!(std::abs(pivot) > 1e-12 * departure))
      throw SolverFailure{
          "weights grow at so nearly the rate at which paths end that rounding decides"};
    if (pivot < 0) throw Divergence{};
    return pivot;
  }

  bool grows_;
  Triangle<Real> lower_;
  Triangle<Real> upper_;
  Column pivots_;
  Column leave_;
  // The row being worked on.
  Column row_;
  std::vector<int> last_seen_;
  std::priority_queue<int, std::vector<int>, std::greater<>> earlier_;
  std::vector<int> later_;
};

/// An order of elimination that adds few entries.
Permutation sparse_order(const SparseMatrix& rates) {
  Eigen::SparseMatrix<double> pattern{rates.rows(), rates.cols()};
  pattern.setIdentity();  // Eigen takes a row without a diagonal entry for a dense one.
  pattern += Eigen::SparseMatrix<double>{rates};
  Permutation order;
  Eigen::AMDOrdering<int>{}(pattern, order);
  return order;
}

/// About that of eliminating in the given order, from the factors' pattern alone, or anything above
/// `limit`. A row's entries are the paths up the elimination tree from its own (Liu 1990).
double work_of_elimination(const SparseMatrix& rates, double limit) {
  const SparseMatrix links = rates + SparseMatrix{rates.transpose()};
  std::vector<int> parent(links.rows(), -1);
  std::vector<int> last_seen(links.rows(), -1);
  std::vector<double> length(links.rows());
  double work = 0;
  for (int i = 0; i < links.rows() && work <= limit; ++i) {
    last_seen[i] = i;
    for (SparseMatrix::InnerIterator entry{links, i}; entry && entry.index() < i; ++entry) {
      for (int k = entry.index(); last_seen[k] != i; k = parent[k]) {
        if (parent[k] < 0) parent[k] = i;
        last_seen[k] = i;
        work += 50 + 4 * length[k]++;
      }
    }
  }
  return work;
}

/// The relative change in x, to first order, for a relative change in the chain's rates.
template <class Real>
double sensitivity(const TransientChain& chain, const Factors<Real>& factors,
                   const typename Factors<Real>::Column& x, Direction direction) {
  const Vector magnitudes = chain.departure_sizes();
  typename Factors<Real>::Column change = magnitudes.cast<Real>().cwiseProduct(x);
  factors.solve(direction, change);
  return static_cast<double>((change.array() / x.array().max(kTiny)).maxCoeff());
}

struct Attempt {
  std::optional<Bounded> solution{};
  bool needs_wider_range = false;
};

template <class Real>
Attempt eliminate(const TransientChain& chain, const Vector& right_side, Direction direction,
                  double work_limit, Budget& budget) {
  constexpr double kBytesPerEntry =
      2.5 * (sizeof(Real) + sizeof(int));  // Arrays double as they grow.
  Factors<Real> factors{chain.size(), chain.grows()};
  for (int i = 0; i < chain.size(); ++i) {
    budget.spend(factors.add_row(i, chain));
    if (budget.spent() > work_limit ||
        factors.entries() * kBytesPerEntry > budget.memory_for_factors())
      return {};
  }

  // A rate that underflowed is met at every jump before leaving, and could have led to a state from
  // which there are as many again.
  typename Factors<Real>::Column jumps = chain.departure_rates().cast<Real>();
  factors.solve(Direction::backward, jumps);
  const Real most_jumps =
      jumps.allFinite() ? jumps.maxCoeff() : std::numeric_limits<Real>::infinity();
  if (!(std::numeric_limits<Real>::min() * most_jumps * most_jumps < 1e-20 * kUnresolved)) {
    return {.needs_wider_range = true};
  }

  typename Factors<Real>::Column x = right_side.cast<Real>();
  factors.solve(direction, x);
  // Changing one state's rates by a factor 1 + e moves any entry of x by at most 2e, relatively
  // (the Markov chain tree theorem), and each entry of a factor stands for one such change.
  double error = 8 * kEpsilon * (factors.entries() + chain.entries());
  if (chain.grows()) error *= sensitivity(chain, factors, x, direction);
  return {Bounded{x.template cast<double>(), error}};
}

}  // namespace

std::optional<Bounded> solve_by_elimination(const TransientChain& chain, const Vector& right_side,
                                            Direction direction, double most_work, Budget& budget) {
  budget.spend(300 * chain.entries());
  const Permutation order = sparse_order(chain.rates);
  TransientChain ordered{order.transpose() * chain.rates * order, order.transpose() * chain.leave};
  if (chain.grows()) {
    ordered.departure = order.transpose() * chain.departure;
    ordered.cancelled = order.transpose() * chain.cancelled;
  }
  // Jumps that go one way only leave less to do than the pattern suggests.
  if (most_work < kInfinity && work_of_elimination(ordered.rates, 2 * most_work) > 2 * most_work)
    return std::nullopt;
  const Vector ordered_side = order.transpose() * right_side;

  Attempt attempt =
      eliminate<double>(ordered, ordered_side, direction, budget.spent() + most_work, budget);
  if (attempt.needs_wider_range)
    attempt = eliminate<long double>(ordered, ordered_side, direction, kInfinity, budget);
  if (attempt.needs_wider_range)
    throw SolverFailure{"some states take too long to leave for the arithmetic"};
  if (attempt.solution) attempt.solution->x = order * attempt.solution->x;
  return attempt.solution;
}

}  // namespace zerovar::detail
