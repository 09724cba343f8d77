#include "diffusion/scheme.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "diffusion/crossing.hpp"
#include "diffusion/stop_set.hpp"
#include "expression/derivative.hpp"

namespace zerovar::detail {
namespace {

Expression slot(std::size_t index) { return Expression::variable(index); }

std::vector<Expression> slots_from(std::size_t first, std::size_t count) {
  std::vector<Expression> all;
  all.reserve(count + 1);
  for (std::size_t i = 0; i < count; ++i) all.push_back(slot(first + i));
  return all;
}

/// From ticks to time. Before a horizon u changes ever faster, and so with a u the steps shrink:
/// with the share s of the ticks left, the share s^4 (3 - 2s) of the time is.
class Timetable {
 public:
  Timetable(const Course& course, double stride) : step_(course.pace.step) {
    for (const Phase& phase : course.experiment->measure().phases) length_ += phase.length;
    const bool is_total = course.experiment->kind() == Experiment::Kind::total;
    // A whole number of steps stays whole.
    ticks_ = static_cast<float>(length_ / step_);
    if (length_ > 0 && length_ < kInfinity) step_ = length_ / ticks_;
    is_graded_ = is_total && course.fit != nullptr && length_ < kInfinity && length_ > 0;
    is_even_ = !course.is_shifted() && (ticks_ == kInfinity || std::fmod(ticks_, stride) == 0);
  }

  [[nodiscard]] Expression time_at(const Expression& tick) const {
    const Expression passed = clamp(tick, 0, ticks_);
    if (!is_graded_) return passed * step_;
    const Expression left = 1 - passed * (1 / ticks_);
    return add_product(length_, -length_, (left * left) * (left * left) * add_product(3, -2, left));
  }
  [[nodiscard]] Expression time_between(const Expression& tick, double from, double to) const {
    return is_even_ && ticks_ > 0 ? (to - from) * step_ : time_at(tick + to) - time_at(tick + from);
  }
  /// The time that a moment stands for, per tick.
  [[nodiscard]] Expression span_at(const Expression& tick) const {
    const Expression left = 1 - tick * (1 / ticks_);
    return less(0, tick) *
           (is_graded_ ? left * left * left * add_product(12 * step_, -10 * step_, left) : step_);
  }
  [[nodiscard]] Expression is_over_at(const Expression& tick) const {
    return ticks_ < kInfinity ? less_equal(ticks_, tick) : 0;
  }

 private:
  double step_;
  double length_ = 0;
  double ticks_;
  bool is_graded_;
  bool is_even_;
};

/// Writes one step down, from the moment at which it begins to the sums after it.
class StepWriter {
 public:
  StepWriter(const Course& course, const Scheme& scheme)
      : course_(&course),
        scheme_(&scheme),
        diffusion_(course.problem().diffusion.get()),
        phase_(course.experiment->phases().front()),
        fit_(course.fit != nullptr ? *course.fit : Fit{.drift = 0}),
        timetable_(course, scheme.stride),
        next_(slots_from(0, Scheme::slots)) {
    Point start = slots_from(Scheme::slots, diffusion_->size());
    start.push_back(timetable_.time_at(slot(Scheme::tick)));
    here_ = within_range(start, *diffusion_);
    const std::vector<Increment> pieces = cut_pieces();
    whole_ = joined(pieces);
    read_u();
    stride_ = take_stride(*diffusion_, {start, pieces, tilt_, read_time(), phase_.until});
    const std::size_t first = scheme.first_exit_draw;
    crossing_ =
        find_crossing(phase_.until, *diffusion_, stride_, pieces,
                      {slot(first + 1), slot(first), slots_from(first + 2, diffusion_->noises)});
    weigh();
    add_up();
    next_[Scheme::tick] = slot(Scheme::tick) + scheme.stride;
    next_.insert(next_.end(), stride_.state.begin(), stride_.state.end());
  }

  /// The new values of the slots and the state.
  [[nodiscard]] const std::vector<Expression>& next() const { return next_; }

  [[nodiscard]] std::vector<Expression> step_outputs() const {
    const Expression is_over = crossing_.has_happened | timetable_.is_over_at(next_[Scheme::tick]) |
                               !survives_ | not_equal(fault(), 0);
    std::vector<Expression> outputs{is_over, stay_};
    outputs.insert(outputs.end(), here_.begin(), here_.end());
    return outputs;
  }

