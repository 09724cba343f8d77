#include "walk/prospect.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "expression/substitution.hpp"
#include "walk/breaks.hpp"
#include "walk/travel.hpp"

namespace zerovar::detail {
namespace {

/// In usual steps. Further out, rounding swallows a step.
constexpr double kFarthestSteps = 1e9;
constexpr double kLargestPay = 1e150;
constexpr double kLogNegligible = -34;

/// A question as one phase, with rewards that read w alone.
struct Rewards {
  Phase phase{};
  Expression terminal = 0;
  Expression discount = 1;
  bool is_long_run = false;
};

Rewards rewards_of(const Question& question) {
  const auto* total = std::get_if<Total>(&question.measure);
  if (total == nullptr)
    return {.phase = {.running = std::get<LongRun>(question.measure).running}, .is_long_run = true};
  return {total->phases.back(), total->terminal, total->discount.value_or(1)};
}

class Surveyor {
 public:
  Surveyor(const Walk& walk, const Question& question)
      : walk_(&walk),
        rewards_(rewards_of(question)),
        start_(rewards_.is_long_run ? 0 : walk.start()),
        far_(start_ + kFarthestSteps * walk.scale),
        loss_(loss()),
        travel_(walk, rewards_.phase.length, loss_) {
    if (walk.starts_stationary) stationary_rate_ = walk.decay_rate(1);
    const Phase& phase = rewards_.phase;
    std::vector<Expression> functions{phase.until, phase.exit, phase.running, rewards_.terminal,
                                      rewards_.discount};
    functions.insert(functions.end(), question.advice.formulas.begin(),
                     question.advice.formulas.end());
    prospect_.breaks = breaks_in(functions, walk, far_);
    const auto barrier =
        std::ranges::find_if(prospect_.breaks, [&](double place) { return is_barrier(place); });
    if (barrier != prospect_.breaks.end()) barrier_ = *barrier;
  }

  Prospect survey() && {
    read_pays();
    const bool is_unending = is_endless() && !rewards_.is_long_run;
    prospect_.escapes = is_unending && walk_->mean > 0 && barrier_ == kInfinity;
    prospect_.decay_length = 1 / travel_.rate(walk_->mean > 0 ? -1 : 1);
    prospect_.has_both_signs = pays_.low < 0 && pays_.high > 0;
    for (std::size_t i = 0; i < points().size(); ++i) {
      prospect_.log_chance.push_back(log_chance_to(points()[i]));
      prospect_.log_share.push_back(log_pays_[i] + prospect_.log_chance[i]);
    }
    judge_tail();
    find_reach();
    find_worth();
    return std::move(prospect_);
  }

 private:
  [[nodiscard]] const std::vector<double>& points() const { return prospect_.points; }
  [[nodiscard]] bool stops_at(double w) const { return evaluate_at(rewards_.phase.until, w) != 0; }
  [[nodiscard]] bool is_endless() const { return rewards_.phase.length == kInfinity && loss_ <= 0; }

  /// Whether paths end from there up, for as far as a step can go.
  [[nodiscard]] bool is_barrier(double place) const {
    if (place < start_) return false;
    const double step = std::min(walk_->steps().high, far_);
    if (const auto& lattice = walk_->lattice; lattice && step < 1000 * lattice->span) {
      const double first =
          lattice->nearest(place) + (stops_at(lattice->nearest(place)) ? 0 : lattice->span);
      const auto points = std::max(std::lround(step / lattice->span), 1L);
      return std::ranges::all_of(std::views::iota(0L, points), [&](long i) {
        return stops_at(lattice->nearest(first + static_cast<double>(i) * lattice->span));
      });
    }
    return std::ranges::all_of(prospect_.breaks, [&](double other) {
      return other < place || other > place + std::max(step, 0.0) ||
             stops_at(other + margin_at(other, *walk_));
    });
  }

  /// Per step, by the discount at its weakest.
  [[nodiscard]] double loss() const {
    double factor = 0;
    for (const double w : points_around({}, walk_->scale, start_ + 1e3 * walk_->scale)) {
      if (!stops_at(w)) factor = std::max(factor, evaluate_at(rewards_.discount, w));
    }
    return -std::log(std::clamp(factor, 1e-9, 1e9));
  }

