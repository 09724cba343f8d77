// What a model does where no pilot path goes: ways to a rare event, and second wells.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <tuple>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/simulation/simulate.hpp>

#include "chain/distance.hpp"
#include "chain/second_well.hpp"
#include "chain/switches.hpp"
#include "expression/substitution.hpp"
#include "problem_data.hpp"
#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

std::vector<double> ways_at(const std::string& target, const std::vector<double>& state) {
  const Problem problem = problem_of(cascade(state.size()), "P=? [ F[1,1] " + target + " ]");
  std::vector<double> distances;
  for (const auto& way : ways_in(distance_to_reward(problem.data().question)))
    distances.push_back(evaluate(way, state));
  return distances;
}

TEST(Ways, ABoundOnAMaximumOrAMinimumIsTakenApart) {
  using ::testing::UnorderedElementsAre;
  EXPECT_THAT(ways_at("max(q1, q2, q3)>=10", {1, 2, 3}), UnorderedElementsAre(9, 8, 7));
  EXPECT_THAT(ways_at("max(q1, q2, q3)>10", {1, 2, 3}), UnorderedElementsAre(10, 9, 8));
  EXPECT_THAT(ways_at("min(q1, q2, q3)>=10", {1, 2, 3}), UnorderedElementsAre(24));
  EXPECT_THAT(ways_at("min(q1, q2)<1", {4, 7}), UnorderedElementsAre(4, 7));
  EXPECT_THAT(ways_at("!(max(q1, q2)>2)", {4, 7}), UnorderedElementsAre(7));
}

TEST(Ways, SharedPartsAreTakenApartOnce) {
  using detail::Expression;
  Expression a = Expression::variable(0);
  Expression b = Expression::variable(1);
  for (int stage = 0; stage < 50; ++stage) std::tie(a, b) = std::pair{minimum(a, b), maximum(a, b)};
  EXPECT_LT(parts_of(distance_to_nonzero(less(3, a))).size(), 1000U);
}

TEST(Ways, ACountOfConditionsHasOneForEachChoiceOfThem) {
  using ::testing::UnorderedElementsAre;
  const std::string count = "(q1>=10?1:0)+(q2>=10?1:0)+(q3>=10?1:0)";
  EXPECT_THAT(ways_at(count + ">=2", {1, 2, 4}), UnorderedElementsAre(17, 15, 14));
  EXPECT_THAT(ways_at(count + ">2", {1, 2, 4}), UnorderedElementsAre(23));
  EXPECT_THAT(ways_at(count + "<=2", {10, 12, 14}), UnorderedElementsAre(1, 3, 5));
  EXPECT_THAT(ways_at("(q1=1?1:0)+(q2=1?1:0)+(q3=1?1:0)>=2", {0, 0, 0}), UnorderedElementsAre(2));
}

TEST(Ways, TooManyChoicesMakeOneWayByTheNearest) {
  std::string count = "0";
  std::vector<double> state;
  for (int i = 1; i <= 20; ++i) {
    count += fmt::format("+(q{}>=30?1:0)", i);
    state.push_back(7 * i % 20);
  }
  EXPECT_THAT(ways_at(count + ">=3", state), ::testing::ElementsAre(11 + 12 + 13));
}

/// r has the mean 18, and x is made at this rate.
Problem regulated(const std::string& rate) {
  return problem_of(
      "ctmc module m r : int init 18; x : int init 0; [] true -> 18 : (r'=r+1); "
      "[] r>0 -> r : (r'=r-1); [] true -> " +
          rate + " : (x'=x+1); [] x>0 -> x : (x'=x-1); endmodule",
      "P=? [ F[3,3] x>=50 ]");
}

