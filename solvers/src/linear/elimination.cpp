#include "linear/elimination.hpp"

#include <Eigen/OrderingMethods>
#include <functional>
#include <queue>
#include <utility>

namespace zerovar::detail {
namespace {

using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic>;

/// Rows of a triangular factor, added one at a time.
struct Triangle {
  std::vector<std::size_t> starts{0};
  std::vector<int> columns;
  std::vector<double> values;

  void push(int column, double value) {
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
class Factors {
 public:
  explicit Factors(Eigen::Index size)
      : pivots_(size), leave_(size), row_(Vector::Zero(size)), last_seen_(size, -1) {}

  [[nodiscard]] double entries() const {
    return static_cast<double>(lower_.columns.size() + upper_.columns.size());
  }

  /// Reroutes state i's jumps to earlier states, which are eliminated. Returns the work done.
  double add_row(int i, const SparseMatrix& rates, double leave) {
    const auto add = [&](int column, double rate) {
      row_[column] += rate;
      if (last_seen_[column] == i) return;
      last_seen_[column] = i;
      if (column < i) earlier_.push(column);
      if (column > i) later_.push_back(column);
    };
    for (SparseMatrix::InnerIterator entry{rates, i}; entry; ++entry)
      add(entry.index(), entry.value());

    double work = 50;
    while (!earlier_.empty()) {
      const int k = earlier_.top();
      earlier_.pop();
      const double share = std::exchange(row_[k], 0) / pivots_[k];
      lower_.push(k, share);
      leave += share * leave_[k];
      upper_.for_each(k, [&](int column, double rate) { add(column, share * rate); });
      work += 50 + 2 * static_cast<double>(upper_.length(k));
    }

    row_[i] = 0;  // Coming back to i is as good as staying.
    long double pivot = leave_[i] = leave;
    for (const int column : later_) {
      pivot += row_[column];
      upper_.push(column, std::exchange(row_[column], 0));
    }
    pivots_[i] = static_cast<double>(pivot);
    later_.clear();
    lower_.end_row();
    upper_.end_row();
    return work;
  }

  void solve(Direction direction, Vector& x) const {
    const auto size = static_cast<int>(x.size());
    if (direction == Direction::backward) {
      for (int i = 0; i < size; ++i) lower_.for_each(i, [&](int k, double l) { x[i] += l * x[k]; });
      for (int i = size - 1; i >= 0; --i) {
        upper_.for_each(i, [&](int j, double u) { x[i] += u * x[j]; });
        x[i] /= pivots_[i];
      }
      return;
    }
    for (int i = 0; i < size; ++i) {
      x[i] /= pivots_[i];
      upper_.for_each(i, [&](int j, double u) { x[j] += u * x[i]; });
    }
    for (int i = size - 1; i >= 0; --i)
      lower_.for_each(i, [&](int k, double l) { x[k] += l * x[i]; });
  }

 private:
  Triangle lower_;
  Triangle upper_;
  Vector pivots_;
  Vector leave_;
  // The row being worked on.
  Vector row_;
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

}  // namespace

std::optional<Bounded> solve_by_elimination(const TransientChain& chain, const Vector& right_side,
                                            Direction direction, double most_work, Budget& budget) {
  constexpr double kBytesPerEntry = 30;  // With room for the arrays to double.
  budget.spend(300 * chain.entries());
  const Permutation order = sparse_order(chain.rates);
  const SparseMatrix rates = order.transpose() * chain.rates * order;
  const Vector leave = order.transpose() * chain.leave;

  Factors factors{chain.size()};
  const double work_limit = budget.spent() + most_work;
  for (int i = 0; i < chain.size(); ++i) {
    budget.spend(factors.add_row(i, rates, leave[i]));
    if (budget.spent() > work_limit ||
        factors.entries() * kBytesPerEntry > budget.memory_for_factors()) {
      return std::nullopt;
    }
  }
  Vector x = order.transpose() * right_side;
  factors.solve(direction, x);

  // Changing one state's rates by a factor 1 + e moves any entry of x by at most 2e, relatively
  // (the Markov chain tree theorem), and each entry of a factor stands for one such change.
  return Bounded{order * x, 8 * kEpsilon * (factors.entries() + chain.entries())};
}

}  // namespace zerovar::detail
