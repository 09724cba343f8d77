#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "chain/state_block.hpp"
#include "chain/state_index.hpp"

namespace zerovar::detail {
namespace {

using Jumps = std::map<std::vector<double>, double>;
using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::Pair;

Jumps jumps_from_start(const Chain& chain) {
  const CompiledChain compiled = compile(std::make_shared<const Chain>(chain), {});
  const std::vector<Word> start = compiled.codec.pack(start_state(chain));
  StateBlock block{compiled};
  block.reload(0, start);
  block.evaluate(1);
  const Successors& next = block.successors(0, start);
  Jumps jumps;
  for (std::size_t i = 0; i < next.size(); ++i)
    jumps[compiled.codec.unpack(next.state(i))] += next.rates[i];
  return jumps;
}

Command sets(std::size_t variable, double value, double weight = 1) {
  return {1, {{weight, {{variable, value}}}}};
}

TEST(StateCodec, KeepsExtremeValuesApart) {
  const std::vector<Variable> variables{
      {"flag", 0, 0, 1}, {"big"}, {"small", 0, -5, 5}, {"one", 3, 3, 3}, {"huge"}};
  const StateCodec codec{variables};
  const std::vector<double> values{1, -kLargestInteger, -5, 3, kLargestInteger};
  EXPECT_EQ(codec.words(), 2);
  EXPECT_EQ(codec.unpack(codec.pack(values)), values);
}

TEST(StateIndex, NumbersStatesInOrderAsItGrows) {
  StateIndex index{2};
  for (Word i = 0; i < 1000; ++i) ASSERT_EQ(index.insert(std::array{i % 10, i / 10}), i);
  EXPECT_EQ(index.insert(std::array<Word, 2>{3, 4}), 43);
  EXPECT_EQ(index.find(std::array<Word, 2>{10, 0}), kNoState);
  EXPECT_THAT(index[987], ElementsAre(7, 98));
}

TEST(StateBlock, SynchronisedRatesMultiply) {
  const Action joint{"a", {{sets(0, 1, 2)}, {sets(1, 1, 3), sets(1, 2, 4)}}};
  const Chain chain{Time::continuous, {{"x", 0, 0, 2}, {"y", 0, 0, 2}}, {joint}};
  EXPECT_EQ(jumps_from_start(chain), (Jumps{{{1, 1}, 6}, {{1, 2}, 8}}));
}

TEST(StateBlock, DiscreteTimeIsUniformOverCombinations) {
  const Action joint{"a", {{sets(0, 1), sets(0, 2)}, {sets(1, 1), sets(1, 2)}}};
  const Action local{"", {{sets(0, 2)}}};
  const Jumps jumps =
      jumps_from_start({Time::discrete, {{"x", 0, 0, 2}, {"y", 0, 0, 2}}, {joint, local}});
  EXPECT_EQ(jumps.size(), 5);
  EXPECT_THAT(jumps, ::testing::Each(Pair(::testing::_, DoubleEq(0.2))));
}

TEST(StateBlock, UpdatesReadTheOldState) {
  const Command swap{1, {{1, {{0, Expression::variable(1)}, {1, Expression::variable(0)}}}}};
  const Chain chain{Time::discrete, {{"x", 1, 0, 9}, {"y", 7, 0, 9}}, {{"", {{swap}}}}};
  EXPECT_EQ(jumps_from_start(chain), (Jumps{{{7, 1}, 1}}));
}

TEST(StateBlock, FaultsOfABlockedActionDoNotCount) {
  const Expression x = Expression::variable(0);
  const Command faulty{1, {{-1 / x, {{0, 99}}}}};
  const Command disabled{less(0, x), {{1, {}}}};
  const Chain chain{Time::continuous, {{"x", 0, 0, 2}}, {{"a", {{faulty}, {disabled}}}}};
  EXPECT_EQ(jumps_from_start(chain), (Jumps{{{0}, 1}}));
}

TEST(StateBlock, TwoNegativeRatesDoNotMakeAPositiveOne) {
  const Chain chain{Time::continuous,
                    {{"x", 0, 0, 2}, {"y", 0, 0, 2}},
                    {{"a", {{sets(0, 1, -2)}, {sets(1, 1, -3)}}}}};
  EXPECT_THROW(jumps_from_start(chain), InputError);
}

}  // namespace
}  // namespace zerovar::detail
