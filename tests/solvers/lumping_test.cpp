#include "aggregation/lumping.hpp"

#include <gtest/gtest.h>

#include "chain/distance.hpp"
#include "problem_data.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

/// Visits to the two queues, up to a total of 42.
detail::Visits shallow_visits() {
  detail::Visits visits{.variables = 2};
  for (int total = 0; total <= 42; ++total) {
    for (int first = 0; first <= total; ++first) {
      visits.visits.push_back({.weight = 1});
      visits.states.insert(visits.states.end(), {1.0 * first, 1.0 * (total - first)});
    }
  }
  return visits;
}

double lump_of_total(double total, std::size_t most_lumps) {
  const Problem problem = problem_of(kTandem, "S=? [ a+b>=40 ]");
  const detail::Chain& chain = *problem.data().chain;
  const detail::Expression distance = detail::distance_to_reward(problem.data().question);
  const detail::Lumping lumping = detail::choose_lumping(
      distance, {.phases = {{}}}, chain, detail::list_jumps(chain), shallow_visits(), most_lumps);
  return detail::evaluate(lumping.index, std::vector{0.0, total});
}

TEST(Lumping, MergesTheDepthsThatNoVisitShowsIfVariablesAreLeftOut) {
  EXPECT_NE(lump_of_total(41, 100), lump_of_total(42, 100));
  EXPECT_EQ(lump_of_total(42, 100), lump_of_total(48, 100));
}

TEST(Lumping, KeepsEveryDepthIfNoVariableIsLeftOut) {
  EXPECT_NE(lump_of_total(42, 100'000), lump_of_total(48, 100'000));
}

}  // namespace
}  // namespace zerovar::testing
