#include "grid/choose_axes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "expression/derivative.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {
namespace {

class AxisChooser {
 public:
  AxisChooser(const GridFrame& frame, std::size_t index)
      : frame_(&frame), coordinate_(&frame.coordinates[index]), index_(index) {}

  GridAxis choose() && {
    const Phase& phase = frame_->phase;
    switches_ =
        switches_in(frame_->terminal + phase.running + phase.exit + phase.until + frame_->discount);
    std::tie(axis_.range.low, axis_.low) = end_toward(-1);
    std::tie(axis_.range.high, axis_.high) = end_toward(1);

    std::erase_if(levels_, [&](double level) { return coordinate_->seen.clamp(level) != level; });
    // Far in the tails u changes fastest of all.
    const bool is_spread =
        frame_->is_rare || coordinate_->steered.width() > 2 * coordinate_->seen.width();
    const auto [centre, deviations] = focus();
    axis_.centre = centre;
    axis_.width = is_spread
                      ? axis_.range.width()
                      : deviations * std::min(coordinate_->deviation, axis_.range.width() / 4);
    return axis_;
  }

 private:
  /// Where nodes are needed most, and over how many deviations. Under a horizon a jump or a kink
  /// stays sharp for a while. At a natural edge the differences are of first order only.
  [[nodiscard]] std::pair<double, double> focus() const {
    if (!levels_.empty() && frame_->phase.length < kInfinity) {
      const double at_jump =
          std::ranges::max(levels_, {}, [&](double level) { return jump_at(level, 1e-7); });
      if (jump_at(at_jump, 1e-7) > jump_at(at_jump, 1e-5) / 2) return {at_jump, 0.7};
      return {std::ranges::min(levels_, {},
                               [&](double level) { return std::abs(level - coordinate_->mean); }),
              0.7};
    }
    for (const double edge : {coordinate_->range.low, coordinate_->range.high}) {
      const bool is_near =
          std::abs(coordinate_->seen.clamp(edge) - edge) < 0.1 * coordinate_->deviation;
      if (is_near && axis_.low != axis_.high && !coordinate_->reflects_low &&
          !coordinate_->reflects_high)
        return {edge, 0.25};
    }
    return {coordinate_->start, 2};
  }

  /// Of what is paid at the horizon, over so many deviations to either side.
  [[nodiscard]] double jump_at(double level, double deviations) const {
    const Expression paid =
        substitute(select(frame_->phase.until, frame_->phase.exit, frame_->terminal),
                   {{frame_->size(), frame_->phase.length}});
    const double offset = deviations * coordinate_->deviation;
    return std::abs(value_at(paid, level + offset) - value_at(paid, level - offset));
  }

  /// The first value, going from the start, at which `function` differs from what it is there.
  [[nodiscard]] std::optional<double> first_change(const Expression& function, double sign) const {
    constexpr int kProbes = 256;
    if (!variables_read(function).contains(index_)) return std::nullopt;
    std::vector<double> point = frame_->start();
    point.back() = frame_->phase.length < kInfinity ? frame_->phase.length : 0;
    const auto probe = [&](int i) {
      return coordinate_->range.clamp(coordinate_->start +
                                      sign * coordinate_->deviation * std::sinh(i / 24.0));
    };
    std::vector<double> points;
    for (int i = 0; i < kProbes; ++i) {
      point[index_] = probe(i);
      points.insert(points.end(), point.begin(), point.end());
    }
    const std::vector<double> values =
        tabulate(compile({&function, 1}, point.size()), points, point.size()).front();
    const auto change =
        std::ranges::find_if(values, [&](double value) { return value != values.front(); });
    if (change == values.end() || change == values.begin()) return std::nullopt;
    double near = probe(static_cast<int>(change - values.begin()) - 1);
    double far = probe(static_cast<int>(change - values.begin()));
    for (int halving = 0; halving < 40; ++halving) {
      point[index_] = std::midpoint(near, far);
      (evaluate(function, point) == values.front() ? near : far) = point[index_];
    }
    return far;
  }

