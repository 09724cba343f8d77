#include "chain/guided/appraiser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace zerovar::detail {
namespace {

/// A truncated u is too low near its edge, at times by orders of magnitude. So no jump is taken to
/// be worth less than this share of the state that it leaves.
constexpr double kDefensiveShare = 1.0 / 16;

}  // namespace

const Tilt& Appraiser::counted(const Site& site, Moment now) {
  const View& u = lookout_.ahead(site, now);
  const double here = appraise(u, site);
  // The step's reward counts as paid on the jump, so that paths still head for an end where u is
  // zero (their Remark 3).
  double reward = std::abs(site.running) * site.discount.mean_stay(site.total);
  if (u.unit != 1) reward = std::min<double>(reward / u.unit, 1e200);
  const double factor = site.discount.over_step(site.total);
  for (double& worth : worth_) worth = reward + factor * worth;
  return tilt(site, total_worth(site) / site.total, here * u.unit);
}

const Tilt& Appraiser::timed(const Site& site, Moment now, std::size_t slice) {
  const View& u = lookout_.across(site, now.phase, slice);
  const double here = appraise(u, site);
  return tilt(site, here > 0 ? here : 1, here * guide_->table(now.phase).unit(now.left));
}

double Appraiser::appraise(const View& u, const Site& site) {
  if (guide_->u().is_formula) check_formula(u, site);
  worth_.resize(site.rates.size());
  double known_rate = 0;
  for (std::size_t i = 0; i < worth_.size(); ++i) {
    worth_[i] = std::max(0.0, u.next[i]);
    if (worth_[i] > 0) known_rate += site.rates[i];
  }
  const double mean = known_rate > 0 ? total_worth(site) / known_rate : 0;
  const double here = u.here > 0 ? u.here : mean;
  if (!(here > 0)) {
    std::ranges::fill(worth_, 1);
    return 0;
  }
  // Flooring u keeps every rewarding path possible, which unbiasedness needs (their Theorem 1).
  const bool needs_floor = !guide_->u().is_exact && !guide_->u().is_trusted;
  const double floor = needs_floor ? kDefensiveShare * here : 0;
  for (std::size_t i = 0; i < worth_.size(); ++i) {
    if (!lookout_.is_proved(site, i)) worth_[i] = worth_[i] > 0 ? std::max(worth_[i], floor) : here;
  }
  return here;
}

void Appraiser::check_formula(const View& u, const Site& site) const {
  const Question& question = guide_->experiment().problem().data().question;
  const auto require_positive = [&](double value, std::size_t jump) {
    if (value > 0) return;
    throw MethodDoesNotApply{message_at(
        question.advice.place,
        fmt::format(
            "the approximation is {} in state {}, but importance sampling needs it positive "
            "wherever a reward may still come; raise it, or use the control method",
            value, lookout_.describe(site, jump)))};
  };
  if (site.running < 0) throw signed_rewards(question);
  require_positive(u.here, u.next.size());
  for (std::size_t i = 0; i < u.next.size(); ++i) {
    if (!lookout_.is_proved(site, i)) require_positive(u.next[i], i);
    if (u.next[i] < 0) throw signed_rewards(question);
  }
}

double Appraiser::total_worth(const Site& site) const {
  double total = 0;
  for (std::size_t i = 0; i < worth_.size(); ++i) total += site.rates[i] * worth_[i];
  return total;
}

const Tilt& Appraiser::tilt(const Site& site, double usual, Number to_come) {
  tilt_.rates.resize(worth_.size());
  tilt_.total = 0;
  tilt_.to_come = to_come;
  for (std::size_t i = 0; i < worth_.size(); ++i) {
    tilt_.rates[i] = usual > 0 ? site.rates[i] * (worth_[i] / usual) : 0;
    tilt_.total += tilt_.rates[i];
  }
  return tilt_;
}

}  // namespace zerovar::detail
