#include "walk/steering.hpp"

#include <algorithm>
#include <cmath>

#include "walk/breaks.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {
namespace {

/// Whether densities that are infinite at 0 often leave a walk above 0, yet within the piece that
/// holds the value there.
bool lingers_near_0(const Walk& walk) {
  const Range near{-margin_at(0, walk), margin_at(0, walk)};
  return !walk.is_discrete && walk.summands[0].quadrature.chance_within(near) *
                                      walk.summands[1].quadrature.chance_within(near) >
                                  1e-7;
}

class SteeringMaker {
 public:
  SteeringMaker(const Piecewise& u, const ProblemData& problem, bool may_mislead)
      : u_(&u),
        problem_(&problem),
        equation_(problem),
        may_mislead_(may_mislead),
        // A reward that reads w' is paid on arrival, also where the path ends.
        knows_ends_(!reads_more_than_value(equation_.until + equation_.exit + equation_.running)),
        kinks_(u.kinks()) {}

  Piecewise make() && {
    for (std::size_t i = 0; i < u_->pieces().size(); ++i)
      add(u_->pieces()[i], u_->range_of_piece(i), 0);
    std::erase(kinks_, 0);
    return {std::move(edges_), std::move(pieces_),
            distinct_points(std::move(kinks_), walk().scale)};
  }

 private:
  [[nodiscard]] const Walk& walk() const { return *problem_->walk; }
  [[nodiscard]] bool ends_at(double w) const {
    return knows_ends_ && equation_.stops_at(walk().nearest_state(w));
  }
  [[nodiscard]] bool ends_unpaid_at(double w) const {
    return ends_at(w) && evaluate_at(equation_.exit, walk().nearest_state(w)) == 0;
  }

  [[nodiscard]] double floor_at(double w, bool is_high) const {
    const Prospect& prospect = *problem_->prospect;
    const double worth = std::exp(prospect.interpolate(prospect.log_worth, w));
    const double nearby =
        std::max(std::abs(u_->at(w - walk().scale)), std::abs(u_->at(w + walk().scale)));
    return is_high ? 0.1 * nearby + 0.01 * worth : 1e-9 * worth;
  }

  void add(Piecewise::Piece piece, Range range, int depth) {
    const Range inside =
        range.low < 0 ? Range{0, 0} : Range{0, problem_->prospect->reach}.clamp(range);
    const double w = middle_of(inside);
    const bool is_mixed = w == 0 && lingers_near_0(walk());
    const double floor = floor_at(w, is_mixed || (may_mislead_ && !ends_at(w)));
    const double size = std::abs(piece.shape.at(0));
    if (!is_mixed && range.high < kInfinity && ends_unpaid_at(w) &&
        ends_unpaid_at(inside.low + 0.29 * inside.width())) {
      piece.shape = {};
    } else if (size - piece.shape.swing() > floor) {
      const double sign = piece.shape.at(0) < 0 ? -1 : 1;
      for (double& coefficient : piece.shape.coefficients) coefficient *= sign;
    } else if (depth < 3 && piece.shape.swing() > floor) {
      for (const Range half : {Range{range.low, w}, Range{w, range.high}})
        add(piece.part(half), half, depth + 1);
      return;
    } else {
      piece.shape = {{std::max(size + piece.shape.swing(), floor)}};
      kinks_.insert(kinks_.end(), {inside.low, inside.high});
    }
    if (!pieces_.empty()) edges_.push_back(range.low);
    pieces_.push_back(piece);
  }

  const Piecewise* u_;
  const ProblemData* problem_;
  WalkEquation equation_;
  bool may_mislead_;
  bool knows_ends_;
  std::vector<double> edges_;
  std::vector<Piecewise::Piece> pieces_;
  std::vector<double> kinks_;
};

}  // namespace

Piecewise steering_of(const Piecewise& u, const ProblemData& problem, bool may_mislead) {
  return SteeringMaker{u, problem, may_mislead}.make();
}

}  // namespace zerovar::detail
