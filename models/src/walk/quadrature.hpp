// A distribution as nodes and weights, for means over any stretch of it, far into both tails.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "expression/range.hpp"
#include "walk/distribution.hpp"
#include "walk/polynomial.hpp"

namespace zerovar::detail {

class Quadrature {
 public:
  /// A stretch over which the density varies little, and is a polynomial to 11 digits.
  struct Panel {
    Range range;
    Polynomial<14> shape;

    [[nodiscard]] double density(double x) const {
      return shape.at((2 * x - range.low - range.high) / (range.high - range.low));
    }
  };

  /// Of `sign` times the variable.
  Quadrature(const Distribution& distribution, double sign);

  /// Calls visit(x, weight) for a rule over [low, high) that is exact for quintics.
  template <class Visit>
  void for_nodes(Range range, Visit visit) const {
    if (!atoms_.empty()) for_atoms(1, {0, atoms_.size()}, atoms_within(range), visit);
    auto panel = std::ranges::upper_bound(panels_, range.low, {},
                                          [](const Panel& each) { return each.range.high; });
    for (; panel != panels_.end() && panel->range.low < range.high; ++panel) {
      const Nodes nodes = nodes_of(*panel, panel->range.clamp(range));
      for (std::size_t i = 0; i < kNodes; ++i) visit(nodes.places[i], nodes.weights[i]);
    }
  }

  /// Leaves out no more than this chance at either end.
  [[nodiscard]] Range holding_all_but(double chance) const;
  /// Near the median.
  [[nodiscard]] double typical() const { return typical_; }
  [[nodiscard]] double chance_within(Range range) const;
  /// Where the density jumps or is infinite, or there is an atom.
  [[nodiscard]] std::span<const double> corners() const { return corners_; }
  /// log E exp(theta X), where that is finite.
  [[nodiscard]] double log_mean_exp(double theta) const;

  // Both are in rising order. A far end of a density is lumped into an atom.
  [[nodiscard]] std::span<const Panel> panels() const { return panels_; }
  [[nodiscard]] std::span<const double> atoms() const { return atoms_; }
  /// The atom of a density that is infinite at 0 stands for atom * U^power, where U is uniform.
  [[nodiscard]] double lump_power(double atom) const {
    return std::abs(atom) == lump_ ? lump_power_ : 0;
  }
  [[nodiscard]] std::span<const double> atom_weights() const { return atom_weights_; }

 private:
  static constexpr std::size_t kNodes = 8;
  struct Nodes {
    std::array<double, kNodes> places;
    std::array<double, kNodes> weights;
  };
  /// The atoms first, ..., last - 1.
  struct Run {
    std::size_t first;
    std::size_t last;

    [[nodiscard]] std::size_t middle() const { return (first + last) / 2; }
    [[nodiscard]] bool is_short() const { return last - first <= 2 * kQuinticTerms; }
  };

  static Nodes nodes_of(const Panel& panel, Range range);
  void add_panels(const Distribution& distribution, double sign, Range range);
  void cover_density(const Distribution& distribution, double sign);
  void summarize_atoms(std::size_t group, Run run);
  void add_up_chances();
  [[nodiscard]] Run atoms_within(Range range) const;

  template <class Visit>
  void for_atoms(std::size_t group, Run run, Run wanted, Visit& visit) const {
    const Run both{std::max(run.first, wanted.first), std::min(run.last, wanted.last)};
    if (both.first >= both.last) return;
    if (both.is_short()) {
      for (std::size_t i = both.first; i < both.last; ++i) visit(atoms_[i], atom_weights_[i]);
    } else if (both.first == run.first && both.last == run.last) {
      for (std::size_t i = 0; i < kQuinticTerms; ++i)
        visit(groups_[group].places[i], groups_[group].weights[i]);
    } else {
      for_atoms(2 * group, {run.first, run.middle()}, wanted, visit);
      for_atoms(2 * group + 1, {run.middle(), run.last}, wanted, visit);
    }
  }

  std::vector<Panel> panels_;
  std::vector<double> atoms_;
  std::vector<double> atom_weights_;
  /// A binary tree. Six nodes stand for each run of atoms, so a large sample costs little more than
  /// a small one.
  std::vector<Nodes> groups_;
  std::vector<double> corners_;
  double typical_ = 0;
  double lump_ = 0;
  double lump_power_ = 0;
  // For each panel or atom: its range, and the chance up to it and from it on, itself included.
  std::vector<Range> parts_;
  std::vector<double> up_to_;
  std::vector<double> from_;
};

}  // namespace zerovar::detail
