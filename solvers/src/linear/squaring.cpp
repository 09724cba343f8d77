#include "linear/squaring.hpp"

#include <cmath>

namespace zerovar::detail {
namespace {

/// Smaller entries are dropped, so that no product of two is subnormal.
constexpr double kSmallestEntry = 1e-140;

int squarings(const SteppedChain& chain, double length) {
  return static_cast<int>(std::ceil(std::log2(std::clamp(chain.clock_rate * length, 1.0, 1e300))));
}

double work_per_squaring(const SteppedChain& chain) {
  return 0.4 * std::pow(static_cast<double>(chain.step.rows()), 3) + 1000;
}

}  // namespace

bool squaring_pays(const SteppedChain& chain, double length, double tail, const Budget& budget) {
  const auto size = static_cast<double>(chain.step.rows());
  const double work =
      squarings(chain, length) * work_per_squaring(chain) + 40 * size * chain.work_per_step();
  const bool keeps_digits = chain.clock_rate * length * kEpsilon < 1e-3;
  return keeps_digits && tail > 1e40 * kSmallestEntry &&
         32 * size * size < budget.memory_for_factors() &&
         work < chain.clock_rate * length * chain.work_per_step();
}

Occupation square_forward(const SteppedChain& chain, const Vector& start, double length,
                          double tail, Budget& budget) {
  const int times = squarings(chain, length);
  const double pieces = std::ldexp(1.0, times);
  const StepWeights steps = chain.steps_in(length / pieces, tail / pieces / 4);
  const auto size = static_cast<double>(start.size());
  const double piece_error =
      static_cast<double>(steps.last()) * (longest_sum(chain.step) + 8) + size;
  const double relative_error = pieces * piece_error * kEpsilon;
  if (relative_error > 0.01) throw SolverFailure{"the horizon is too long for the rates"};
  if (times * work_per_squaring(chain) > budget.left()) throw OutOfBudget{};

  // Column i is the distribution at the end of one piece of the horizon, from state i.
  const SparseMatrix inflow = chain.step.transpose();
  Eigen::MatrixXd transition = Eigen::MatrixXd::Zero(start.size(), start.size());
  Eigen::MatrixXd power = Eigen::MatrixXd::Identity(start.size(), start.size());
  Vector time = Vector::Zero(start.size());
  for (std::uint64_t k = 0; k <= steps.last(); ++k) {
    budget.spend(size * chain.work_per_step());
    transition += steps.at(k) * power;
    time += steps.beyond(k) / chain.clock_rate * (power * start);
    power = (inflow * power).eval();
  }

  for (int done = 0; done < times; ++done) {
    budget.spend(work_per_squaring(chain));
    transition = (transition.array() < kSmallestEntry).select(0, transition);
    time += (transition * time).eval();
    transition = (transition * transition).eval();
  }
  return {time, transition * start, std::expm1(relative_error)};
}

}  // namespace zerovar::detail