  /// Its size. Notes its sign.
  double pay_at(double w) {
    const auto size_of = [&](const Expression& reward) {
      const double pay = evaluate_at(reward, w);
      if (std::isfinite(pay)) pays_ = hull(pays_, {pay, pay});
      return std::abs(pay);
    };
    if (stops_at(w)) return size_of(rewards_.phase.exit);
    return size_of(rewards_.phase.running) + size_of(rewards_.terminal);
  }

  /// Each is the largest nearby, so that a jump or a zero at the point itself does not hide it.
  void read_pays() {
    std::vector<double> centres = prospect_.breaks;
    centres.insert(std::ranges::upper_bound(centres, start_), start_);
    for (const double w : points_around(centres, walk_->scale, far_)) {
      const double margin = 2 * margin_at(w, *walk_);
      double pay = 0;
      for (const double near : {std::max(w - margin, 0.0), w, w + margin})
        pay = std::fmax(pay, w > 0 || std::isfinite(pay_at(near)) ? pay_at(near) : 0);
      has_overflowed_ = pay > kLargestPay && points().size() > 1;
      if (has_overflowed_) break;
      prospect_.points.push_back(w);
      log_pays_.push_back(std::log(std::min(pay, kLargestPay)));
    }
  }

  [[nodiscard]] double log_chance_to(double w) const {
    // A walk that nothing stops at 0 has any number of tries.
    const bool recurs =
        is_endless() && !rewards_.is_long_run && !stops_at(0) && barrier_ < kInfinity;
    const double before =
        recurs && w >= start_ ? 0 : travel_.log_chance(std::min(w, barrier_) - start_);
    const double at_start = stationary_rate_ ? -*stationary_rate_ * w : -kInfinity;
    if (w <= barrier_) return std::fmax(before, at_start);
    // It is reached from below the barrier, by a last step of any length.
    const double from_near = before + travel_.log_chance_of_step(w - barrier_);
    return std::max({from_near, travel_.log_chance_of_step(w - start_), at_start});
  }

  /// Whether pay^power, times the chance, has stopped falling at the far end. An excursion that
  /// gets to w is paid there about w times.
  [[nodiscard]] bool diverges(double power) const {
    const double last = points().back();
    const auto share = [&](double w) {
      const bool is_repeated = barrier_ == kInfinity && is_endless();
      const double log_pay = prospect_.interpolate(log_pays_, w);
      return power * log_pay + (is_repeated ? (power - 1) * std::log(w) : 0) + log_chance_to(w);
    };
    if (last < 4 * (start_ + walk_->scale)) return false;
    const double earlier = *std::ranges::lower_bound(points(), last / 2);
    return share(last) > -kInfinity && share(last) >= share(earlier) - 1e-4;
  }

  /// Such as exp(w / 1000) against a lognormal tail, which shows only beyond the range of a double.
  [[nodiscard]] bool outgrows_tail() const {
    const double before = prospect_.interpolate(log_pays_, points().back() / 2);
    if (!has_overflowed_ || before <= 0) return false;
    const bool adds_up = barrier_ == kInfinity && rewards_.phase.length == kInfinity;
    const double order = std::min(walk_->tail_order(1), adds_up ? 1 : kInfinity);
    return walk_->steps().high > 0 && std::log2(log_pays_.back() / before) > order + 0.15;
  }

  void judge_tail() {
    // With the time in a reward, it may fall off in ways that are not seen here.
    const Phase& phase = rewards_.phase;
    const bool is_in_view = !std::ranges::any_of(
        std::array{phase.until, phase.exit, phase.running, rewards_.discount},
        [](const Expression& each) { return variables_read(each).contains(Walk::kTime); });
    if (!is_in_view || !rewards_.discount.is_constant()) return;
    const bool wanders = is_endless() && barrier_ == kInfinity && !(walk_->mean < 0);
    if (wanders && log_pays_.back() > log_pays_[log_pays_.size() / 2] - 1) {
      prospect_.why_infinite =
          "the walk does not drift down, so the mean time that it spends being paid is infinite";
    } else if (loss_ < 0 && is_endless() && barrier_ == kInfinity && walk_->mean < 0 &&
               travel_.rate(1) == 0 && pays_.width() > 0 &&
               (walk_->starts_stationary || !stops_at(start_))) {
      prospect_.why_infinite =
          "the discount factor raises a path's weight faster than its chance of going on falls";
    } else if (!wanders && (diverges(1) || outgrows_tail())) {
      prospect_.why_infinite =
          "the reward grows faster with w than the chance of getting there falls";
    }
    prospect_.has_finite_variance = wanders || !diverges(2);
  }

