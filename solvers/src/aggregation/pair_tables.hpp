// A factor of u that is a product of tables, each of the distance and one more coordinate. The
// tables are fine, and are changed by smooth steps that are linear between a few knots.
#pragma once

#include <Eigen/Core>

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "expression/expression.hpp"

namespace zerovar::detail {

/// A function of the state or of the time, with whole values from 0.
struct FeatureAxis {
  Expression level;
  std::size_t levels;
  std::size_t usual = 0;  // Knots are densest here.
  bool is_fine = false;   // Whether it gets twice as many.
};

/// Functions that rise from 0 to 1 and fall again between neighbouring knots. The outermost keep
/// their slope for one more gap, since a u that levels off too soon gives the weights a heavy tail.
class Hats {
 public:
  /// At most `count` knots over all the levels, denser near both ends.
  static Hats across(std::size_t levels, std::size_t count);
  /// From `low` to `high`, further apart the further they are from the usual level.
  static Hats around(const FeatureAxis& axis, std::size_t low, std::size_t high);

  [[nodiscard]] std::size_t size() const { return knots_.size(); }
  [[nodiscard]] double gap_after(std::size_t knot) const { return knots_[knot + 1] - knots_[knot]; }

  /// The knot at or below a level, and the height of the next one's hat there.
  struct Place {
    std::size_t knot;
    double share;
  };
  [[nodiscard]] const Place& at(std::size_t level) const { return places_[level]; }

 private:
  Hats(std::vector<double> knots, std::size_t levels);

  std::vector<double> knots_;
  std::vector<Place> places_;
};

/// The unknowns of one step: for each table, a coefficient for each pair of knots.
class Mesh {
 public:
  void add_table(Hats distance, Hats other);

  [[nodiscard]] Eigen::Index size() const { return size_; }

  /// Calls `action` with the index and the height of each hat of a table that is not zero at a
  /// point.
  template <class Action>
  void for_each_hat(std::size_t table, std::size_t distance, std::size_t level,
                    Action action) const {
    const auto& [first, distances, others] = tables_[table];
    const auto [row, up] = distances.at(distance);
    const auto [column, right] = others.at(level);
    const auto width = static_cast<Eigen::Index>(others.size());
    const Eigen::Index corner = first + static_cast<Eigen::Index>(row * others.size() + column);
    action(corner, (1 - up) * (1 - right));
    if (right != 0) action(corner + 1, (1 - up) * right);
    if (up > 0) action(corner + width, up * (1 - right));
    if (up > 0 && right != 0) action(corner + width + 1, up * right);
  }

  /// The matrix of the sum of squared differences between neighbouring knots, and of changes in
  /// slope along the other axis.
  [[nodiscard]] Eigen::MatrixXd roughness() const;

  /// The most that a function on the mesh changes from one level to the next.
  [[nodiscard]] double steepest(const Eigen::VectorXd& coefficients) const;

 private:
  struct Table {
    Eigen::Index first;
    Hats distances;
    Hats others;
  };

  /// Calls `action` with two neighbouring knots, their gap and, along the other axis, the gap
  /// before.
  template <class Action>
  void for_each_edge(Action action) const;

  std::vector<Table> tables_;
  Eigen::Index size_ = 0;
};

class PairTables {
 public:
  /// All ones. The first table is of the distance alone. Then come those for the time, if it is
  /// given, and for the variables.
  PairTables(FeatureAxis distance, const std::optional<FeatureAxis>& time,
             const std::vector<FeatureAxis>& variables);

  [[nodiscard]] const FeatureAxis& distance() const { return distance_; }
  /// By table.
  [[nodiscard]] const std::vector<FeatureAxis>& others() const { return others_; }

  /// The product. It takes no exponential, which would be the dearest part of a step.
  [[nodiscard]] Expression factor() const;

  /// Multiplies it by the exponential of a function on the mesh.
  void multiply(const Mesh& mesh, const Eigen::VectorXd& coefficients);

 private:
  FeatureAxis distance_;
  std::vector<FeatureAxis> others_{{0, 1}};
  std::vector<std::vector<double>> logs_;  // By table, level and distance.
};

}  // namespace zerovar::detail
