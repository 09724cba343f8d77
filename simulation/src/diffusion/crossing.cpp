#include "diffusion/crossing.hpp"

#include <algorithm>

#include "diffusion/stop_set.hpp"
#include "expression/derivative.hpp"

namespace zerovar::detail {
namespace {

class CrossingFinder {
 public:
  CrossingFinder(const Diffusion& diffusion, const Stride& stride,
                 std::span<const Increment> pieces, const ExitDraws& draws)
      : diffusion_(&diffusion),
        stride_(&stride),
        pieces_(pieces),
        draws_(&draws),
        dt_(joined(pieces).dt),
        depth_(reflection_depths(diffusion)) {}

  Crossing of(const Expression& condition) {
    if (!joins_faces(condition)) return of_face(condition);
    const Crossing a = of(condition.operands()[0]);
    Crossing b = of(condition.operands()[1]);
    // A union is entered through the face that is met first, and an intersection through the last.
    const bool is_and = condition.op() == Op::logical_and;
    const Expression takes_a = is_and
                                   ? less(b.share, a.share)
                                   : a.has_happened & ((!b.has_happened) | less(a.share, b.share));
    b.has_happened = Expression::apply(condition.op(), {a.has_happened, b.has_happened});
    b.share = select(takes_a, a.share, b.share);
    for (std::size_t i = 0; i < b.outside.size(); ++i) {
      b.outside[i] = select(takes_a, a.outside[i], b.outside[i]);
      b.inside[i] = select(takes_a, a.inside[i], b.inside[i]);
    }
    return b;
  }

 private:
  struct Face {
    Expression gap;
    std::vector<Expression> slopes;  // By the time too.
    Expression before;
    Expression after;
  };

  Crossing of_face(const Expression& condition) {
    const Expression gap = gap_of(condition);
    const Face face{gap, gradient_of(gap, stride_->from.size()), value_at(gap, stride_->from),
                    value_at(gap, stride_->to)};
    const Expression was_in = value_at(condition, stride_->from);
    const std::vector<Expression> noise = noise_at(face, stride_->from);
    const Expression a = maximum(face.before, 0);
    Crossing crossing{was_in | value_at(condition, stride_->to) |
                          less(2 * a * face.after, bridge_reach(pieces_, noise, depth_++)),
                      !was_in, stride_->to, stride_->to};
    if (std::ranges::all_of(face.slopes, [](const Expression& slope) { return slope.is(0); }))
      return crossing;
    crossing.share = share_until_hit(a, absolute(face.after), dot(noise, noise) * dt_);
    settle_on(face, crossing);
    return crossing;
  }

  [[nodiscard]] std::vector<Expression> noise_at(const Face& face, const Point& point) const {
    const std::vector<Expression> slopes = values_at(face.slopes, point);
    std::vector<Expression> noise;
    for (std::size_t i = 0; i < diffusion_->size(); ++i)
      add_noise(noise, slopes[i], stride_->noise[i]);
    return noise;
  }

  /// A bridge from a to -b or b first meets 0 after the share V / (1 + V), where V is inverse
  /// Gaussian with mean a / b and shape a^2 / variance. It is drawn as by Michael and others
  /// (1976).
  [[nodiscard]] Expression share_until_hit(const Expression& a, const Expression& b,
                                           const Expression& variance) const {
    const Expression q = 0.5 * variance * draws_->normal * draws_->normal;
    const Expression root = a * b + q + square_root(q * (q + 2 * a * b)) + 1e-300;
    const Expression is_early = less_equal(quick_exp(-draws_->exponential) * (root + a * b), root);
    return select(is_early, a * a / (a * a + root), root / (root + b * b));
  }

  /// The move that raises the gap by 1: the likeliest, or without noise one along the step.
  [[nodiscard]] Point way_out_of(const Face& face, const Point& point) const {
    const std::vector<Expression> noise = noise_at(face, point);
    const Expression variance = dot(noise, noise);
    const Expression rise = face.after - face.before;
    Point way;
    way.reserve(point.size());
    for (std::size_t i = 0; i < point.size(); ++i) {
      const Expression covariance = i < diffusion_->size() ? dot(stride_->noise[i], noise) : 0;
      way.push_back(select(less(0, variance), covariance / variance,
                           select(equal(rise, 0), 0, (stride_->to[i] - stride_->from[i]) / rise)));
    }
    return way;
  }

  /// Draws the bridge at the time of the exit, and takes it to the face by Newton's method.
  void settle_on(const Face& face, Crossing& crossing) const {
    const Expression& share = crossing.share;
    const Expression spread = square_root(maximum(share * (1 - share) * dt_, 0));
    Point point = stride_->from;
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] = add_product(point[i], share, stride_->to[i] - point[i]);
      if (i < diffusion_->size())
        point[i] = add_product(point[i], spread, dot(stride_->noise[i], draws_->noise));
    }
    const auto moved = [&](Point start, const Point& way, const Expression& rise) {
      for (std::size_t i = 0; i < start.size(); ++i) start[i] = add_product(start[i], way[i], rise);
      return within_range(start, *diffusion_);
    };
    point = within_range(point, *diffusion_);
    Point way;
    for (int left = std::ranges::all_of(face.slopes, &Expression::is_constant) ? 1 : 4; left > 0;
         --left) {
      way = way_out_of(face, point);
      point = moved(point, way, -value_at(face.gap, point));
    }
    const Expression gap = value_at(face.gap, point);
    const Expression margin = absolute(gap) +
                              1e-11 * (absolute(face.before) + absolute(face.after)) +
                              1e-14 * absolute(dot(values_at(face.slopes, point), point));
    crossing.outside = moved(point, way, -margin - gap);
    crossing.inside = moved(point, way, margin - gap);
  }

  const Diffusion* diffusion_;
  const Stride* stride_;
  std::span<const Increment> pieces_;
  const ExitDraws* draws_;
  Expression dt_;
  std::size_t depth_;
};

}  // namespace

Crossing find_crossing(const Expression& until, const Diffusion& diffusion, const Stride& stride,
                       std::span<const Increment> pieces, const ExitDraws& draws) {
  if (until.is(0)) return {.outside = stride.to, .inside = stride.to};
  return CrossingFinder{diffusion, stride, pieces, draws}.of(until);
}

}  // namespace zerovar::detail
