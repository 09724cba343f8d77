#include "linear/passage.hpp"

#include <algorithm>
#include <cmath>

#include "linear/squaring.hpp"

namespace zerovar::detail {
namespace {

Occupation pass_piece(const SteppedChain& chain, const Vector& start, const Piece& piece,
                      double tail, Budget& budget, const PieceObserver& observe) {
  if (observe) {
    return step_forward(
        chain, start, piece.length, tail, budget,
        [&](std::uint64_t k, const Vector& mass, double taken) { observe(piece, k, mass, taken); });
  }
  return squaring_pays(chain, piece.length, tail, budget)
             ? square_forward(chain, start, piece.length, tail, budget)
             : step_forward(chain, start, piece.length, tail, budget);
}

bool has_unresolved_mass(const Vector& mass) {
  return (mass.array() > 0 && mass.array() < 1e10 * kUnresolved).any();
}

}  // namespace

Passage pass_forward(const SteppedChain& chain, const Vector& start, const Horizon& horizon,
                     Budget& budget, const PieceObserver& observe) {
  Passage passage;
  passage.time = passage.exit_time = Vector::Zero(start.size());
  passage.end = start;
  passage.is_cut = false;
  Number unresolved = 0;  // The most that it could have grown to by the horizon.
  for (double done = 0; done < horizon.length;) {
    const double left = horizon.length - done;
    const Piece piece{done, std::min(left, chain.longest_piece()), passage.unit};
    const Occupation part = pass_piece(chain, passage.end, piece, horizon.tail, budget, observe);
    const bool is_last = piece.length == left;
    done = is_last ? horizon.length : done + piece.length;

    const double mass = part.end.sum();
    const bool is_followed = mass > 1 || (horizon.may_shrink && mass > kUnresolved);
    const double change = chain.is_discounted() && is_followed ? mass : 1;
    passage.time = (passage.time + part.time) / change;
    // Times that nothing is paid for may be of any size, so long as they are finite.
    if (change < 1) passage.time = passage.time.cwiseMin(1e10);
    passage.exit_time += part.time;
    passage.end = part.end / change;
    passage.unit *= change;
    passage.relative_error += part.relative_error + (change == 1 ? 0 : 2 * kEpsilon);
    passage.is_cut = passage.is_cut || part.is_cut;
    if (part.is_cut) passage.lost += horizon.tail / std::min(change, 1.0);
    if (!is_last && (is_followed || chain.growth.high > 0) && has_unresolved_mass(part.end)) {
      const double growth = chain.growth.high * (horizon.length - done);
      unresolved = std::max(unresolved, 1e10 * kUnresolved * piece.unit * Number::exp(growth));
    }
    budget.spend(10 * chain.work_per_step());
    if (!is_last && !is_followed && chain.growth.high <= 0 && mass <= horizon.tail) {
      passage.lost += mass;
      passage.is_cut = passage.is_cut || mass > 0;
      passage.end.setZero();
      break;
    }
  }
  if (unresolved > 1e-30 * passage.unit || !passage.end.allFinite())
    throw SolverFailure{"the weights of the states differ too widely for the arithmetic"};
  passage.lost += unresolved / passage.unit;
  return passage;
}

}  // namespace zerovar::detail
