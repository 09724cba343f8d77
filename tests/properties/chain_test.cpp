// On random small chains, every method agrees with a dense solve.
#include <Eigen/Dense>
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <zerovar/coupling/estimate.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

struct SmallChain {
  bool is_discrete;
  MatrixXd matrix;  // Of probabilities, or of rates with a diagonal of zeros.
  VectorXd rewards;

  /// P - I in discrete time.
  [[nodiscard]] MatrixXd generator() const {
    return matrix - MatrixXd{matrix.rowwise().sum().asDiagonal()};
  }

  [[nodiscard]] Problem problem(Keys keys, const std::string& reward_key) const {
    std::vector<std::string> rows;
    std::vector<std::string> terms;
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
      rows.push_back(fmt::format("[{}]", fmt::join(matrix.row(i), ",")));
      terms.push_back(fmt::format("{}*(x=={})", rewards[i], i));
    }
    keys.emplace(reward_key, fmt::format("{}", fmt::join(terms, "+")));
    return asked_of_matrix(is_discrete ? "dtmc" : "ctmc", fmt::format("[{}]", fmt::join(rows, ",")),
                           keys);
  }
};

/// A ring through all the states keeps it irreducible.
SmallChain any_chain() {
  const Eigen::Index size = *rc::gen::element(2, 3, 4, 5, 6);
  SmallChain chain{*rc::gen::element(true, false), MatrixXd(size, size), VectorXd(size)};
  for (double& entry : chain.matrix.reshaped()) entry = *rc::gen::element(0.0, 0.0, 0.25, 1.0, 3.0);
  for (double& reward : chain.rewards) reward = *rc::gen::element(0.0, 1.0, 2.0, 5.0);
  chain.rewards[0] += 1;
  for (Eigen::Index i = 0; i < size; ++i) {
    chain.matrix(i, (i + 1) % size) += 0.5;
    if (chain.is_discrete) {
      chain.matrix.row(i) /= chain.matrix.row(i).sum();
    } else {
      chain.matrix(i, i) = 0;
    }
  }
  return chain;
}

void assert_all_methods_agree(const Problem& problem, double exact) {
  struct Choice {
    Method method;
    std::string solver = "auto";
    std::optional<std::uint64_t> resolution{};
  };
  const std::vector<Choice> choices{{Method::automatic},
                                    {Method::plain},
                                    {Method::control, "truncation", 2},
                                    {Method::control, "truncation"},
                                    {Method::control, "galerkin"},
                                    {Method::control, "aggregation"},
                                    {Method::importance, "truncation"},
                                    {Method::importance, "aggregation"}};
  for (const auto& [method, solver, resolution] : choices) {
    RC_LOG() << name_of(method) << ' ' << solver << '\n';
    const Result result = estimate(problem, {.samples = 2000,
                                             .confidence = 1 - 1e-7,
                                             .threads = 1,
                                             .method = method,
                                             .solver = solver,
                                             .resolution = resolution});
    RC_ASSERT(double{result.interval.low} <= exact * (1 + 1e-12));
    RC_ASSERT(double{result.interval.high} >= exact * (1 - 1e-12));
    RC_ASSERT(std::abs(result.estimate.value() - exact) <= 0.3 * exact + 0.05);
  }
}

RC_GTEST_PROP(SlowSmallChains, HaveTheirRewardsAtAHorizon, ()) {
  const SmallChain chain = any_chain();
  // Two steps, or exp(2 A) as (I + 2 A / n)^n to second order.
  const double step = chain.is_discrete ? 1 : 0x1p-19;
  const MatrixXd change = step * chain.generator();
  MatrixXd excess = chain.is_discrete ? change : MatrixXd{change + change * change / 2};
  for (int i = chain.is_discrete ? 1 : 20; i > 0; --i)
    excess = (2 * excess + excess * excess).eval();
  const double exact = chain.rewards[0] + (excess * chain.rewards)[0];
  assert_all_methods_agree(chain.problem({{"horizon", "2"}}, "terminal"), exact);
}

RC_GTEST_PROP(SlowSmallChains, HaveTheirRewardsUntilAState, ()) {
  const SmallChain chain = any_chain();
  const Eigen::Index last = chain.matrix.rows() - 1;
  const VectorXd values =
      (-chain.generator().topLeftCorner(last, last)).partialPivLu().solve(chain.rewards.head(last));
  assert_all_methods_agree(chain.problem({{"until", fmt::format("x=={}", last)}}, "running"),
                           values[0]);
}

RC_GTEST_PROP(SlowSmallChains, HaveTheirLongRunAverages, ()) {
  const SmallChain chain = any_chain();
  MatrixXd balance = chain.generator().transpose();
  balance.row(0).setOnes();
  const VectorXd shares = balance.partialPivLu().solve(VectorXd::Unit(balance.rows(), 0));
  assert_all_methods_agree(chain.problem({{"measure", "long-run"}}, "running"),
                           shares.dot(chain.rewards));
}

}  // namespace
}  // namespace zerovar::testing