TEST(Switches, AreFoundWhereARateJumpsAndNotWhereItFollowsACount) {
  const auto find = [](const std::string& rate) {
    const std::vector<detail::Jump> jumps = list_jumps(*regulated(rate).data().chain);
    const detail::Switches switches{jumps, {1}};
    return switches.find(0, {10, 26}, {0, 80}, std::array{std::vector{18.0, 20.0}});
  };
  EXPECT_EQ(find("(r<=2 ? 3000 : 20)").value().low, 2);
  EXPECT_EQ(find("(r>40 ? 0 : 20)").value().high, 41);
  for (const char* rate : {"r", "r*(r-1)/20", "40*r/(r+18)", "(r<15 ? 100 : 10)"})
    EXPECT_FALSE(find(rate)) << rate;
}

TEST(Switches, AreBeyondTheMeanField) {
  EXPECT_THAT(refusal_of(regulated("(r<=2 ? 3000 : 20)"), {.solver = "fluid"}),
              ::testing::HasSubstr("abruptly where 'r' is far from its mean"));
  EXPECT_NO_THROW(solve(regulated("(r>150 ? 3000 : 20)"), {.solver = "fluid"}));
}

TEST(SlowSwitches, ACommonShockIsLumpedOnBeforeTheComponents) {
  const std::string shock = "ctmc module z on : bool; [] !on -> 1e-8 : (on'=true); endmodule ";
  std::string components =
      "module c0 f0 : [0..1]; [] f0=0 -> (on ? 100 : 0.004) : (f0'=1); endmodule";
  std::string down = "f0";
  for (int i = 1; i < 20; ++i) {
    components += fmt::format(" module c{0} = c0 [ f0=f{0} ] endmodule", i);
    down += fmt::format("+f{}", i);
  }
  // Most of it is from the shock.
  const double truth = tabulated(problem_of(
      shock + "module c n : [0..20]; [] n<20 -> (20-n)*(on ? 100 : 0.004) : (n'=n+1); endmodule",
      "P=? [ F<=10 n>=9 ]"));
  expect_answer(problem_of(shock + components, "P=? [ F<=10 " + down + ">=9 ]"),
                {.rel_error = 0.05, .solver = "aggregation"}, truth);
}

/// Schloegl's reactions. With the inflow 200 the count settles near 85 or near 565.
Problem autocatalysis(int inflow, int start) {
  return problem_of(fmt::format(R"(ctmc module m x : int init {};
      [] true -> {} + 0.015*x*(x-1) : (x'=x+1);
      [] x>0 -> 3.5*x + x*(x-1)*(x-2)/60000 : (x'=x-1);
    endmodule rewards true : x; endrewards)",
                                start, inflow),
                    "R=? [ S ]");
}

TEST(SecondWell, IsFoundOnEitherSideAndOnlyWhereThereIsOne) {
  const auto steps = [](int inflow, double start) {
    return find_second_well(*autocatalysis(inflow, 0).data().chain, std::array{std::vector{start}},
                            1e-3)
        .steps;
  };
  EXPECT_GT(steps(200, 85), 1e5);
  EXPECT_GT(steps(200, 565), 1e5);
  EXPECT_EQ(steps(400, 650), 0);
  EXPECT_EQ(steps(400, 60), 0);
}

TEST(SecondWell, IsNotMadeUpByASubstrateThatIsHeldStill) {
  const Problem brusselator = problem_of(R"(ctmc module m x : int init 500; y : int init 250;
      [] true -> 500 : (x'=x+1);
      [] x>0 -> x : (x'=x-1);
      [] x>0 -> x/2 : (x'=x-1) & (y'=y+1);
      [] y>0 -> x*(x-1)*y/250000 : (x'=x+1) & (y'=y-1);
    endmodule rewards true : x; endrewards)",
                                         "R=? [ S ]");
  const std::array states{std::vector{500.0, 250.0}};
  EXPECT_EQ(find_second_well(*brusselator.data().chain, states, 1e-3).steps, 0);
}

TEST(SecondWell, MakesPathsThatStayInTheFirstUnreliable) {
  const Result result = simulate_plain(autocatalysis(200, 85), {.samples = 256});
  EXPECT_EQ(result.status, Status::unreliable);
  EXPECT_THAT(result.warnings, ::testing::Contains(::testing::HasSubstr("'x' changes for good")));
}

}  // namespace
}  // namespace zerovar::testing
