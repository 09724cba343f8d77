#include "chain/pruning.hpp"

#include <gtest/gtest.h>

#include <array>

#include "problem_data.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

TEST(Pruning, DropsWhatTheRangesRuleOutAndNothingElse) {
  const Problem problem = problem_of(R"(
    dtmc
    module a
      n : [0..2]; used : [0..1]; idle : [0..1] init 1;
      [step] n<2 -> (n'=n+1);
      [step] n>=2 & used=0 -> (used'=1);
      [step] n=3 -> (idle'=0);
      [step] n>0 & n<1 -> (idle'=0);
      [never] n>2 -> true;
    endmodule
    module b
      blocked : bool;
      [never] true -> (blocked'=true);
    endmodule)",
                                     "P=? [ F used=idle ]");
  const detail::Chain& chain = *problem.data().chain;
  ASSERT_EQ(chain.actions.size(), 1U);
  EXPECT_EQ(chain.actions[0].participants.at(0).size(), 2U);
  using detail::Expression;
  const Expression reward =
      Expression::variable(1) + 3 * Expression::variable(2) + Expression::variable(3);
  EXPECT_EQ(evaluate(without_idle_variables(reward, chain), std::array{0.0, 10.0, 0.0, 1.0}), 13);
}

}  // namespace
}  // namespace zerovar::testing
