#include "diffusion/track.hpp"

#include <algorithm>
#include <cmath>

#include "diffusion/path_fault.hpp"

namespace zerovar::detail {

Track::Track(const Course& course, const Scheme& scheme, Role role, Batch& batch,
             const Onlooker* onlooker)
    : course_(&course),
      scheme_(&scheme),
      role_(role),
      batch_(&batch),
      onlooker_(onlooker),
      registers_(make_registers(scheme.step)),
      ended_(make_registers(scheme.end)),
      ended_streams_{batch.plan().stream, Purpose::part} {}

std::span<Lanes<double>> Track::draws(std::size_t piece) {
  const std::size_t count = scheme_->normals + scheme_->exponentials;
  return std::span{registers_}.subspan(
      scheme_->first_draw + (scheme_->pieces > 1 ? piece * count : 0), count);
}

void Track::start(std::size_t lane, std::size_t slot, double tick, double luck) {
  for (std::size_t i = 0; i < scheme_->start.size(); ++i) registers_[i][lane] = scheme_->start[i];
  registers_[Scheme::tick][lane] = tick;
  registers_[Scheme::luck][lane] = luck;
  slots_[lane] = slot;
  running_ |= LaneSet{1} << lane;
}

void Track::step(std::size_t lanes) {
  if (running_ == 0) return;
  run(scheme_->step, registers_, lanes);
  if (onlooker_ != nullptr) for_each_lane(running_, [&](std::size_t lane) { show_stay(lane); });
  const Lanes<double>& is_over = registers_[scheme_->step.outputs[Scheme::is_over]];
  std::uint64_t any = 0;
  for (const double flag : is_over) any |= std::bit_cast<std::uint64_t>(flag);
  for_each_lane(any != 0 ? running_ : 0, [&](std::size_t lane) {
    if (is_over[lane] != 0) set_aside(lane);
  });
  for (const auto& [target, source] : scheme_->updates)
    copy_lanes(registers_[source], lanes, registers_[target]);
}

void Track::set_aside(std::size_t lane) {
  running_ &= ~(LaneSet{1} << lane);
  for (std::size_t i = 0; i < scheme_->first_exit_draw; ++i)
    ended_[i][ended_count_] = registers_[i][lane];
  ended_streams_.paths[ended_count_] = batch_->plan().first + slots_[lane];
  if (++ended_count_ == kLanes) settle();
}

void Track::settle() {
  if (ended_count_ == 0) return;
  if (scheme_->exit_draws > 0) {
    ended_streams_.counters.fill(0);
    const auto draws = std::span{ended_}.subspan(scheme_->first_exit_draw, scheme_->exit_draws);
    Variates{Law::exponential}.fill(draws.first(1), ended_streams_, ended_count_);
    Variates{Law::normal}.fill(draws.subspan(1), ended_streams_, ended_count_);
  }
  run(scheme_->end, ended_, ended_count_);
  for (std::size_t i = 0; i < ended_count_; ++i) settle_one(i);
  ended_count_ = 0;
}

void Track::settle_one(std::size_t index) {
  const auto output = [&](std::size_t which) { return ended_[scheme_->end.outputs[which]][index]; };
  const double sample = output(Scheme::end_sample);
  if (!std::isfinite(sample)) {
    const auto moment = [&](std::size_t number) {
      std::vector<double> values(course_->problem().diffusion->size() + 1);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = output(Scheme::end_outputs + number * values.size() + i);
      return values;
    };
    throw_path_fault(*course_, {.start = moment(1), .trial = moment(2), .end = moment(0)});
  }
  const std::size_t slot = ended_streams_.paths[index] - batch_->plan().first;
  Outcome& outcome = batch_->outcomes()[slot];
  const double reward = course_->is_tilted ? sample : output(Scheme::end_reward);
  if (role_ == Role::partner) {
    outcome.partner_reward = reward;
    outcome.partner_martingale = reward - sample;
    return;
  }
  outcome.reward = reward;
  outcome.martingale = reward - sample;
  outcome.steps = std::max(std::floor(ended_[Scheme::tick][index] + scheme_->stride), 1.0);
  outcome.earlier_reward = ended_[Scheme::earlier_reward][index];
  if (course_->fit != nullptr)
    outcome.earlier_martingale = outcome.earlier_reward - ended_[Scheme::earlier_sample][index];
  if (onlooker_ == nullptr || course_->problem().total() == nullptr ||
      output(Scheme::end_weight) == 0)
    return;
  show({.kind = Visit::Kind::end,
        .path = static_cast<std::uint32_t>(slot),
        .weight = -output(Scheme::end_weight),
        .paid = output(Scheme::payoff)},
       ended_, std::span{scheme_->end.outputs}.subspan(Scheme::end_outputs), index);
}

void Track::show_stay(std::size_t lane) {
  const double tick = registers_[Scheme::tick][lane];
  const double weight = registers_[scheme_->step.outputs[Scheme::stay_weight]][lane];
  if (tick > onlooker_->most_ticks) running_ &= ~(LaneSet{1} << lane);
  if (!(weight > 0) || (static_cast<std::uint64_t>(tick) + slots_[lane]) % onlooker_->spacing != 0)
    return;
  show({.path = static_cast<std::uint32_t>(slots_[lane]),
        .weight = weight * static_cast<double>(onlooker_->spacing)},
       registers_, std::span{scheme_->step.outputs}.subspan(Scheme::step_outputs), lane);
}

void Track::show(Visit visit, std::span<const Lanes<double>> registers,
                 std::span<const Register> moment, std::size_t lane) {
  state_.resize(course_->problem().diffusion->size());
  for (std::size_t i = 0; i < state_.size(); ++i) state_[i] = registers[moment[i]][lane];
  visit.time = registers[moment[state_.size()]][lane];
  onlooker_->note(visit, state_);
}

}  // namespace zerovar::detail
