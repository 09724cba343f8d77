#include "chain/guided/step_law.hpp"

#include <utility>

#include "approximation/advice.hpp"

namespace zerovar::detail {

StepLaws::StepLaws(const Experiment& experiment, Method method, const ApproximationData* u,
                   const StateTable& table, std::vector<ValueTable> phases)
    : method_(method), table_(&table), phases_(std::move(phases)) {
  if (method == Method::plain) return;
  guidance_ = std::make_unique<Guidance>(experiment, *u, method);
  for (StateId state = 0; state < table.size(); ++state)
    known_as_.push_back(u->table->states().find(table.states()[state]));
  if (experiment.kind() != Experiment::Kind::total) return;

  for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
    const ValueTable& known = guidance_->guide.table(phase);
    for (StateId state = 0; state < table.size(); ++state) {
      if (known.role(known_as_[state]) == Role::final)
        phases_[phase].make_final(state, known.pay[known_as_[state]]);
    }
  }
}

std::vector<double> StepLaws::cells(std::size_t phase) const {
  if (guidance_) {
    const TimeGrid& grid = guidance_->guide.table(phase).grid;
    if (grid.kind == TimeGrid::Kind::smooth) return grid.times;
  }
  return {0, phases_[phase].grid.length};
}

const StepLaw& StepLaws::counted(StateId state, Moment now) {
  const Site site = site_of(state, now.phase);
  if (method_ == Method::importance) apply(guidance_->appraiser.counted(site, now), site);
  if (method_ == Method::control && site.region != kNoRegion)
    add_gains(guidance_->lookout.ahead(site, now));
  return law_;
}

const StepLaw& StepLaws::timed(StateId state, Moment now, std::size_t slice) {
  const Site site = site_of(state, now.phase);
  if (method_ == Method::importance) apply(guidance_->appraiser.timed(site, now, slice), site);
  if (method_ == Method::control && site.region != kNoRegion)
    add_gains(guidance_->lookout.at(site, now));
  return law_;
}

Site StepLaws::site_of(StateId state, std::size_t phase) {
  const Row row = table_->row(state);
  const ValueTable& facts = phases_[phase];
  law_.total = law_.plain_total = row.total;
  law_.running = facts.pay[state];
  law_.discount = facts.discount(state);
  law_.ways.clear();
  for (std::size_t i = 0; i < row.targets.size(); ++i)
    law_.ways.push_back({row.targets[i], row.rates[i], 1, 0});
  if (!guidance_) return {};

  targets_.clear();
  packed_targets_.clear();
  for (const StateId target : row.targets) {
    targets_.push_back(known_as_[target]);
    for (const Word word : table_->states()[target]) packed_targets_.push_back(word);
  }
  return {{targets_, row.rates, row.total},
          known_as_[state],
          law_.running,
          law_.discount,
          facts.region(state),
          table_->states()[state],
          packed_targets_};
}

void StepLaws::add_gains(const View& u) {
  for (std::size_t i = 0; i < u.next.size(); ++i) law_.ways[i].gain = (u.next[i] - u.here) * u.unit;
}

void StepLaws::apply(const Tilt& tilt, const Site& site) {
  law_.total = tilt.total;
  law_.to_come = tilt.to_come;
  for (std::size_t i = 0; i < tilt.rates.size(); ++i) {
    law_.ways[i].rate = tilt.rates[i];
    law_.ways[i].likelihood_ratio = tilt.rates[i] > 0 ? tilt.likelihood_ratio(site, i) : 0;
  }
}

}  // namespace zerovar::detail
