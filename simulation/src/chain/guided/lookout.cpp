#include "chain/guided/lookout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace zerovar::detail {

Lookout::Lookout(const Guide& guide) : guide_(&guide) {
  if (const auto& formula = guide.formula()) registers_ = make_registers(*formula);
}

const View& Lookout::at(const Site& site, Moment now) {
  const Reading u = Reading::at(guide_->table(now.phase), now.left);
  return read(site, u, now, u, now);
}

const View& Lookout::ahead(const Site& site, Moment now) {
  if (now.left == kInfinity) return at(site, now);
  const Moment then = guide_->after_step(now);
  const ValueTable& table = guide_->table(now.phase);
  read(site, Reading::at(table, now.left), now, Reading::at(guide_->table(then.phase), then.left),
       then);
  view_.here /= table.per_unit(1);
  return view_;
}

const View& Lookout::across(const Site& site, std::size_t phase, std::size_t slice) {
  const ValueTable& table = guide_->table(phase);
  if (table.grid.kind == TimeGrid::Kind::none) return at(site, {phase, table.grid.length});
  const Reading u = Reading::across(table, slice);
  const Moment middle{phase, (table.grid.times[slice - 1] + table.grid.times[slice]) / 2};
  return read(site, u, middle, u, middle);
}

const View& Lookout::integral(const Site& site, Moment now, double left) {
  const Reading u = Reading::integral(guide_->table(now.phase), left, now.left);
  return read(site, u, now, u, now);
}

bool Lookout::is_proved(const Site& site, std::size_t jump) const {
  const Role role = next_table_->role(site.targets[jump]);
  if (role == Role::outside) return !ends_.empty() && ends_[jump];
  return role == Role::final || next_table_->zeros_are_exact;
}

std::string Lookout::describe(const Site& site, std::size_t jump) const {
  const Experiment& experiment = guide_->experiment();
  return describe_state(experiment.chain(), experiment.compiled().codec.unpack(packed(site, jump)));
}

const View& Lookout::read(const Site& site, const Reading& here, Moment now, const Reading& next,
                          Moment then) {
  next_table_ = &guide_->table(then.phase);
  view_.unit = next_table_->unit(then.left);
  view_.here = here(site.state);
  view_.next.resize(site.targets.size());
  std::ranges::transform(site.targets, view_.next.begin(), std::cref(next));
  const auto is_outside = [&](StateId state) { return next_table_->role(state) == Role::outside; };
  is_here_outside_ = guide_->table(now.phase).role(site.state) == Role::outside;
  if (!registers_.empty() && (is_here_outside_ || std::ranges::any_of(site.targets, is_outside)))
    evaluate_formula(site, now, then);
  return view_;
}

void Lookout::evaluate_formula(const Site& site, Moment now, Moment then) {
  const Program& program = guide_->formula().value();
  const std::size_t jumps = site.targets.size();
  ends_.resize(jumps);
  // The site itself comes after its targets.
  for (std::size_t first = 0; first <= jumps; first += kLanes) {
    const std::size_t count = std::min(kLanes, jumps + 1 - first);
    for (std::size_t i = first; i < first + count; ++i)
      load(i - first, packed(site, i), i < jumps ? then : now, site.region);
    run(program, registers_, count);
    for (std::size_t i = first; i < first + count; ++i) store(site, i, i - first);
  }
}

void Lookout::store(const Site& site, std::size_t jump, std::size_t lane) {
  const bool is_target = jump < site.targets.size();
  if (is_target ? next_table_->role(site.targets[jump]) != Role::outside : !is_here_outside_)
    return;
  const std::vector<Register>& outputs = guide_->formula().value().outputs;
  const double value = registers_[outputs[0]][lane];
  const bool ends = registers_[outputs[1]][lane] != 0;
  if (!std::isfinite(value)) {
    const Question& question = guide_->experiment().problem().data().question;
    throw error_at(ends ? question.place : question.advice.place,
                   fmt::format("the {} is not finite ({}) in state {}",
                               ends ? "reward" : "approximation", value, describe(site, jump)));
  }
  (is_target ? view_.next[jump] : view_.here) = value;
  if (is_target) ends_[jump] = ends;
}

void Lookout::load(std::size_t lane, PackedState state, Moment moment, int region) {
  const Experiment& experiment = guide_->experiment();
  const StateCodec& codec = experiment.compiled().codec;
  const std::size_t variables = codec.variables();
  for (std::size_t i = 0; i < variables; ++i) registers_[i][lane] = codec.get(state, i);
  registers_[variables][lane] = experiment.phases()[moment.phase].length - moment.left;
  registers_[variables + 1][lane] = static_cast<double>(moment.phase);
  registers_[variables + 2][lane] = region;
}

PackedState Lookout::packed(const Site& site, std::size_t jump) const {
  if (site.packed.empty())
    return guide_->u()
        .table->states()[jump == site.targets.size() ? site.state : site.targets[jump]];
  const std::size_t words = guide_->experiment().compiled().codec.words();
  return jump == site.targets.size() ? site.packed
                                     : site.packed_targets.subspan(jump * words, words);
}

}  // namespace zerovar::detail
