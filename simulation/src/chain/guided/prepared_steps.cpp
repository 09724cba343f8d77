#include "chain/guided/prepared_steps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "approximation/advice.hpp"
#include "chain/guided/appraiser.hpp"
#include "paths/alias_table.hpp"

namespace zerovar::detail {
namespace {

__extension__ using DoubleWord = unsigned __int128;

Moment last_moment(const Guide& guide) {
  return {guide.experiment().phases().size() - 1, kInfinity};
}

}  // namespace

bool PreparedSteps::are_affordable(const Guide& guide, double work, double bytes) {
  constexpr double kWorkPerJump = 40;
  const ApproximationData& u = guide.u();
  if (u.is_formula || guide.experiment().kind() == Experiment::Kind::window) return false;
  const ValueTable& values = guide.table(last_moment(guide).phase);
  const auto jumps = static_cast<double>(u.table->jumps());
  return values.width > 0 && kWorkPerJump * jumps <= work &&
         jumps * sizeof(Jump) + static_cast<double>(values.roles.size() * sizeof(Stay)) <= bytes;
}

PreparedSteps::PreparedSteps(const Guide& guide, Method method) : method_(method) {
  const Moment now = last_moment(guide);
  const ValueTable& values = guide.table(now.phase);
  const auto is_outside = [&](StateId state) { return values.role(state) == Role::outside; };
  Lookout lookout{guide};
  Appraiser appraiser{guide};
  std::vector<double> effects;
  stays_.resize(values.roles.size());
  jumps_.reserve(guide.u().table->jumps());
  for (StateId state = 0; state < stays_.size(); ++state) {
    if (values.role(state) != Role::inside) continue;
    const Site site = guide.site_in_table(values, state);
    // A formula may fail in a state, which is an error only if a path comes near.
    if (site.region == kNoRegion ||
        (guide.formula() && std::ranges::any_of(site.targets, is_outside)))
      continue;
    Stay& stay = stays_[state];
    stay.reward = site.running * site.discount.mean_stay(site.total);
    stay.discount = site.discount.over_step(site.total);
    effects.resize(site.rates.size());
    if (method == Method::control) {
      const View& u = lookout.ahead(site, now);
      const double expected = u.drift(site, u.here) / site.total;
      for (std::size_t i = 0; i < effects.size(); ++i) effects[i] = (u.next[i] - u.here) - expected;
      stay.length = 1 / site.total;
      add_jumps(stay, site, site.rates, effects);
    } else if (const Tilt& tilt = appraiser.counted(site, now);
               tilt.total > 0 && tilt.to_come > 0) {
      for (std::size_t i = 0; i < effects.size(); ++i) effects[i] = tilt.likelihood_ratio(site, i);
      stay.worth = tilt.to_come;
      add_jumps(stay, site, tilt.rates, effects);
    }
  }
}

void PreparedSteps::add_jumps(Stay& stay, const Site& site, std::span<const double> rates,
                              std::span<const double> effects) {
  stay.first = static_cast<std::uint32_t>(jumps_.size());
  std::vector<double> shares;
  shares.reserve(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates[i] == 0) continue;
    jumps_.push_back({.target = site.targets[i], .effect = effects[i]});
    ++stay.jumps;
    shares.push_back(rates[i]);
  }
  // Within these sizes, the sums of a leg fit a double.
  const auto is_moderate = [](double value) {
    return value == 0 || (std::abs(value) > 1e-270 && std::abs(value) < 1e270);
  };
  const auto has_moderate_effect = [&](const Jump& jump) {
    return is_moderate(jump.effect * stay.discount) && is_moderate(jump.effect * stay.reward);
  };
  if (!is_moderate(stay.reward) || !is_moderate(stay.discount) ||
      !std::all_of(jumps_.begin() + stay.first, jumps_.end(), has_moderate_effect))
    stay.jumps = 0;
  if (stay.jumps == 0) return;
  const std::vector<AliasSlot> slots = alias_table(std::move(shares));
  for (std::uint32_t i = 0; i < stay.jumps; ++i) {
    jumps_[stay.first + i].threshold = slots[i].threshold;
    jumps_[stay.first + i].alias = slots[i].alias;
  }
}

template <Method kMethod>
void PreparedSteps::follow_by(std::span<Leg*> legs) const {
  constexpr int kMostSteps = 256;
  // They take turns, so that their waits for memory overlap.
  for (int step = 0; step < kMostSteps && !legs.empty(); ++step) {
    for (std::size_t i = legs.size(); i-- > 0;) {
      Leg& leg = *legs[i];
      if (!can_go_on(leg)) {
        legs[i] = legs.back();
        legs = legs.first(legs.size() - 1);
        continue;
      }
      const Stay& stay = stays_[leg.state];
      auto& [a, b, c, d] = leg.generator;
      const DoubleWord spot = DoubleWord{quick_bits(a, b, c, d)} * stay.jumps;
      const auto slot = static_cast<std::uint32_t>(spot >> 64U);
      const Jump* jumps = &jumps_[stay.first];
      // Without a branch, which could not be predicted.
      const std::uint32_t keeps =
          static_cast<std::uint64_t>(spot) < jumps[slot].threshold ? ~0U : 0U;
      const Jump& jump = jumps[(slot & keeps) | (jumps[slot].alias & ~keeps)];

      const double weight = kMethod == Method::importance ? leg.weight * jump.effect : leg.weight;
      leg.reward += weight * stay.reward;
      leg.weight = weight * stay.discount;
      if constexpr (kMethod == Method::control) {
        leg.martingale += leg.weight * jump.effect;
        leg.elapsed += stay.length;
      }
      leg.state = jump.target;
      ++leg.steps;
      __builtin_prefetch(stays_.data() + std::min<std::size_t>(leg.state, stays_.size()));
    }
  }
}

void PreparedSteps::follow(std::span<Leg*> legs) const {
  method_ == Method::control ? follow_by<Method::control>(legs)
                             : follow_by<Method::importance>(legs);
}

}  // namespace zerovar::detail
