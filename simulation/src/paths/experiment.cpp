#include "paths/experiment.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "chain_faults.hpp"

namespace zerovar::detail {
namespace {

CompiledChain compile_phases(const Problem& problem, std::span<const Phase> phases) {
  const auto& chain = problem.data().chain;
  const Expression current = Expression::variable(chain->variables.size());
  const auto by_phase = [&](Expression Phase::* field) {
    Expression value = phases.back().*field;
    for (std::size_t i = phases.size() - 1; i-- > 0;) {
      if ((phases[i].*field).id() == (phases[i + 1].*field).id()) continue;
      value = select(less(static_cast<double>(i), current), value, phases[i].*field);
    }
    return value;
  };
  const std::array observed{by_phase(&Phase::until), by_phase(&Phase::exit),
                            by_phase(&Phase::running)};
  return compile(chain, observed, 1);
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
      compiled_(compile_phases(problem, phases_)),
      start_(compiled_.codec.pack(start)) {}

Experiment Experiment::total(const Problem& problem) {
  const auto& [chain, question] = problem.data();
  return {problem, Kind::total, std::get<Total>(question.measure), start_state(*chain)};
}

Experiment Experiment::cycle(const Problem& problem, std::span<const double> home) {
  const Phase leave{.length = 1, .clock = Clock::jumps, .running = averaged(problem)};
  const Phase come_back{.until = is_state(home), .running = averaged(problem)};
  return {problem, Kind::cycle, {.phases = {leave, come_back}, .never_ending = kInfinity}, home};
}

Experiment Experiment::window(const Problem& problem, double length) {
  const auto part = [&](double share) {
    return Phase{.length = share * length, .running = averaged(problem)};
  };
  return {problem,
          Kind::window,
          {.phases = {part(0.125), part(0.25), part(1)}},
          start_state(*problem.data().chain)};
}

void Experiment::load(StateBlock& block, std::size_t lane, PackedState state,
                      std::size_t phase) const {
  block.reload(lane, state);
  block.registers()[phase_register()][lane] = static_cast<double>(phase);
}

double Experiment::reward(const StateBlock& block, Observed which, std::size_t lane) const {
  const double value = block.observed(which, lane);
  if (std::isfinite(value)) return value;
  throw explain_reward(chain(), problem_.data().question.place, block.values(lane), value);
}

double Experiment::work_per_step() const {
  return 10 + 0.15 * static_cast<double>(compiled_.program.instructions.size()) +
         0.2 * static_cast<double>(compiled_.moves.size());
}

}  // namespace zerovar::detail
