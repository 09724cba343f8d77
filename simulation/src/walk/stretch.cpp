#include "walk/stretch.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "approximation/advice.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

Program compile_rewards(const ProblemData& problem) {
  const Total* total = problem.total();
  const Phase phase = lasting_phase(problem);
  const Expression discount = discount_of(problem);
  const Advice& advice = problem.question.advice;
  // A martingale's step may be weighed only by what is known before it.
  const Expression known =
      substitute(discount, {{Walk::kNextValue, Expression::variable(Walk::kValue)}});
  return compile(
      std::array{phase.until, phase.exit, phase.running, total != nullptr ? total->terminal : 0,
                 discount, known, advice.regions.empty() ? 1 : any_of(advice.regions)},
      Walk::kVariables);
}

}  // namespace

WalkProgram::WalkProgram(const Problem& asked)
    : problem(asked),
      program(compile_rewards(asked.data())),
      work_per_step(work_per_state(program)) {}

Stretch::Stretch(const WalkProgram& program)
    : program_(&program),
      walk_(program.problem.data().walk.get()),
      has_regions_(!program.problem.data().question.advice.regions.empty()),
      registers_(make_registers(program.program)) {}

void Stretch::take_steps(double w, double time, std::size_t count, const Increments& increments,
                         Dice& dice) {
  increments.fill({increments_.data(), count}, dice);
  Lanes<double>& from = registers_[Walk::kValue];
  Lanes<double>& to = registers_[Walk::kNextValue];
  const auto walk_on = [&](auto rounded) {
    for (std::size_t i = 0; i < count; ++i) {
      from[i] = w;
      // The larger of the sum and 0, with no branch to guess wrong.
      w = (w + increments_[i] + std::abs(w + increments_[i])) / 2;
      to[i] = w = rounded(w);
    }
  };
  if (walk_->is_discrete) {
    walk_on([&](double value) { return walk_->settled(value); });
  } else {
    walk_on(std::identity{});
  }
  for (int i = 0; i < static_cast<int>(count); ++i) registers_[Walk::kTime][i] = time + i;
  run(program_->program, registers_, count);
}

void Stretch::evaluate_at(std::span<const double> states, double time) {
  std::ranges::copy(states, registers_[Walk::kValue].begin());
  std::ranges::copy(states, registers_[Walk::kNextValue].begin());
  std::fill_n(registers_[Walk::kTime].begin(), states.size(), time);
  run(program_->program, registers_, states.size());
}

void Stretch::evaluate_step(double w, double time, double next) {
  registers_[Walk::kValue][0] = w;
  registers_[Walk::kTime][0] = time;
  registers_[Walk::kNextValue][0] = next;
  run(program_->program, registers_, 1);
}

double Stretch::checked(WalkProgram::Output which, std::size_t lane) const {
  const double value = output(which)[lane];
  const bool is_discount = which == WalkProgram::discount;
  if (std::isfinite(value) && (value >= 0 || !is_discount)) return value;
  throw error_at(
      program_->problem.data().question.place,
      fmt::format("the {} is {} at w = {:.6g}", is_discount ? "discount factor" : "reward",
                  std::isnan(value) ? "not a number" : fmt::format("{}", value), before()[lane]));
}

double Stretch::running_sum(std::size_t count) const {
  const Lanes<double>& paid = output(WalkProgram::running);
  double sum = std::reduce(paid.begin(), paid.begin() + count);
  if (std::isfinite(sum)) return sum;
  sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += checked(WalkProgram::running, i);
  return sum;
}

Gain Stretch::gain(const Stage& stage, std::size_t count, std::span<const double> weights) const {
  if (count == 0) return {};
  const Piecewise& u = stage.u();
  const Piecewise& change = stage.mean().change;
  const Lanes<double>& from = before();
  const double reach = stage.reach();
  Gain gain;
  if (weights.empty() && !has_regions_) {
    // The changes of u add up to its change from end to end, which leaves one table to read.
    double highest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Piecewise::Piece& piece = change.piece_at(from[i]);
      gain.martingale -= piece.at(from[i]);
      gain.slack += piece.error;
      highest = std::max(highest, from[i]);
    }
    gain.martingale += u.at(after()[count - 1]) - u.at(from[0]);
    if (highest < reach) return gain;
    gain = {};
  }
  double here = u.at(from[0]);
  for (std::size_t i = 0; i < count; ++i) {
    const double next = u.at(after()[i]);
    const double step = next - std::exchange(here, next);
    if (from[i] >= reach || output(WalkProgram::is_controlled)[i] == 0) continue;
    const Piecewise::Piece& piece = change.piece_at(from[i]);
    const double weight = weights.empty() ? 1 : weights[i];
    gain.martingale += weight * (step - piece.at(from[i]));
    gain.slack += weight * piece.error;
  }
  return gain;
}

}  // namespace zerovar::detail