  [[nodiscard]] std::vector<Expression> end_outputs() const {
    const Expression& has_exited = crossing_.has_happened;
    Point inside = stride_.to;
    for (std::size_t i = 0; i < inside.size(); ++i)
      inside[i] = select(has_exited, crossing_.inside[i], inside[i]);
    const Expression share = select(has_exited, crossing_.share, 1);
    const Expression weight = weight_ * quick_exp(log_ratio_ - share * discount_until(inside));
    const Expression payoff = select(has_exited, value_at(phase_.exit, crossing_.outside),
                                     value_at(course_->experiment->measure().terminal, stride_.to));
    const Expression u = is_window() ? 0 : value_at(fit_.u, inside);
    const auto weighted = [&](const Expression& value) {
      return select(survives_, weight * value, 0);
    };
    const Expression sample =
        course_->fit != nullptr ? next_[Scheme::sample] : next_[Scheme::reward];
    std::vector<Expression> outputs{next_[Scheme::reward] + weighted(payoff),
                                    sample + weighted(payoff - u) + fault(), weighted(1),
                                    weighted(payoff)};
    for (const Point& moment : {inside, here_, stride_.trial})
      outputs.insert(outputs.end(), moment.begin(), moment.end());
    return outputs;
  }

 private:
  [[nodiscard]] bool is_window() const {
    return course_->experiment->kind() == Experiment::Kind::window;
  }
  [[nodiscard]] double at_start(const Expression& value) const {
    return evaluate(value, diffusion_->start());
  }

  [[nodiscard]] std::vector<Increment> cut_pieces() const {
    std::vector<Increment> pieces(scheme_->pieces);
    std::size_t draw = scheme_->first_draw;
    const double length = scheme_->stride / static_cast<double>(pieces.size());
    double ticks = 0;
    for (Increment& piece : pieces) {
      piece.dt = timetable_.time_between(slot(Scheme::tick), ticks, ticks + length);
      ticks += length;
      const Expression root = square_root(piece.dt);
      piece.noise = slots_from(draw, scheme_->normals);
      for (Expression& normal : piece.noise) normal = root * normal;
      piece.depths = slots_from(draw + scheme_->normals, scheme_->exponentials);
      draw += scheme_->normals + scheme_->exponentials;
    }
    return pieces;
  }

  /// It moves through the step by the golden ratio, so that no period in the model can hide.
  [[nodiscard]] Expression read_time() const {
    const Expression turns =
        add_product(1024 * slot(Scheme::luck), std::numbers::phi, slot(Scheme::tick));
    return add_product(here_.back(), turns - Expression::apply(Op::floor, {turns}), whole_.dt);
  }

  /// The tilt is the noise of u over u (Awad et al. 2013, Theorem 4), held still for the step.
  void read_u() {
    std::vector<Expression> parts{fit_.u, fit_.drift.value(), fit_.steering.value_or(1)};
    if (course_->is_tilted) parts.insert(parts.end(), fit_.noise.begin(), fit_.noise.end());
    parts = values_at(parts, here_);
    u_ = parts[0];
    drift_ = parts[1];
    steering_ = parts[2];
    tilt_.assign(parts.begin() + 3, parts.end());
    if (tilt_.empty()) return;
    constexpr double kMostDeviations = 6;  // By which one step is moved.
    const Expression size = square_root(dot(tilt_, tilt_) * whole_.dt);
    const Expression factor =
        select(less(u_, 0), -1, 1) / maximum(steering_, size * (1 / kMostDeviations));
    for (Expression& part : tilt_) part = part * factor;
  }

  /// Over a whole step, by the trapezoid rule.
  [[nodiscard]] Expression discount_until(Point end) const {
    const Expression rate = discount_of(course_->problem());
    end.back() = stride_.read.back();
    return add_product(0, 0.5 * (value_at(rate, stride_.read) + value_at(rate, end)), whole_.dt);
  }

  /// What is left to earn, as a share of the whole. Nothing if no roulette is needed or possible.
  [[nodiscard]] std::optional<Expression> worth() const {
    if (phase_.length < kInfinity) return std::nullopt;
    if (!discount_of(course_->problem()).is(0))
      return course_->is_tilted ? steering_ / at_start(fit_.steering.value()) : 1;
    const double first = std::abs(at_start(fit_.u));
    return first > 0 ? std::optional{absolute(u_) / first} : std::nullopt;
  }

