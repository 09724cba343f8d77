#include <gtest/gtest.h>

#include <cmath>

#include "linear/elimination.hpp"
#include "linear/horizon.hpp"
#include "linear/krylov.hpp"
#include "linear/squaring.hpp"

namespace zerovar::detail {
namespace {

struct Linear : ::testing::Test {
  Deadline never{kInfinity};
  Budget budget{never, std::uint64_t{1} << 30U};
};

/// A line of states that is left downward from the first and upward from the last.
TransientChain line(int size, double up, double down) {
  TransientChain chain{SparseMatrix{size, size}, Vector::Zero(size), {0, size}};
  chain.rates.reserve(Eigen::VectorXi::Constant(size, 2));
  for (int i = 0; i + 1 < size; ++i) {
    chain.rates.insert(i, i + 1) = up;
    chain.rates.insert(i + 1, i) = down;
  }
  chain.rates.makeCompressed();
  chain.leave[0] += down;
  chain.leave[size - 1] += up;
  return chain;
}

/// The chance of leaving line(size, 1, 10) upward, from state i.
double ruin(int size, int i) { return (std::pow(10, i + 1) - 1) / (std::pow(10, size + 1) - 1); }

void expect_ruin(const Bounded& solution, int size) {
  ASSERT_LT(solution.relative_error, 1e-9);
  for (int i = 0; i < size; ++i) {
    EXPECT_NEAR(solution.x[i] / ruin(size, i), 1, solution.relative_error) << "state " << i;
  }
}

TEST_F(Linear, EliminationKeepsTheDigitsOfTinyEntries) {
  const auto solution = solve_by_elimination(line(100, 1, 10), Vector::Unit(100, 99),
                                             Direction::backward, kInfinity, budget);
  expect_ruin(solution.value(), 100);
}

TEST_F(Linear, KrylovKeepsTheDigitsOfTinyEntries) {
  expect_ruin(
      solve_by_krylov(line(100, 1, 10), Vector::Unit(100, 99), Direction::backward, false, budget),
      100);
}

TEST_F(Linear, ForwardAndBackwardEquationsAgree) {
  const TransientChain chain = line(60, 1, 10);
  const Vector start = Vector::Unit(60, 3);
  const Bounded eliminated =
      solve_by_elimination(chain, start, Direction::forward, kInfinity, budget).value();
  const Bounded iterated = solve_by_krylov(chain, start, Direction::forward, false, budget);
  EXPECT_NEAR(eliminated.x[59] / ruin(60, 3), 1, 1e-12);
  EXPECT_NEAR(iterated.x[59] / ruin(60, 3), 1, 1e-10);
}

TEST_F(Linear, KrylovDoesNotVouchForAChainTooStiffForIt) {
  // Leaving takes 1e40 steps, so every residual is tiny long before the solution is right.
  TransientChain chain = line(40, 1, 10);
  chain.leave[0] = 0;
  const Vector start = Vector::Unit(40, 0);
  EXPECT_GT(solve_by_krylov(chain, start, Direction::forward, false, budget).relative_error, 0.01);
  EXPECT_NEAR(
      solve_by_elimination(chain, start, Direction::forward, kInfinity, budget).value().x[39], 1,
      1e-12);
}

TEST_F(Linear, EliminationGivesUpPastItsWork) {
  EXPECT_FALSE(
      solve_by_elimination(line(100, 1, 10), Vector::Ones(100), Direction::forward, 100, budget));
}

TEST_F(Linear, PoissonWeightsKeepTheirFarTail) {
  const StepWeights weights = StepWeights::poisson(1000, 1e-200);
  for (const int k : {300, 1000, 2000}) {
    EXPECT_NEAR(std::log(weights.at(k)), k * std::log(1000.0) - 1000 - std::lgamma(k + 1.0), 1e-10);
    EXPECT_NEAR((weights.beyond(k) + weights.at(k)) / weights.beyond(k - 1), 1, 1e-14);
  }
}

TEST_F(Linear, SteppingCoastingAndSquaringAgreeOnALongHorizon) {
  TransientChain chain = line(6, 1, 10);
  chain.leave[0] = 0;
  const double horizon = 2000;
  const SteppedChain stepped = SteppedChain::uniformised(chain, horizon);
  const Vector start = Vector::Unit(6, 0);
  const Occupation coasted = step_forward(stepped, start, horizon, 1e-30, budget);
  EXPECT_LT(budget.spent(), stepped.clock_rate * horizon * stepped.work_per_step() / 5);
  const Occupation squared = square_forward(stepped, start, horizon, 1e-30, budget);
  const double left = step_backward(stepped, Vector::Zero(6), chain.leave, horizon, budget)[0];

  for (const Occupation& occupation : {coasted, squared}) {
    ASSERT_LT(occupation.relative_error, 1e-8);
    EXPECT_NEAR(occupation.time.dot(chain.leave) / left, 1, occupation.relative_error);
    EXPECT_NEAR(occupation.end.sum() + left, 1, occupation.relative_error);
  }
}

TEST_F(Linear, StopsWhenTheBudgetIsSpent) {
  Budget small{never, 0, 1000};
  const SteppedChain stepped = SteppedChain::uniformised(line(50, 1, 1), 100);
  EXPECT_THROW(step_forward(stepped, Vector::Unit(50, 25), 100, 1e-30, small), OutOfBudget);
}

}  // namespace
}  // namespace zerovar::detail
