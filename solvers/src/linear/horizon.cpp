#include "linear/horizon.hpp"

#include <cmath>

namespace zerovar::detail {
namespace {

/// More steps than could be taken in a day, and more Poisson weights than should be stored.
constexpr double kMostSteps = 1e11;

SparseMatrix one_step(const SparseMatrix& rates, const Vector& holding, const Vector& stay) {
  return SparseMatrix{holding.asDiagonal() * rates} + SparseMatrix{stay.asDiagonal()};
}

void keep_support(Vector& vector) {
  for (double& entry : vector) entry = entry > 0 && entry < kTiny ? kTiny : entry;
}

}  // namespace

SteppedChain SteppedChain::by_jumps(const TransientChain& chain, const Vector& loops) {
  const Vector holding = (chain.departure_rates() + loops).cwiseInverse();
  return {one_step(chain.rates, holding, holding.cwiseProduct(loops)), holding};
}

SteppedChain SteppedChain::uniformised(const TransientChain& chain, double horizon) {
  const Vector departure = chain.departure_rates();
  // A little above the fastest rate, so that no chance of staying is lost to cancellation.
  const double rate = std::max(1.02 * departure.maxCoeff(), 1 / horizon);
  const Vector holding = Vector::Constant(chain.size(), 1 / rate);
  return {one_step(chain.rates, holding, 1 - departure.array() / rate), holding, rate};
}

StepWeights SteppedChain::steps_in(double length, double tail) const {
  if (clock_rate == 0)
    return StepWeights::exactly(static_cast<std::uint64_t>(std::min(length, 1e18)));
  if (clock_rate * length > kMostSteps)
    throw SolverFailure{"the horizon is too long for the rates"};
  return StepWeights::poisson(clock_rate * length, tail);
}

double SteppedChain::work_per_step() const {
  return 30 + static_cast<double>(step.nonZeros() + 5 * step.rows());
}

Occupation step_forward(const SteppedChain& chain, const Vector& start, double length, double tail,
                        Budget& budget, const StepObserver& observe) {
  const StepWeights steps = chain.steps_in(length, tail / 2);
  // If the budget cannot pay for every step, the mass has to leave early. Do not wait long for
  // that.
  const double work = chain.work_per_step();
  const double patience = static_cast<double>(steps.last()) * work > budget.left()
                              ? budget.left() / work / 16
                              : kInfinity;

  const SparseMatrix inflow = chain.step.transpose();
  Occupation occupation{Vector::Zero(start.size()), Vector::Zero(start.size())};
  Vector mass = start;
  Vector next(start.size());
  std::uint64_t k = 0;
  for (; k <= steps.last(); ++k) {
    budget.spend(work);
    if (steps.at(k) > 0) occupation.end += steps.at(k) * mass;
    if (k == steps.last()) break;
    occupation.time += steps.beyond(k) * mass;
    if (observe) observe(k, mass, steps.beyond(k));
    next.noalias() = inflow * mass;
    mass.swap(next);
    keep_support(mass);
    if (k % 64 != 63) continue;
    if (mass.sum() <= tail / 2) break;
    if (static_cast<double>(k) > patience) throw OutOfBudget{};
  }
  occupation.is_cut = chain.clock_rate > 0 || (k < steps.last() && mass.sum() > 0);
  occupation.time.array() *= chain.holding.array();
  occupation.relative_error = static_cast<double>(k + 1) * (longest_sum(chain.step) + 8) * kEpsilon;
  return occupation;
}

Vector step_backward(const SteppedChain& chain, const Vector& terminal, const Vector& reward,
                     double length, Budget& budget) {
  const StepWeights steps = chain.steps_in(length, 1e-20);
  const Vector per_step = reward.cwiseProduct(chain.holding);
  Vector mean = steps.at(0) * terminal;
  Vector value = terminal;  // With k steps to go.
  Vector next(terminal.size());
  for (std::uint64_t k = 1; k <= steps.last(); ++k) {
    budget.spend(chain.work_per_step());
    next.noalias() = chain.step * value;
    value = next + per_step;
    keep_support(value);
    if (steps.at(k) > 0) mean += steps.at(k) * value;
  }
  return mean;
}

}  // namespace zerovar::detail