  void weigh() {
    log_ratio_ = -add_product(dot(tilt_, whole_.noise), 0.5 * dot(tilt_, tilt_), whole_.dt);
    const Expression change = log_ratio_ - discount_until(stride_.to);
    next_[Scheme::log_weight] = slot(Scheme::log_weight) + change;
    weight_ = change.is(0) ? 1 : quick_exp(slot(Scheme::log_weight));
    const std::optional<Expression> share = worth();
    if (!share) return;
    // The chance to survive is the root of the worth, and never falls faster than a power of the
    // time: a reward may grow nearly as fast as its weight shrinks.
    constexpr double kSafeWorth = 0.03;
    const Expression age = add_product(1, 1.0 / 64, maximum(slot(Scheme::tick), 0));
    const Expression chance =
        maximum(square_root(weight_ * *share), 1 / (age * age)) / std::sqrt(kSafeWorth);
    next_[Scheme::survival] = minimum(slot(Scheme::survival), chance);
    survives_ = less(slot(Scheme::luck), next_[Scheme::survival]);
    weight_ = weight_ * survives_ / next_[Scheme::survival];
  }

  /// Reflection moves u too, unless u is level at the edge.
  [[nodiscard]] Expression pushed() const {
    Expression total = 0;
    for (const Push& push : stride_.pushes) {
      Point edge = stride_.to;
      edge[push.variable] = push.edge;
      total =
          add_product(total, value_at(Derivatives{}.of(fit_.u, push.variable), edge), push.amount);
    }
    return total;
  }

  void add_up() {
    const Expression tick = slot(Scheme::tick);
    stay_ = weight_ * timetable_.span_at(tick) * scheme_->stride;
    const Expression running = value_at(phase_.running, here_);
    // At the start, which stands for no time, a reward may be infinite.
    const auto over_stay = [&](const Expression& rate) {
      return stay_ * select(less(0, tick), rate, 0);
    };
    const Expression reward = running.is(0) ? 0 : over_stay(running);
    const Expression sample =
        course_->fit != nullptr ? add_product(over_stay(running + drift_), weight_, pushed()) : 0;
    const auto add = [&](Scheme::Slot rewards, Scheme::Slot samples, const Expression& counts) {
      next_[rewards] = add_product(slot(rewards), counts, reward);
      next_[samples] = add_product(slot(samples), counts, sample);
    };
    if (!is_window()) return add(Scheme::reward, Scheme::sample, 1);
    const std::span<const Phase> phases = course_->experiment->phases();
    const Expression is_late = less_equal(phases[0].length + phases[1].length, here_.back());
    add(Scheme::reward, Scheme::sample, is_late);
    add(Scheme::earlier_reward, Scheme::earlier_sample,
        less_equal(phases[0].length, here_.back()) - is_late);
    stay_ = stay_ * less_equal(phases[0].length, here_.back());
  }

  /// 0, or NaN if anything is not finite.
  [[nodiscard]] Expression fault() const {
    Expression all = sum(stride_.state);
    for (const Scheme::Slot which : {Scheme::reward, Scheme::sample}) {
      if (!next_[which].is_variable(which)) all = all + next_[which];
    }
    return all * 0;
  }

  const Course* course_;
  const Scheme* scheme_;
  const Diffusion* diffusion_;
  Phase phase_;
  Fit fit_;
  Timetable timetable_;
  std::vector<Expression> next_;

  Point here_;
  Increment whole_;
  Expression u_;
  Expression drift_;
  Expression steering_;
  std::vector<Expression> tilt_;
  Stride stride_;
  Crossing crossing_;
  Expression log_ratio_;  // Of the likelihoods of this step.
  Expression weight_;
  Expression survives_ = 1;
  Expression stay_;
};

}  // namespace

Scheme::Scheme(const Course& course, std::size_t piece_count, double ticks)
    : pieces(piece_count), stride(static_cast<double>(piece_count) * ticks), start(slots) {
  const Diffusion& diffusion = *course.problem().diffusion;
  const std::size_t faces = faces_of(course.experiment->phases().front().until).size();
  normals = diffusion.noises;
  exponentials = reflection_depths(diffusion) + faces;
  first_draw = slots + diffusion.size();
  first_exit_draw = first_draw + pieces * (normals + exponentials);
  exit_draws = faces > 0 ? 2 + normals : 0;

  start[survival] = 1;
  if (course.fit != nullptr && course.problem().total() != nullptr)
    start[sample] = evaluate(course.fit->u, diffusion.start());
  for (const Variable& variable : diffusion.variables) start.push_back(variable.start);

  const StepWriter writer{course, *this};
  std::vector<Expression> outputs = writer.step_outputs();
  for (Register i = 0; i < first_draw; ++i) {
    if (writer.next()[i].is_variable(i)) continue;
    updates.emplace_back(i, outputs.size());
    outputs.push_back(writer.next()[i]);
  }
  step = compile(outputs, first_exit_draw);
  for (auto& update : updates) update.second = step.outputs[update.second];
  end = compile(writer.end_outputs(), first_exit_draw + exit_draws);
}

}  // namespace zerovar::detail
