#include "chain/plain/path_block.hpp"

#include <algorithm>
#include <cmath>

#include "chain/resets.hpp"
#include "chain/trap_search.hpp"

namespace zerovar::detail {
namespace {

bool draws_holding_times(const Experiment& experiment, const Phase& phase) {
  return is_timed(phase, experiment.time()) || experiment.measure().reads_time;
}

StepInputs inputs_of(const Experiment& experiment, StateBlock& block) {
  const CompiledChain& compiled = block.compiled();
  const auto data = [&](Register index) { return block.registers()[index].data(); };
  const auto timed = [&](const Phase& phase) { return draws_holding_times(experiment, phase); };
  StepInputs inputs{.weights = {},
                    .signed_weights = {},
                    .fault = data(compiled.fault),
                    .until = data(compiled.observed[Experiment::until]),
                    .running = data(compiled.observed[Experiment::running]),
                    .is_discrete = experiment.chain().time == Time::discrete,
                    .has_timed_phase = std::ranges::any_of(experiment.phases(), timed)};
  for (const Move& move : compiled.moves) {
    inputs.weights.push_back({data(move.weight), move.scale});
    if (move.may_be_negative) inputs.signed_weights.push_back(data(move.weight));
  }
  return inputs;
}

}  // namespace

PathBlock::PathBlock(Batch& batch, const CompiledChain& compiled, Witness* witness)
    : states(compiled),
      batch_(&batch),
      experiment_(batch.plan().experiment),
      witness_(witness),
      supply_(batch),
      mover_(states),
      inputs_(inputs_of(*experiment_, states)) {
  if (&compiled != &experiment_->compiled() || experiment_->sparse() == nullptr) return;
  inputs_.sparse = &sparse_.emplace(*experiment_->sparse(), states);
  inputs_.signed_weights.clear();
}

void PathBlock::occupy(std::size_t lane, std::size_t slot, std::uint64_t number) {
  slots_[lane] = slot;
  lanes.path[lane] = number;
  const QuickState generator = quick_state(batch_->plan().stream, number);
  for (std::size_t i = 0; i < generator.size(); ++i) lanes.generator[i][lane] = generator[i];
  if (sparse_) sparse_->note_placed(lane);
  lanes.draws[lane] = lanes.reward[lane] = lanes.elapsed[lane] = clock(lane) = 0;
  lanes.checkpoint[lane] = kFirstTrapCheck;
  draws[lane] = {batch_->plan().stream, Purpose::part, number};
  if (witness_ != nullptr)
    waits_[lane] = static_cast<std::uint32_t>(draws[lane].next()[0] * witness_->spacing());
}

std::optional<Start> PathBlock::start(std::size_t lane) {
  const auto slot = supply_.take();
  if (!slot) return std::nullopt;
  const Start start = batch_->start(*slot);
  occupy(lane, *slot, batch_->plan().first + *slot);
  states.load(lane, start.state);
  return start;
}

PathBlock::Offshoot PathBlock::branch(std::size_t lane) {
  // No batch counts its paths up to the highest bit.
  const std::uint64_t number = draws[lane].next_bits() | std::uint64_t{1} << 63U;
  return {slots_[lane], number, states.values(lane), phases_[lane], lanes.time_left[lane]};
}

void PathBlock::start(std::size_t lane, const Offshoot& offshoot) {
  occupy(lane, offshoot.slot, offshoot.number);
  place(lane, offshoot.state);
  enter_phase(lane, offshoot.phase, offshoot.time_left);
}

void PathBlock::enter_phase(std::size_t lane, std::size_t index, double time_left) {
  while (time_left <= 0) time_left = experiment_->phases()[++index].length;
  phases_[lane] = index;
  states.registers()[experiment_->phase_register()][lane] = static_cast<double>(index);
  lanes.time_left[lane] = time_left;
  lanes.is_timed[lane] = draws_holding_times(*experiment_, experiment_->phases()[index]) ? 1 : 0;
}

void PathBlock::make_resets(std::size_t lane) {
  const Phase& phase = experiment_->phases()[phases_[lane]];
  if (!phase.resets.empty())
    place(lane, after_resets(experiment_->chain(), phase, states.values(lane)));
}

void PathBlock::place(std::size_t lane, std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) states.registers()[i][lane] = state[i];
  if (sparse_) sparse_->note_placed(lane);
}

std::size_t PathBlock::close(std::size_t lane) {
  const std::size_t last = --count;
  for (Lanes<double>& variable : states.registers().first(experiment_->phase_register() + 1)) {
    variable[lane] = variable[last];
  }
  for (auto* field : {&lanes.draws, &lanes.checkpoint, &lanes.time_left, &lanes.is_timed,
                      &lanes.reward, &lanes.elapsed}) {
    (*field)[lane] = (*field)[last];
  }
  lanes.checkpoint[last] = 0;  // An idle lane is forever paused, and so makes no move.
  lanes.path[lane] = lanes.path[last];
  for (Lanes<std::uint64_t>& words : lanes.generator) words[lane] = words[last];
  if (sparse_) sparse_->note_placed(lane);
  draws[lane] = draws[last];
  slots_[lane] = slots_[last];
  phases_[lane] = phases_[last];
  waits_[lane] = waits_[last];
  return last;
}

std::uint64_t PathBlock::take_turns() {
  if (witness_ == nullptr) return 0;
  const std::uint32_t longest = witness_->spacing() - 1;
  std::uint64_t turns = 0;
  for (std::size_t lane = 0; lane < count; ++lane) {
    const bool is_due = waits_[lane] == 0;
    turns |= std::uint64_t{is_due ? 1U : 0U} << lane;
    waits_[lane] = is_due ? longest : waits_[lane] - 1;
  }
  for_each_lane(turns, [&](std::size_t lane) {
    times_left_[lane] = lanes.time_left[lane];
    if (!will_stay(lane)) turns ^= std::uint64_t{1} << lane;
  });
  return turns;
}

void PathBlock::witness_stay(std::size_t lane, Number weight, double total, double last_time) {
  if (!is_finite_above(kSmallestTotal, total)) return;
  const double left = times_left_[lane];
  double rate = inputs_.is_discrete ? 1 : total;
  if (experiment_->measure().discount) rate += experiment_->discount(states, lane).rate;
  double stay = 1 / rate;
  double time = left < kInfinity ? last_time - left : 0;
  if (lanes.is_timed[lane] != 0) {
    // The discounted chance of still staying is a density, up to the factor `stay`. A moment drawn
    // from it integrates any residual without bias.
    const double leaves = rate * left > 40 ? 1 : -std::expm1(-rate * left);
    stay = rate == 0 ? left : leaves / rate;
    if (experiment_->kind() == Experiment::Kind::total)
      time += Discount{.rate = rate}.moment_within(left, draws[lane].next()[0]);
  }
  witness(lane, {.time = time, .weight = weight * (stay * witness_->spacing())});
}

void PathBlock::witness(std::size_t lane, Visit visit) {
  const bool is_warming_up = experiment_->kind() == Experiment::Kind::window && phases_[lane] == 0;
  if (witness_ == nullptr || is_warming_up) return;
  visit.path = static_cast<std::uint32_t>(slots_[lane]);
  visit.copy = lanes.path[lane];
  visit.phase = static_cast<std::uint32_t>(phases_[lane]);
  witness_->note(visit, states, lane);
}

}  // namespace zerovar::detail