  /// How far from the start paths can matter.
  double reach_toward(double sign) {
    const bool is_endless = frame_->phase.length == kInfinity;
    const double seen =
        sign * ((sign > 0 ? coordinate_->seen.high : coordinate_->seen.low) - coordinate_->start);
    const double margin = (is_endless        ? 3
                           : frame_->is_rare ? 1
                                             : 1.7) *
                          std::max(seen + sign * (coordinate_->start - coordinate_->mean),
                                   2 * coordinate_->deviation);
    const double steered =
        sign *
        ((sign > 0 ? coordinate_->steered.high : coordinate_->steered.low) - coordinate_->start);
    double reach = steered > seen && is_endless ? 2 * steered : steered;
    for (const Expression& function : switches_) {
      const auto level = first_change(function, sign);
      if (!level) continue;
      levels_.push_back(*level);
      axis_.share = 2;
      const double distance = std::abs(*level - coordinate_->start);
      // Beyond some 40 deviations no double holds the probability.
      if (frame_->is_rare && (is_endless || distance < seen + 15 * margin))
        reach = std::max(reach, distance);
    }
    return reach + margin;
  }

  std::pair<double, AxisEnd> end_toward(double sign) {
    double end = coordinate_->start + sign * reach_toward(sign);
    AxisEnd beyond = AxisEnd::level;
    if (coordinate_->range.clamp(end) != end) {
      end = coordinate_->range.clamp(end);
      const bool reflects = sign > 0 ? coordinate_->reflects_high : coordinate_->reflects_low;
      beyond = reflects ? AxisEnd::reflection : AxisEnd::nothing;
    }
    // A face that reads this coordinate alone closes the grid all the way across.
    for (const Expression& face : flatten(frame_->phase.until, Op::logical_or)) {
      const auto level = variables_read(face).size() == 1 ? first_change(face, sign) : std::nullopt;
      if (level && sign * *level <= sign * end) {
        end = coordinate_->range.clamp(*level + 1e-9 * (*level - coordinate_->start));
        beyond = AxisEnd::nothing;
      }
    }
    const auto last = beyond == AxisEnd::level ? point_of_no_return(end, sign) : std::nullopt;
    return last ? std::pair{*last, AxisEnd::zero} : std::pair{end, beyond};
  }

  [[nodiscard]] double value_at(const Expression& function, double value) const {
    std::vector<double> point = frame_->start();
    point[index_] = value;
    return evaluate(function, point);
  }

  /// Where only an exit is paid and the drift leads away from it. The chance of a return falls like
  /// exp(-integral of 2 drift / variance).
  [[nodiscard]] std::optional<double> point_of_no_return(double end, double sign) const {
    constexpr double kEnoughDecay = 25;
    const Phase& phase = frame_->phase;
    if (frame_->is_long_run || phase.length < kInfinity || !phase.running.is(0) ||
        variables_read(phase.until) != std::set{index_} ||
        !(sign * value_at(frame_->drifts[index_], end) > 0))
      return std::nullopt;
    const Expression rate = 2 * frame_->drifts[index_] / frame_->covariances[index_][index_];
    double decay = 0;
    double offset = 1e-6 * (end - coordinate_->start);
    while (sign * offset < sign * (end - coordinate_->start)) {
      decay = std::max(decay + 0.1 * offset * value_at(rate, coordinate_->start + offset), 0.0);
      if (decay > kEnoughDecay) return coordinate_->start + offset;
      offset *= 1.1;
    }
    return end;
  }

  const GridFrame* frame_;
  const Coordinate* coordinate_;
  std::size_t index_;
  std::vector<Expression> switches_;
  std::vector<double> levels_;  // At which they change.
  GridAxis axis_;
};

}  // namespace

std::vector<GridAxis> choose_axes(const GridFrame& frame) {
  std::vector<GridAxis> axes;
  axes.reserve(frame.size());
  for (std::size_t k = 0; k < frame.size(); ++k) axes.push_back(AxisChooser{frame, k}.choose());
  return axes;
}

}  // namespace zerovar::detail
