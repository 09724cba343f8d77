#include "paths/experiment.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "approximation/advice.hpp"
#include "chain/chain_faults.hpp"
#include "chain/pruning.hpp"
#include "cycle.hpp"

namespace zerovar::detail {
namespace {

std::shared_ptr<const CompiledChain> compile_phases(const ProblemData& problem,
                                                    std::span<const Phase> phases) {
  if (!problem.chain) return nullptr;
  const Expression phase = Expression::variable(problem.chain->variables.size() + 1);
  // Not the others, which evaluate() reads in any state.
  const Expression running =
      without_idle_variables(in_phase(phases, &Phase::running, phase), *problem.chain);
  const std::array observed{in_phase(phases, &Phase::until, phase),
                            in_phase(phases, &Phase::exit, phase), running, discount_of(problem),
                            region_number(problem.question.advice)};
  return std::make_shared<const CompiledChain>(compile(problem.chain, observed, 2));
}

double work_of_program(const CompiledChain& compiled) {
  return 0.15 * static_cast<double>(compiled.program.instructions.size()) +
         0.2 * static_cast<double>(compiled.moves.size());
}

double work_beside_program(const Total& total) {
  return (total.reads_time ? 300 : 10) + (total.discount ? 25 : 0);
}

std::vector<double> start_of(const Problem& problem) {
  return problem.data().chain ? start_state(*problem.data().chain) : std::vector<double>{};
}

const Expression& averaged(const Problem& problem) {
  return std::get<LongRun>(problem.data().question.measure).running;
}

}  // namespace

Experiment::Experiment(const Problem& problem, Kind kind, Total total,
                       std::span<const double> start)
    : problem_(problem),
      kind_(kind),
      total_(std::move(total)),
      phases_(total_.phases_to_the_end()),
      compiled_(compile_phases(problem.data(), phases_)) {
  if (!compiled_) return;
  start_ = compiled_->codec.pack(start);
  sparse_ = SparseChain::if_quicker(*compiled_, 2, work_of_program(*compiled_));
}

Experiment Experiment::total(const Problem& problem) {
  return {problem, Kind::total, *problem.data().total(), start_of(problem)};
}

Experiment Experiment::cycle(const Problem& problem, std::span<const double> home) {
  return {problem, Kind::cycle, cycle_from(home, averaged(problem)), home};
}

Experiment Experiment::way_to(const Problem& problem, std::span<const double> state) {
  return {problem, Kind::cycle, cycle_from(state, averaged(problem)), start_of(problem)};
}

Experiment Experiment::window(const Problem& problem, double length) {
  const auto part = [&](double share) {
    return Phase{.length = share * length, .running = averaged(problem)};
  };
  return {problem, Kind::window, {.phases = {part(0.125), part(0.25), part(1)}}, start_of(problem)};
}

Experiment Experiment::draw(const Problem& problem) {
  return {problem, Kind::total, {.phases = {{.length = 0}}, .terminal = averaged(problem)}, {}};
}

Experiment Experiment::passage(const Problem& problem) {
  return {problem, Kind::passage, *problem.data().total(), start_of(problem)};
}

void Experiment::load(StateBlock& block, std::size_t lane, PackedState state,
                      std::size_t phase) const {
  block.reload(lane, state);
  block.registers()[phase_register()][lane] = static_cast<double>(phase);
}

void Experiment::check_reward(const StateBlock& block, Observed which, std::size_t lane) const {
  const double value = block.observed(which, lane);
  if (std::isfinite(value)) return;
  throw explain_reward(chain(), problem_.data().question.place, block.values(lane), value);
}

double Experiment::reward(const StateBlock& block, Observed which, std::size_t lane) const {
  check_reward(block, which, lane);
  return block.observed(which, lane);
}

double Experiment::running_at(const StateBlock& block, std::size_t lane, double time) const {
  std::vector<double> state = block.values(lane);
  state.push_back(time);
  const double value = evaluate(phases_.front().running, state);
  if (std::isfinite(value)) return value;
  throw explain_reward(chain(), problem_.data().question.place, state, value);
}

Discount Experiment::discount(const StateBlock& block, std::size_t lane) const {
  const Discount found = Discount::of(time(), block.observed(discounting, lane));
  if (found.is_valid()) return found;
  throw explain_discount(problem_.data(), block.values(lane), found);
}

double Experiment::work_per_evaluation() const {
  return work_beside_program(total_) + work_of_program(*compiled_);
}

double Experiment::work_per_step() const {
  return sparse_ ? work_beside_program(total_) + sparse_->work_per_step : work_per_evaluation();
}

}  // namespace zerovar::detail
