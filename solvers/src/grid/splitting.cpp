#include "grid/splitting.hpp"

#include <numbers>

namespace zerovar::detail {

void Splitting::step(const Stencil& stencil, double length, std::vector<double>& u) {
  // The first damps a kink best. Several axes need the second when drifts dominate (in 't Hout and
  // Welfert 2007).
  const double theta =
      grid_->axes.size() == 1 ? 1 - std::numbers::sqrt2 / 2 : 0.5 + std::numbers::sqrt3 / 6;
  const std::size_t size = u.size();
  for (std::size_t i = 0; i < size; ++i) u[i] = stencil.is_stop[i] ? stencil.exits[i] : u[i];
  factorise(stencil, theta * length);

  stencil.apply(*grid_, u, rate_);
  for (std::size_t i = 0; i < size; ++i) change_[i] = length * rate_[i];
  solve(change_);
  for (std::size_t i = 0; i < size; ++i) u[i] += change_[i];

  stencil.apply(*grid_, u, later_rate_);
  for (std::size_t i = 0; i < size; ++i)
    change_[i] = length * (rate_[i] + later_rate_[i]) / 2 - change_[i];
  solve(change_);
  for (std::size_t i = 0; i < size; ++i) u[i] += change_[i];
}

// No weight crosses from one line of nodes to the next, so all lines are one banded system.
void Splitting::factorise(const Stencil& stencil, double scale) {
  const std::size_t size = change_.size();
  factors_.resize(stencil.lines.size(), {change_, change_, change_});
  for (std::size_t k = 0; k < factors_.size(); ++k) {
    const Stencil::Line& line = stencil.lines[k];
    auto& [lower, inverse_pivot, upper] = factors_[k];
    const std::size_t stride = grid_->stride(k);
    for (std::size_t i = 0; i < size; ++i) {
      const double fill = i >= stride ? scale * line.lower[i] * upper[i - stride] : 0;
      inverse_pivot[i] = 1 / (1 - scale * line.own[i] - fill);
      lower[i] = scale * line.lower[i] * inverse_pivot[i];
      upper[i] = scale * line.upper[i] * inverse_pivot[i];
    }
  }
}

void Splitting::solve(std::vector<double>& values) const {
  for (std::size_t k = 0; k < factors_.size(); ++k) {
    const auto& [lower, inverse_pivot, upper] = factors_[k];
    const std::size_t stride = grid_->stride(k);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= inverse_pivot[i];
    for (std::size_t i = stride; i < values.size(); ++i) values[i] += lower[i] * values[i - stride];
    for (std::size_t i = values.size() - stride; i-- > 0;)
      values[i] += upper[i] * values[i + stride];
  }
}

}  // namespace zerovar::detail
