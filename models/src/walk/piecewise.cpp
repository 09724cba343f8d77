#include "walk/piecewise.hpp"

#include <cmath>
#include <queue>
#include <utility>

namespace zerovar::detail {
namespace {

struct Candidate {
  Range range;
  Piecewise::Piece piece;
  double excess;  // Its own error over its tolerance.

  bool operator<(const Candidate& other) const { return excess < other.excess; }
};

class PieceFitter {
 public:
  explicit PieceFitter(const std::function<Probe(double)>& function) : function_(&function) {}

  [[nodiscard]] double work() const { return work_; }

  Candidate constant(Range range, double x) {
    const Probe probe = read(x);
    return {range, Piecewise::Piece::over(range, {{probe.value}}, probe.error), 0};
  }

  Candidate fit(Range range) {
    const double middle = middle_of(range);
    const double half = range.width() / 2;
    double tolerance = kInfinity;
    double inherited = 0;
    const auto value = [&](double t) {
      const Probe probe = read(middle + t * half);
      tolerance = std::min(tolerance, probe.tolerance);
      inherited = std::max(inherited, probe.error);
      return probe.value;
    };
    const Quintic shape = Quintic::of(value);
    // The error of interpolation peaks at both ends and in the middle. An edge itself is avoided.
    const double end = std::max(1 - 1e-6 - 1e-14 * std::abs(middle) / half, 0.0);
    double error = 0;
    for (const double t : {-end, 0.0, end})
      error = std::max(error, std::abs(shape.at(t) - value(t)));
    tolerance += 2 * inherited + 4e-15 * (std::abs(shape.at(0)) + shape.swing());
    const bool is_last = error <= tolerance || half < 1e-10 * std::abs(middle);
    return {range, Piecewise::Piece::over(range, shape, inherited + 1.5 * error),
            is_last ? 0 : error / tolerance};
  }

 private:
  Probe read(double x) {
    const Probe probe = (*function_)(x);
    work_ += probe.work;
    return probe;
  }

  const std::function<Probe(double)>* function_;
  double work_ = 0;
};

}  // namespace

Piecewise::Piece Piecewise::Piece::part(Range range) const {
  if (per_half_width == 0) return *this;
  const auto value = [&](double t) { return at(middle_of(range) + t * range.width() / 2); };
  return over(range, Quintic::of(value), error);
}

Piecewise::Piecewise(std::vector<double> edges, std::vector<Piece> pieces,
                     std::vector<double> kinks)
    : bounds_(std::move(edges)), pieces_(std::move(pieces)), kinks_(std::move(kinks)) {
  const double last = bounds_.back();
  const double quarter = bounds_[bounds_.size() / 4] - bounds_.front();
  const double unit = std::max(quarter, 1e-12 * (last - bounds_.front()));
  if (unit > 0) per_unit_ = 1 / unit;
  bounds_.insert(bounds_.begin(), -kInfinity);
  bounds_.push_back(kInfinity);
  while (shift_ > 30 && cell_of(last) < 16 * pieces_.size()) --shift_;
  for (std::uint32_t i = 0; i + 1 < pieces_.size(); ++i)
    first_in_cell_.resize(cell_of(bounds_[i + 1]) + 1, i);
  for (const Piece& piece : pieces_)
    magnitude_ = std::max(magnitude_, std::abs(piece.shape.at(0)) + piece.shape.swing());
}

double Piecewise::ceiling_over(Range range) const {
  double ceiling = -kInfinity;
  for (std::size_t i = index_of(range.low); i < pieces_.size() && bounds_[i] <= range.high; ++i) {
    const Range part = range_of_piece(i).clamp(range);
    const bool is_small = part.width() < 0.5 * range_of_piece(i).width();
    const Quintic shape = is_small ? pieces_[i].part(part).shape : pieces_[i].shape;
    ceiling = std::max(ceiling, shape.at(0) + shape.swing());
  }
  return ceiling;
}

Piecewise fit_pieces(const std::function<Probe(double)>& function, const std::vector<double>& edges,
                     std::vector<double> kinks, double most_work, Deadline* deadline) {
  PieceFitter fitter{function};
  std::priority_queue<Candidate> open;
  const auto outside = [](double edge, double direction) {
    return edge + direction * std::max(1e-10 * std::abs(edge), 1e-300);
  };
  open.push(fitter.constant({-kInfinity, edges.front()}, outside(edges.front(), -1)));
  open.push(fitter.constant({edges.back(), kInfinity}, outside(edges.back(), 1)));
  for (std::size_t i = 1; i < edges.size(); ++i) open.push(fitter.fit({edges[i - 1], edges[i]}));
  const std::size_t most_pieces = 2 * edges.size() + 4000;
  while (open.top().excess > 0 && fitter.work() < most_work && open.size() < most_pieces) {
    if (deadline != nullptr && deadline->has_passed()) break;
    const Range range = open.top().range;
    // Where the function is smooth, the error falls with the sixth power of the width.
    const int parts =
        1 + static_cast<int>(std::min(1.1 * std::pow(open.top().excess, 1.0 / 6), 3.0));
    open.pop();
    const auto cut = [&](int i) {
      return i == parts ? range.high : range.low + range.width() * i / parts;
    };
    for (int i = 0; i < parts; ++i) open.push(fitter.fit({cut(i), cut(i + 1)}));
  }

  std::vector<Candidate> all;
  for (; !open.empty(); open.pop()) all.push_back(open.top());
  std::ranges::sort(all, {}, [](const Candidate& each) { return each.range.low; });
  std::vector<double> new_edges;
  std::vector<Piecewise::Piece> pieces;
  for (const Candidate& each : all) {
    if (!pieces.empty()) new_edges.push_back(each.range.low);
    pieces.push_back(each.piece);
  }
  return {std::move(new_edges), std::move(pieces), std::move(kinks)};
}

std::vector<double> distinct_points(std::vector<double> points, double scale) {
  std::ranges::sort(points);
  const auto repeats = std::ranges::unique(points, [scale](double left, double right) {
    return right - left < 1e-12 * (scale + std::abs(left));
  });
  points.erase(repeats.begin(), repeats.end());
  return points;
}

}  // namespace zerovar::detail
