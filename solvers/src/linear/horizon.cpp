#include "linear/horizon.hpp"

#include <cmath>

#include "workers.hpp"

namespace zerovar::detail {
namespace {

/// Beyond this, the Poisson weights alone would take over 100 MB.
constexpr double kMostSteps = 1e10;

SparseMatrix one_step(const SparseMatrix& rates, const Vector& holding, const Vector& stay) {
  return SparseMatrix{holding.asDiagonal() * rates} + SparseMatrix{stay.asDiagonal()};
}

double keep_support(double entry) { return entry > 0 && entry < kTiny ? kTiny : entry; }

/// Shares the rows of a large matrix among the threads.
class RowWorkers {
 public:
  RowWorkers(const SparseMatrix& matrix, const Budget& budget)
      : rows_(matrix.rows()),
        parts_(std::clamp<Eigen::Index>(matrix.nonZeros() / 20'000, 1, 64)),
        workers_(parts_ > 1 ? budget.threads() : 1) {}

  template <class Action>
  void for_each_row(Action action) const {
    const auto run_part = [&](std::size_t part) {
      const auto index = static_cast<Eigen::Index>(part);
      const Eigen::Index last = rows_ * (index + 1) / parts_;
      for (Eigen::Index i = rows_ * index / parts_; i < last; ++i) action(i);
    };
    parts_ > 1 ? workers_.run(parts_, run_part) : run_part(0);
  }

 private:
  Eigen::Index rows_;
  Eigen::Index parts_;
  Workers workers_;
};

/// The range of after / before, over the entries that hold more than `negligible` in all. No entry
/// of the matrix is negative, so every later step multiplies each entry by a factor in that range.
Range decay_between(const Vector& before, const Vector& after, double negligible) {
  const double smallest = std::max(negligible / static_cast<double>(before.size()), 2 * kTiny);
  Range decay{kInfinity, -kInfinity};
  for (Eigen::Index i = 0; i < before.size(); ++i) {
    if (std::max(before[i], after[i]) < smallest) continue;
    if (before[i] == 0) return {};
    decay = hull(decay, {after[i] / before[i], after[i] / before[i]});
  }
  return decay.low <= decay.high ? decay : Range{};
}

/// The steps from `first` on, when each only multiplies the mass by `decay`.
void coast(const StepWeights& steps, std::uint64_t first, const Vector& mass, double decay,
           Occupation& occupation, Budget& budget, const StepObserver& observe) {
  const double work = observe ? 20 + static_cast<double>(mass.size()) / 2 : 4;
  double left = 1;
  double time = 0;
  double end = 0;
  for (std::uint64_t k = first; k <= steps.last() && left > kTiny; ++k) {
    budget.spend(work);
    if (observe) observe(k, mass, left * steps.beyond(k));
    time += left * steps.beyond(k);
    end += left * steps.at(k);
    left *= decay;
  }
  occupation.time += time * mass;
  occupation.end += end * mass;
}

}  // namespace

SteppedChain SteppedChain::by_jumps(const TransientChain& chain, const Vector& loops,
                                    const Vector& holding) {
  return {one_step(chain.rates, holding, holding.cwiseProduct(loops)), holding};
}

SteppedChain SteppedChain::uniformised(const TransientChain& chain, double horizon) {
  const Vector departure = chain.departure_rates();
  // A little above the fastest rate, so that no chance of staying is lost to cancellation.
  const double rate = std::max({1.02 * departure.maxCoeff(), -chain.leave.minCoeff(), 1 / horizon});
  const Vector holding = Vector::Constant(chain.size(), 1 / rate);
  return {one_step(chain.rates, holding, 1 - departure.array() / rate), holding, rate};
}

StepWeights SteppedChain::steps_in(double length, double tail) const {
  if (clock_rate == 0)
    return StepWeights::exactly(static_cast<std::uint64_t>(std::min(length, 1e18)));
  if (clock_rate * length > kMostSteps)
    throw SolverFailure{"the horizon is too long for the rates"};
  // A discount makes more or fewer steps count than the clock would give.
  if (is_discounted()) tail = std::max(1e-30 * tail, 1e-300);
  return StepWeights::poisson(clock_rate * length, tail);
}

double SteppedChain::work_per_step() const {
  return 30 + 1.5 * static_cast<double>(step.nonZeros()) + 4 * static_cast<double>(step.rows());
}

double SteppedChain::longest_piece() const {
  if (!is_discounted()) return kInfinity;
  const double rise = clock_rate > 0 ? 8 : 100;
  constexpr double kFall = 50;
  const double length = 1 / std::max({growth.high / rise, -growth.low / kFall, 0.0});
  return clock_rate > 0 ? length : std::max(std::floor(length), 1.0);
}

Occupation step_forward(const SteppedChain& chain, const Vector& start, double length, double tail,
                        Budget& budget, const StepObserver& observe) {
  constexpr std::uint64_t kStepsBetweenLooks = 64;
  const StepWeights steps = chain.steps_in(length, tail / 2);
  const SparseMatrix inflow = chain.step.transpose();
  const RowWorkers workers{inflow, budget};
  const double rounding = (longest_sum(chain.step) + 8) * kEpsilon;  // In one step.
  Occupation occupation{Vector::Zero(start.size()), Vector::Zero(start.size())};
  Vector mass = start;
  Vector next(start.size());
  std::uint64_t k = 0;
  while (k < steps.last()) {
    budget.spend(chain.work_per_step());
    if (steps.at(k) > 0) occupation.end += steps.at(k) * mass;
    if (observe) observe(k, mass, steps.beyond(k));
    workers.for_each_row([&, taken = steps.beyond(k)](Eigen::Index i) {
      next[i] = keep_support(row_times(inflow, i, mass));
      occupation.time[i] += taken * mass[i];
    });
    mass.swap(next);
    // An observer of a discounted chain needs to see the mass itself change.
    if (++k % kStepsBetweenLooks != 0 || (observe && chain.is_discounted())) continue;
    if (mass.sum() <= tail / 4 && !chain.is_discounted()) break;
    // What is negligible now may gain on the rest under a discount.
    const double negligible =
        chain.is_discounted() ? 0 : tail / 4 / static_cast<double>(steps.last());
    const Range decay = decay_between(next, mass, negligible);
    if (decay.width() > 8 * rounding) continue;
    occupation.relative_error =
        static_cast<double>(steps.last() - k) * (decay.width() + 2 * rounding);
    coast(steps, k, mass, middle_of(decay), occupation, budget, observe);
    break;
  }
  if (k == steps.last()) occupation.end += steps.at(k) * mass;
  occupation.is_cut = chain.clock_rate > 0 || (k < steps.last() && mass.sum() > 0);
  occupation.time.array() *= chain.holding.array();
  occupation.relative_error =
      std::expm1(occupation.relative_error + static_cast<double>(k + 1) * rounding);
  return occupation;
}

Vector step_backward(const SteppedChain& chain, const Vector& terminal, const Vector& reward,
                     double length, Budget& budget) {
  const StepWeights steps = chain.steps_in(length, 1e-13);
  const Vector per_step = reward.cwiseProduct(chain.holding);
  Vector mean = steps.at(0) * terminal;
  Vector value = terminal;  // With k steps to go.
  Vector next(terminal.size());
  const RowWorkers workers{chain.step, budget};
  for (std::uint64_t k = 1; k <= steps.last(); ++k) {
    budget.spend(chain.work_per_step());
    const double weight = steps.at(k);
    workers.for_each_row([&](Eigen::Index i) {
      next[i] = keep_support(per_step[i] + row_times(chain.step, i, value));
      mean[i] += weight * next[i];
    });
    value.swap(next);
  }
  return mean;
}

}  // namespace zerovar::detail