  void find_reach() {
    const std::vector<double>& shares = prospect_.log_share;
    const auto top = static_cast<std::size_t>(std::ranges::max_element(shares) - shares.begin());
    prospect_.peak = points()[top];
    prospect_.is_lopsided = prospect_.log_chance[top] < std::log(0.01);
    // The end must also be unlikely to be met, or else unlikely to be left for the peak.
    std::size_t last = points().size() - 1;
    const auto is_needless = [&](std::size_t i) {
      const double there_and_back =
          prospect_.log_chance[i] + travel_.log_chance(prospect_.peak - points()[i]);
      return shares[i] <= shares[top] + kLogNegligible && points()[i] > start_ + walk_->scale &&
             there_and_back < prospect_.log_chance[top] + kLogNegligible;
    };
    while (last > top + 1 && is_needless(last - 1)) --last;
    prospect_.reach = points()[last];
    // u is held at its value there, which on a lattice means something only at a state.
    if (const auto& lattice = walk_->lattice)
      prospect_.reach = lattice->nearest(points()[last] + lattice->span / 2) +
                        8 * margin_at(points()[last] + lattice->span, *walk_);
    if (shares[last] > -kInfinity) {
      // Under a power law, what lies beyond adds up to the last share times the ratio of two
      // slopes.
      const double ratio = (prospect_.log_chance[last] - prospect_.log_chance[last - 1]) /
                           (shares[last] - shares[last - 1]);
      prospect_.missed =
          std::exp(shares[last] - shares[top]) * (is_finite_above(1, ratio) ? ratio : 1);
    }
    for (auto* values : {&prospect_.points, &prospect_.log_chance, &prospect_.log_share})
      values->resize(last + 1);
  }

  void find_worth() {
    const std::vector<double> distances = points_around({}, walk_->scale, prospect_.reach);
    std::vector<double> up;
    std::vector<double> down;
    for (const double distance : distances) {
      up.push_back(travel_.log_chance(distance));
      down.push_back(travel_.log_chance(-distance));
    }
    for (const double from : points()) {
      double best = -kInfinity;
      for (std::size_t i = 0; i < points().size(); ++i) {
        const double to = points()[i];
        if (log_pays_[i] <= best || (to > barrier_ && to != from)) continue;
        const auto& chances = to < from ? down : up;
        best = std::max(best, log_pays_[i] + interpolate(distances, chances, std::abs(to - from)));
      }
      prospect_.log_worth.push_back(best);
    }
    const double top = std::ranges::max(prospect_.log_worth);
    for (double& worth : prospect_.log_worth)
      worth = top > -kInfinity ? std::max(worth, top - 550) : 0;
  }

  const Walk* walk_;
  Rewards rewards_;
  double start_;
  double far_;
  double loss_;
  Travel travel_;
  std::optional<double> stationary_rate_;  // Of the tail of a start that is drawn.
  double barrier_ = kInfinity;             // No path gets past it.
  std::vector<double> log_pays_;
  Range pays_{0, 0};
  bool has_overflowed_ = false;
  Prospect prospect_;
};

}  // namespace

double interpolate(const std::vector<double>& points, const std::vector<double>& values, double w) {
  const auto after = static_cast<std::size_t>(std::ranges::upper_bound(points, w) - points.begin());
  if (after == points.size()) return values[after - 1];
  if (after == 0) return values.front();
  const double share = (w - points[after - 1]) / (points[after] - points[after - 1]);
  return share == 0 ? values[after - 1] : (1 - share) * values[after - 1] + share * values[after];
}

double Prospect::beyond_reach(double answer) const {
  return missed > 0 ? 4 * missed * std::max(std::abs(answer), std::exp(std::ranges::max(log_share)))
                    : 0;
}

double Prospect::rarer_than(double log_level) const {
  double largest = -kInfinity;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (log_chance[i] < log_level) largest = std::max(largest, log_share[i]);
  }
  return std::exp(largest);
}

Prospect prospect_of(const Walk& walk, const Question& question) {
  return Surveyor{walk, question}.survey();
}

bool reads_more_than_value(const Expression& expression) {
  const auto read = variables_read(expression);
  return read.contains(Walk::kTime) || read.contains(Walk::kNextValue);
}

}  // namespace zerovar::detail
