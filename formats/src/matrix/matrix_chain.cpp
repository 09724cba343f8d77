#include "matrix/matrix_chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <span>
#include <utility>

#include "chain/chain_faults.hpp"

namespace zerovar::detail {
namespace {

using MatrixEntry = WrittenMatrix::Entry;
using MatrixRow = std::span<const MatrixEntry>;

/// Every step costs as much as the longest row.
constexpr std::size_t kLongestRow = 10'000;

bool is_close(double sum, double wanted) {
  return std::abs(sum - wanted) <= kSumTolerance * wanted;
}

/// Checks a matrix row by row, and keeps its jumps in compressed sparse rows.
class MatrixChainBuilder {
 public:
  MatrixChainBuilder(WrittenMatrix matrix, Time time) : matrix_(std::move(matrix)), time_(time) {}

  BuiltChain build() && {
    sort_entries();
    targets_.reserve(matrix_.entries.size());
    weights_.reserve(matrix_.entries.size());
    MatrixRow rest = matrix_.entries;
    for (std::size_t state = 0; state < matrix_.size; ++state) {
      const auto end =
          std::ranges::find_if(rest, [&](const MatrixEntry& entry) { return entry.row != state; });
      add_row(state, {rest.begin(), end});
      rest = {end, rest.end()};
    }
    // As slow as the slowest state, a loop adds no work for a solver that uniformises.
    for (const std::size_t loop : loops_)
      weights_[loop] = std::isfinite(least_total_) ? least_total_ : 1;
    return std::move(*this).chain();
  }

 private:
  void sort_entries() {
    const auto key = [](const MatrixEntry& entry) {
      return (std::uint64_t{entry.row} << 32U) | entry.column;
    };
    const auto by_key = [&](const MatrixEntry& a, const MatrixEntry& b) { return key(a) < key(b); };
    auto& entries = matrix_.entries;
    if (!std::ranges::is_sorted(entries, by_key)) std::ranges::stable_sort(entries, by_key);
    const auto first = std::ranges::adjacent_find(entries, {}, key);
    if (first == entries.end()) return;
    throw error_at(matrix_.place_of(first[1]),
                   fmt::format("{} is given twice; also at {}", name_of(*first),
                               position_of(matrix_.place_of(*first))));
  }

  [[nodiscard]] std::string name_of(const MatrixEntry& entry) const {
    return fmt::format("the {} from x={} to x={}", time_ == Time::discrete ? "probability" : "rate",
                       entry.row, entry.column);
  }

  [[nodiscard]] Place place_of(MatrixRow row) const {
    return row.empty() ? matrix_.place : matrix_.place_of(row.front());
  }

  [[nodiscard]] bool is_jump(const MatrixEntry& entry) const {
    return entry.value != 0 && (time_ == Time::discrete || entry.row != entry.column);
  }

  /// Of the row's jumps.
  [[nodiscard]] double checked_total(MatrixRow row) const {
    double total = 0;
    for (const MatrixEntry& entry : row) {
      if (!is_jump(entry)) continue;
      total += entry.value;
      if (entry.value > 0 && std::isfinite(total)) continue;
      const bool is_like_generator = entry.value < 0 && entry.row == entry.column;
      throw error_at(
          matrix_.place_of(entry),
          fmt::format("{} is {} ({}){}", name_of(entry), fault_in(entry.value), entry.value,
                      is_like_generator ? "; a matrix of rates needs type = \"ctmc\"" : ""));
    }
    return total;
  }

  static std::string_view fault_in(double weight) {
    if (std::isnan(weight)) return "not a number";
    return weight < 0 ? "negative" : "too large";
  }

  [[nodiscard]] bool columns_sum_to_one() const {
    std::vector<double> sums(matrix_.size);
    for (const MatrixEntry& entry : matrix_.entries) sums[entry.column] += entry.value;
    return std::ranges::all_of(sums, [](double sum) { return is_close(sum, 1); });
  }

