#include "grid/continuation.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace zerovar::detail {
namespace {

struct Knot {
  double place;
  double value;
};

/// The polynomial through the knots, at 0.
double extrapolate(std::span<const Knot> knots) {
  double sum = 0;
  for (const Knot& knot : knots) {
    double term = knot.value;
    for (const Knot& other : knots)
      term *= &other == &knot ? 1 : other.place / (other.place - knot.place);
    sum += term;
  }
  return sum;
}

class Continuation {
 public:
  Continuation(std::vector<double>& u, const Stencil& stencil, const Grid& grid)
      : u_(&u), grid_(&grid), is_known_(stencil.is_stop) {
    is_known_.flip();
    for (const auto& [node, axis, side, share, exit] : stencil.links) {
      // A node that nearly touches the edge would magnify its error.
      guess(grid.neighbour(node, axis, side).value(), axis, -side, {{1 - share, exit}},
            share < 0.5 ? 2 : 1);
    }
  }

  /// Accepts the guesses, and makes the next layer's.
  void advance() {
    for (const auto& [node, sum] : guesses_) {
      (*u_)[node] = sum.value / sum.weight;
      is_known_[node] = true;
    }
    for (const auto& [node, sum] : std::exchange(guesses_, {})) {
      for (std::size_t k = 0; k < 2 * grid_->axes.size(); ++k) {
        const int side = k % 2 == 0 ? 1 : -1;
        const auto next = grid_->neighbour(node, k / 2, side);
        if (next && !is_known_[*next]) guess(*next, k / 2, -side, {}, 1);
      }
    }
  }

 private:
  void guess(std::size_t node, std::size_t axis, int side, std::vector<Knot> knots, int first) {
    for (int distance = first; knots.size() < 3; ++distance) {
      const auto known = grid_->neighbour(node, axis, side * distance);
      if (!known || !is_known_[*known]) break;
      knots.push_back({static_cast<double>(distance), (*u_)[*known]});
    }
    // Guesses from more knots, and from nearer ones, count far more.
    const double weight = std::pow(1e3, knots.size()) / std::pow(knots.front().place + 0.1, 2);
    guesses_[node].value += weight * extrapolate(knots);
    guesses_[node].weight += weight;
  }

  struct WeightedSum {
    double value = 0;
    double weight = 0;
  };

  std::vector<double>* u_;
  const Grid* grid_;
  std::vector<bool> is_known_;
  std::map<std::size_t, WeightedSum> guesses_;
};

}  // namespace

void continue_into_stop_set(std::vector<double>& u, const Stencil& stencil, const Grid& grid) {
  if (stencil.links.empty()) return;
  Continuation continuation{u, stencil, grid};
  for (std::size_t layer = 0; layer < 2 * grid.axes.size(); ++layer) continuation.advance();
}

}  // namespace zerovar::detail
