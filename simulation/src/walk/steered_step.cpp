#include "walk/steered_step.hpp"

#include <cmath>

namespace zerovar::detail {
namespace {

constexpr std::size_t kCellsPerPiece = 2;
constexpr double kWorkPerTry = 45;

}  // namespace

SteeredStep::SteeredStep(const Stage& stage, const Walk& walk, const std::array<Bins, 2>& bins,
                         const Increments& plain)
    : stage_(&stage),
      walk_(&walk),
      bins_(&bins),
      plain_(&plain),
      halves_{Half{0, &stage.mean().change, &stage.mean().halfway, {}},
              Half{1, &stage.mean().halfway, &stage.u(), {}}} {
  for (Half& half : halves_)
    half.cells = std::vector<Cell>(kCellsPerPiece * half.table->pieces().size());
}

Bins::Envelope SteeredStep::envelope_for(const Half& half, Range positions, double mean) const {
  const Quadrature& law = walk_->summands[half.summand].quadrature;
  const Range window =
      law.holding_all_but(1e-13 * std::clamp(mean / half.target->magnitude(), 0.0, 1.0));
  return (*bins_)[half.summand].envelope(
      window, [&](Range steps) { return half.target->ceiling_over(positions + steps); });
}

// Whether a summand is steered depends on the position alone, so either way is unbiased.
void SteeredStep::advance(const Half& half, double base, SteeredMove& move, Dice& dice) const {
  const double x = move.position;
  const std::size_t index = half.table->index_of(x);
  const Piecewise::Piece& piece = half.table->pieces()[index];
  const double mean = base + piece.at(x);
  const Range range = half.table->range_of_piece(index);
  const bool is_constant = walk_->summands[half.summand].distribution.values.size() == 1 &&
                           walk_->summands[half.summand].distribution.is_discrete();
  const auto draw_under = [&](const Bins::Envelope& envelope, double most_tries) {
    if (envelope.total() > most_tries * mean || envelope.total() < mean / 2) return false;
    const auto weight = [&](double step) { return half.target->at(x + step); };
    const double step = (*bins_)[half.summand].draw(envelope, weight, dice);
    move.position += step;
    move.ratio *= mean / weight(step);
    move.error += piece.error / mean;
    move.work += kWorkPerTry * envelope.total() / mean;
    return true;
  };
  if (!is_constant && range.is_bounded() && piece.error < 1e-3 * mean) {
    const double width = range.width() / kCellsPerPiece;
    const auto part =
        std::min(static_cast<std::size_t>((x - range.low) / width), kCellsPerPiece - 1);
    Cell& cell = half.cells[kCellsPerPiece * index + part];
    std::call_once(cell.once, [&] {
      const double low = range.low + static_cast<double>(part) * width;
      const auto mean_at = [&](double y) {
        return piece.at(y) + (half.summand == 0 ? stage_->u().at(y) : 0);
      };
      cell.envelope = envelope_for(half, {low, low + width},
                                   std::min(mean_at(low), mean_at(low + 0.999 * width)));
    });
    if (draw_under(cell.envelope, 60)) return;
    move.work += 3000;
    if (draw_under(envelope_for(half, {x, x}, mean), 1000)) return;
  }
  move.position += plain_->draw_summand(half.summand, dice);
}

SteeredMove SteeredStep::from(double w, Dice& dice) const {
  SteeredMove move{w};
  advance(halves_[0], stage_->u().at(w), move, dice);
  advance(halves_[1], 0, move, dice);
  move.position = walk_->settled(std::max(move.position, 0.0));
  return move;
}

}  // namespace zerovar::detail
