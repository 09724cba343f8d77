#include "aggregation/pair_tables.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

namespace zerovar::detail {

Hats::Hats(std::vector<double> knots, std::size_t levels) : knots_(std::move(knots)) {
  std::size_t knot = 0;
  for (std::size_t index = 0; index < levels; ++index) {
    const auto level = static_cast<double>(index);
    while (knot + 2 < size() && knots_[knot + 1] <= level) ++knot;
    places_.push_back(
        {knot, size() > 1 ? std::clamp((level - knots_[knot]) / gap_after(knot), -1.0, 2.0) : 0});
  }
}

Hats Hats::across(std::size_t levels, std::size_t count) {
  std::set<double> knots{0};
  const auto last = static_cast<double>(levels - 1);
  for (std::size_t knot = 1; knot < count; ++knot) {
    const double angle =
        std::numbers::pi * static_cast<double>(knot) / static_cast<double>(count - 1);
    knots.insert(std::round(last * (1 - std::cos(angle)) / 2));
  }
  return {{knots.begin(), knots.end()}, levels};
}

Hats Hats::around(const FeatureAxis& axis, std::size_t low, std::size_t high) {
  const std::size_t usual = std::clamp(axis.usual, low, high);
  std::set<std::size_t> knots{low, usual, high};
  for (std::size_t away = 1; away < axis.levels; away += 1 + (axis.is_fine ? 2 * away / 5 : away)) {
    if (usual + away + away / 2 < high) knots.insert(usual + away);
    if (usual > low + away + away / 2) knots.insert(usual - away);
  }
  return {{knots.begin(), knots.end()}, axis.levels};
}

void Mesh::add_table(Hats distance, Hats other) {
  const auto count = static_cast<Eigen::Index>(distance.size() * other.size());
  tables_.push_back({std::exchange(size_, size_ + count), std::move(distance), std::move(other)});
}

template <class Action>
void Mesh::for_each_edge(Action action) const {
  for (const auto& [first, distances, others] : tables_) {
    for (std::size_t cell = 0; cell < distances.size() * others.size(); ++cell) {
      const std::size_t row = cell / others.size();
      const std::size_t column = cell % others.size();
      const Eigen::Index i = first + static_cast<Eigen::Index>(cell);
      if (row + 1 < distances.size())
        action(i, i + static_cast<Eigen::Index>(others.size()), distances.gap_after(row), 0);
      if (column + 1 < others.size())
        action(i, i + 1, others.gap_after(column), column > 0 ? others.gap_after(column - 1) : 0);
    }
  }
}

Eigen::MatrixXd Mesh::roughness() const {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size_, size_);
  const auto add_square = [&](std::initializer_list<std::pair<Eigen::Index, double>> terms) {
    for (const auto& [i, a] : terms) {
      for (const auto& [j, b] : terms) matrix(i, j) += a * b;
    }
  };
  for_each_edge([&](Eigen::Index from, Eigen::Index to, double gap, double gap_before) {
    // A steady slope along a variable is to be expected.
    const double weight = (to == from + 1 ? 0.25 : 1) / std::sqrt(gap);
    add_square({{from, -weight}, {to, weight}});
    if (gap_before > 0)
      add_square({{from - 1, 2 / gap_before}, {from, -2 / gap_before - 2 / gap}, {to, 2 / gap}});
  });
  return matrix;
}

double Mesh::steepest(const Eigen::VectorXd& coefficients) const {
  double slope = 0;
  for_each_edge([&](Eigen::Index from, Eigen::Index to, double gap, double /*gap_before*/) {
    slope = std::max(slope, std::abs(coefficients[to] - coefficients[from]) / gap);
  });
  return slope;
}

PairTables::PairTables(FeatureAxis distance, const std::optional<FeatureAxis>& time,
                       const std::vector<FeatureAxis>& variables)
    : distance_(std::move(distance)) {
  if (time) others_.push_back(*time);
  others_.insert(others_.end(), variables.begin(), variables.end());
  for (const FeatureAxis& other : others_) logs_.emplace_back(distance_.levels * other.levels);
}

Expression PairTables::factor() const {
  std::vector<Expression> factors;
  factors.reserve(others_.size());
  for (std::size_t table = 0; table < others_.size(); ++table) {
    std::vector<double> values = logs_[table];
    for (double& value : values) value = std::exp(std::clamp(value, -700.0, 700.0));
    factors.push_back(Expression::lookup(
        std::make_shared<const LookupArray>(std::move(values)),
        add_product(distance_.level, static_cast<double>(distance_.levels), others_[table].level)));
  }
  return product(factors);
}

void PairTables::multiply(const Mesh& mesh, const Eigen::VectorXd& coefficients) {
  for (std::size_t table = 0; table < others_.size(); ++table) {
    for (std::size_t cell = 0; cell < logs_[table].size(); ++cell) {
      mesh.for_each_hat(
          table, cell % distance_.levels, cell / distance_.levels,
          [&](Eigen::Index i, double height) { logs_[table][cell] += height * coefficients[i]; });
    }
  }
}

}  // namespace zerovar::detail