  void check_probabilities(std::size_t state, MatrixRow row, double total) const {
    if (is_close(total, 1)) return;
    std::string_view hint;
    if (columns_sum_to_one()) {
      hint = "; the columns do sum to 1, so transpose the matrix";
    } else if (total == 0) {
      hint = "; an absorbing state has a 1 on the diagonal";
    } else if (std::abs(total - 1) < 0.02) {
      hint = "; if they were rounded, give ten digits or more";
    }
    throw error_at(place_of(row),
                   fmt::format("the probabilities in the row of x={} sum to {:.12g}, not 1{}",
                               state, total, hint));
  }

  void check_diagonal(std::size_t state, MatrixRow row, double total) const {
    const auto diagonal = std::ranges::find(row, state, &MatrixEntry::column);
    if (diagonal == row.end() || diagonal->value == 0 || is_close(-diagonal->value, total)) return;
    throw error_at(matrix_.place_of(*diagonal),
                   fmt::format("the diagonal entry of x={} is {:.12g}, but must be 0 or minus the "
                               "sum of the row's rates, {:.12g}",
                               state, diagonal->value, 0 - total));
  }

  void add_row(std::size_t state, MatrixRow row) {
    const double total = checked_total(row);
    if (time_ == Time::discrete) {
      check_probabilities(state, row, total);
    } else {
      check_diagonal(state, row, total);
    }
    const std::size_t start = targets_.size();
    for (const MatrixEntry& entry : row) {
      if (!is_jump(entry)) continue;
      targets_.push_back(entry.column);
      weights_.push_back(time_ == Time::discrete ? entry.value / total : entry.value);
    }
    if (total > 0) {
      least_total_ = std::min(least_total_, total);
    } else {  // A row of zeros is absorbing on purpose, so it should not pass for a deadlock.
      loops_.push_back(start);
      targets_.push_back(static_cast<double>(state));
      weights_.push_back(0);
    }
    starts_.push_back(static_cast<double>(targets_.size()));
    longest_ = std::max(longest_, targets_.size() - start);
    if (longest_ <= kLongestRow) return;
    throw error_at(place_of(row),
                   fmt::format("the row of x={} has {} nonzero entries, and the limit is {}", state,
                               longest_, kLongestRow));
  }

  /// One command, whose k-th branch reads the k-th entry of row x.
  BuiltChain chain() && {
    const auto starts = std::make_shared<const LookupArray>(std::move(starts_));
    const auto targets = std::make_shared<const LookupArray>(std::move(targets_));
    const auto weights = std::make_shared<const LookupArray>(std::move(weights_));
    const Expression x = Expression::variable(0);
    const Expression start = Expression::lookup(starts, x);
    const Expression end = Expression::lookup(starts, x + 1);
    Command command{1, {}, matrix_.place};
    for (std::size_t k = 0; k < longest_; ++k) {
      const Expression entry = start + static_cast<double>(k);
      const Expression exists = k == 0 ? 1 : less(entry, end);
      command.branches.push_back({select(exists, Expression::lookup(weights, entry), 0),
                                  {Assignment{0, Expression::lookup(targets, entry)}}});
    }
    const Variable variable{
        .name = "x", .lowest = 0, .highest = static_cast<double>(matrix_.size - 1)};
    const Action action{"", {Participant{std::move(command)}}};
    return {.chain = {time_, {variable}, {action}},
            .action_labels = {},
            .commands = 1,
            .is_at_rest = loops_.empty() ? 0 : equal(Expression::lookup(targets, start), x)};
  }

  WrittenMatrix matrix_;
  Time time_;
  std::vector<double> starts_{0};  // Of each row among the jumps, and then their end.
  std::vector<double> targets_;
  std::vector<double> weights_;
  std::vector<std::size_t> loops_;  // The jumps that stand in for rows of zeros.
  std::size_t longest_ = 0;
  double least_total_ = std::numeric_limits<double>::infinity();
};

}  // namespace

BuiltChain build_matrix_chain(WrittenMatrix matrix, Time time) {
  return MatrixChainBuilder{std::move(matrix), time}.build();
}

}  // namespace zerovar::detail
