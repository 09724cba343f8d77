#include <fmt/core.h>

#include <utility>

#include "chain/action_weight.hpp"
#include "reading.hpp"

namespace zerovar::detail {
namespace {

/// The summed weight, in a state, of the actions with a label.
double weight_of(const Chain& chain, const std::string& label, const State& state) {
  double total = 0;
  for (const Action& action : chain.actions) {
    if (action.label == label) total += evaluate(action_weight(action), state);
  }
  return total;
}

State after(const Branch& branch, const State& state) {
  State next = state;
  for (const auto& [variable, value] : branch.assignments) next[variable] = evaluate(value, state);
  return next;
}

TEST(PrismModel, TheTypeMayStandAnywhereAndBeAnOldWord) {
  EXPECT_EQ(chain_of("module m endmodule probabilistic").time, Time::discrete);
  EXPECT_EQ(chain_of("const a = 1; stochastic module m endmodule").time, Time::continuous);
}

TEST(PrismModel, IsSummarised) {
  const Model model = read_text(R"(
    ctmc
    module m
      x : [-2..2*3]; b : bool; n : int init 5000000000;
      [go] true -> true;
      [] false -> true;
    endmodule
    global g : bool init true;
    module k = m [x=y, b=c, n=o, go=come] endmodule
    label "low" = x < 0;
    rewards true : 1; endrewards
    rewards "cost" endrewards)");
  std::vector<std::string> variables;
  for (const auto& [name, range, start] : model.variables) {
    variables.push_back(fmt::format("{} {} {}", name, range, start));
  }
  EXPECT_THAT(variables,
              ElementsAre("g bool true", "x [-2..6] -2", "b bool false", "n int 5000000000",
                          "y [-2..6] -2", "c bool false", "o int 5000000000"));
  EXPECT_EQ(model.type, "ctmc");
  EXPECT_EQ(model.commands, 4);
  EXPECT_THAT(model.actions, ElementsAre("come", "go"));
  EXPECT_THAT(model.labels, ElementsAre("low"));
  EXPECT_THAT(model.rewards, ElementsAre("", "cost"));
  EXPECT_TRUE(model.queries.empty());
}

TEST(PrismModel, CommandsKeepTheirBranchesAndPlace) {
  const Chain chain = chain_of(R"(dtmc global g : [0..9];
module m x : [0..9]; y : [0..9];
  [] x<y -> (1-x/4) : (x'=y) & (y'=x) + x/4 : true;
  [] true -> (g'=g+1);
endmodule)");
  const Participant& commands = chain.actions.at(0).participants.at(0);
  const State state{0, 1, 2};
  ASSERT_EQ(commands.size(), 2);
  EXPECT_EQ(position_of(commands[0].place), "model:3:3");
  EXPECT_EQ(evaluate(commands[0].branches.at(0).weight, state), 0.75);
  EXPECT_THAT(after(commands[0].branches.at(0), state), ElementsAre(0, 2, 1));
  EXPECT_EQ(after(commands[0].branches.at(1), state), state);
  EXPECT_TRUE(commands[1].branches.at(0).weight.is(1));
  EXPECT_THAT(after(commands[1].branches.at(0), state), ElementsAre(1, 1, 2));
}

TEST(PrismModel, WeightsAndUpdatesAreNotJudgedBeforeTheyAreReached) {
  const Chain chain = chain_of("dtmc module m x : [0..1]; [] x=1 -> -3 : (x'=7); endmodule");
  EXPECT_EQ(weight_of(chain, "", {1}), -3);
}

TEST(PrismModel, SynchronisedRatesMultiplyWithoutBeingExpanded) {
  const Chain chain = chain_of(R"(ctmc
    module a x : bool; [go] !x -> 2 : true; endmodule
    module b [go] true -> 3 : true; [go] true -> 4 : true; endmodule
    module c [] true -> 5 : true; endmodule)");
  EXPECT_EQ(chain.actions.size(), 2);
  EXPECT_EQ(weight_of(chain, "go", {0}), 14);
  EXPECT_EQ(weight_of(chain, "go", {1}), 0);
  EXPECT_EQ(weight_of(chain, "", {1}), 5);
}

TEST(PrismModel, ACommandThatIsNeverEnabledStillBlocks) {
  const Chain chain = chain_of(R"(ctmc const unset;
    module a [go] 1>2 -> unset : true; endmodule
    module b [go] true -> true; endmodule)");
  EXPECT_TRUE(is_deadlock(chain).is(1));
}

TEST(PrismRenaming, IsSimultaneousAndReachesIntoFormulas) {
  const Chain chain = chain_of(R"(ctmc
    const slow = 1; const fast = 1000; const from_slow = slow;
    formula lead = gap; formula gap = x - y;
    module b = a [x=y, y=x, slow=fast, left=right] endmodule
    module a x : [0..slow+5] init slow; [left] true -> slow * lead + from_slow : (x'=0); endmodule)");
  EXPECT_THAT(start_state(chain), ElementsAre(1000, 1));
  const State state{7, 4};  // y, x
  EXPECT_EQ(weight_of(chain, "left", state), -2);
  EXPECT_EQ(weight_of(chain, "right", state), 3001);
  EXPECT_THAT(after(chain.actions.at(1).participants.at(0).at(0).branches.at(0), state),
              ElementsAre(0, 4));
}

TEST(PrismRenaming, CopiesOfCopiesCompose) {
  const Chain chain = chain_of(R"(ctmc const p = 2; const q = 3;
    module a x : int; [s] true -> p * x : true; endmodule
    module b = a [x=y, s=t] endmodule
    module c = b [y=z, t=u, p=q] endmodule)");
  EXPECT_EQ(weight_of(chain, "t", {1, 10, 100}), 20);
  EXPECT_EQ(weight_of(chain, "u", {1, 10, 100}), 300);
}

std::string with_system(const std::string& system) {
  return R"(ctmc
    module A [a] true -> 2 : true; [b] true -> 7 : true; endmodule
    module B [a] true -> 3 : true; [b] true -> 11 : true; endmodule
    module C [a] true -> 5 : true; [] true -> 100 : true; endmodule
    system )" +
         system + " endsystem";
}

TEST(PrismSystem, OperatorsDecideWhatSynchronises) {
  // The weights of a, of b, and of no label.
  const std::vector<std::pair<std::string, State>> cases{
      {"A || B || C", {30, 77, 100}},         {"A ||| B ||| C", {10, 18, 100}},
      {"(A ||| B) || C", {25, 18, 100}},      {"(A |[b]| B) ||| C", {10, 77, 100}},
      {"(A || B) |[a, b]| C", {30, 0, 100}},  {"(A |[b]| C) || B", {21, 0, 100}},
      {"(A || B) / {a} || C", {5, 77, 106}},  {"A {a<-b, b<-a} || B || C", {105, 22, 100}},
      {"A {b<-a} || B || C", {135, 11, 100}}, {"(A || B || C) {a<-c} / {c}", {0, 77, 130}},
  };
  for (const auto& [system, weights] : cases) {
    const Chain chain = chain_of(with_system(system));
    const State found{weight_of(chain, "a", {}), weight_of(chain, "b", {}),
                      weight_of(chain, "", {})};
    EXPECT_EQ(found, weights) << system;
  }
}

TEST(PrismSystem, FaultsAreNamed) {
  const std::vector<BadInput> cases{
      {"A || B", "module 'C' is missing"},
      {"A || B || C || A", "module 'A' is in the system twice"},
      {"A || B || Cc", "unknown module 'Cc' (did you mean 'C'?)"},
      {"A || B ||| C", "add parentheses"},
      {"(A |[z]| B) || C", "unknown action 'z'"},
      {repeated("(", 20000), "nested more than"},
  };
  for (const auto& [system, message] : cases) {
    EXPECT_THAT(error_in(with_system(system)), HasSubstr(message));
  }
}

TEST(PrismSystem, TooManyWaysToSynchroniseAreRefused) {
  std::string model = "ctmc module m [a] true -> true; endmodule\n";
  std::string system = "m";
  for (int i = 0; i < 40; ++i) {
    model += fmt::format("module a{0} = m [a=a] endmodule module b{0} = m [a=a] endmodule\n", i);
    system += fmt::format(" || (a{0} ||| b{0})", i);
  }
  EXPECT_THAT(error_in(model + "system " + system + " endsystem"), HasSubstr("too many ways"));
}

std::string starting_where(const std::string& condition) {
  return "dtmc module m x : int; y : [0..1000000000]; b : bool; endmodule init " + condition +
         " endinit";
}

TEST(PrismInit, FindsTheOneState) {
  const std::vector<std::pair<std::string, State>> cases{
      {"x=-4 & 7=y & b", {-4, 7, 1}},
      {"x=y+1 & y>=999999999 & y!=1000000000 & !b", {1e9, 999999999, 0}},
      {"x>=0 & x+y=0 & b=(x=0)", {0, 0, 1}},
      {"x*x=49 & x<0 & y/2=4 & b", {-7, 8, 1}},
      {"(x=1 & y=2 & b) | (x=2 & y=-1)", {1, 2, 1}},
      {"x=3 & y<5 & mod(y, 5)=x & (b ? y=3 : y=4)", {3, 3, 1}},
  };
  for (const auto& [condition, state] : cases) {
    EXPECT_EQ(start_state(chain_of(starting_where(condition))), state) << condition;
  }
}

TEST(PrismInit, CopesWithManyVariables) {
  std::string model = "dtmc module m endmodule\n";
  std::string condition = "true";
  for (int i = 0; i < 2000; ++i) {
    model += fmt::format("global x{} : int;\n", i);
    condition += fmt::format(" & x{0}={0}", i);
  }
  EXPECT_EQ(start_state(chain_of(model + "init " + condition + " endinit")).at(1234), 1234);
}

TEST(PrismInit, RefusesNoStateAndSeveral) {
  const std::vector<BadInput> cases{
      {"x=1 & y=2", "allows both (x=1, y=2, b=false) and (x=1, y=2, b=true)"},
      {"true", "several initial states"},
      {"x=1 & x=2", "no state satisfies"},
      {"y=-1", "no state satisfies"},
      {"x=0.5", "no state satisfies"},
  };
  for (const auto& [condition, message] : cases) {
    EXPECT_THAT(error_in(starting_where(condition)), HasSubstr(message));
  }
}

TEST(SlowPrismInit, GivesUpOnAHopelessSearch) {
  EXPECT_THAT(error_in(starting_where("mod(x, 2)=5")), HasSubstr("could not work out"));
}

TEST(PrismModel, FaultsInAModuleAreNamed) {
  const std::vector<BadInput> cases{
      {"[] q1>0 -> (q3'=1);", "model:3:13: unknown variable 'q3' (did you mean 'q1'?)"},
      {"[] true -> (q1'=q1/2);", "3:17: the new value of 'q1' must be an int"},
      {"[] false -> (q1'=true);", "the new value of 'q1' must be an int"},
      {"[] q1 -> true;", "a guard must be a bool"},
      {"[] true -> q1>0 : true;", "a rate must be a number"},
      {"[] true -> (q1'=1) & (q1'=2);", "'q1' is updated twice"},
      {"[] true -> (N'=1);", "'N' is not a variable"},
      {"[] true -> (theirs'=1);", "may not update 'theirs', which belongs to module 'other'"},
      {"[go] true -> (g'=1);", "may not update the global variable 'g'"},
      {"[] true -> (q1=1);", "with its prime"},
      {"[] true -> q1'=1;", "expected an update such as (x'=x+1)"},
      {"[] true -> N (q1'=1);", "expected ':'"},
      {"[] true -> true\n[] true -> true;", "3:16: expected ';' before '['"},
      {"z : [3..N];", "the range of 'z' is empty: [3..2]"},
      {"z : [0..N] init 3;", "'z' starts at 3, outside its range [0..2]"},
      {"z : [0..q1];", "may not depend on variables"},
      {"z : bool init 1;", "the start value of 'z' must be a bool"},
      {"z : double;", "expected a range"},
      {"theirs : bool;", "'theirs' is declared twice"},
  };
  const std::string head =
      "ctmc const N = 2; global g : int; module other theirs : int; endmodule\n"
      "module m q1 : [0..5];\n";
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(error_in(head + text + " endmodule"), HasSubstr(message));
  }
}

TEST(PrismModel, FaultsAmongDeclarationsAreNamed) {
  const std::vector<BadInput> cases{
      {"", "a model without a type is an MDP"},
      {"mdp", "model:2:1: 'mdp' models are not supported: they have nondeterministic choices"},
      {"pta module t c : clock; endmodule", "'pta' models are not supported"},
      {"dtmc ctmc", "already has a type"},
      {"cmtc", "(did you mean 'ctmc'?)"},
      {"dtmc module m endmodule", "module 'm' is declared twice; also at model:1:8"},
      {"dtmc module k = m [a=b] endmodule", "module 'k' must rename the variable 'x'"},
      {"dtmc module k = m [x=y, x=z] endmodule", "'x' is renamed twice"},
      {"dtmc module k = mm [x=y] endmodule", "unknown module 'mm'"},
      {"dtmc module k = l [x=y] endmodule module l = k [y=x] endmodule", "circular renaming"},
      {"dtmc formula f = 1; module k = m [x=y, f=g] endmodule", "formula 'f' cannot be renamed"},
      {"dtmc init x=0 endinit", "cannot have its own 'init'"},
      {"dtmc rewards [og] true : 1; endrewards", "unknown action 'og' (did you mean 'go'?)"},
      {"dtmc rewards true : true; endrewards", "a reward must be a number"},
      {R"(dtmc rewards "r" endrewards rewards "r" endrewards)", R"("r" is declared twice)"},
      {R"(dtmc label "open = true;)", "a quote that is not closed"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(error_in("module m x : int init 0; [go] true -> true; endmodule\n" + text),
                HasSubstr(message));
  }
  EXPECT_THAT(error_in("// Nothing."), HasSubstr("model:1:1: the model has no module"));
}

constexpr const char* kOpenModel = R"(ctmc
const int N; const double speed; const bool on; const twice = 2 * N; const spare;
module m x : [0..twice]; [] on -> speed : true; endmodule
label "far" = x > spare;
rewards true : spare; endrewards)";

TEST(PrismConstants, AreSetByExpressions) {
  const Chain chain =
      chain_of(kOpenModel, {.constants = {{"N", "2^3"}, {"speed", "1/4"}, {"on", "true"}}});
  EXPECT_EQ(chain.variables.at(0).highest, 16);
  EXPECT_EQ(weight_of(chain, "", {0}), 0.25);
}

TEST(PrismConstants, AnUnsetOneFailsOnlyWhatUsesIt) {
  EXPECT_THAT(error_in(kOpenModel),
              HasSubstr("model:2:11: constant 'N' has no value; set it with --const N=..."));
  const Model model = read_text(kOpenModel, R"(S=? ["far"]; R=? [S]; S=? [x>0])",
                                {.constants = {{"N", "1"}, {"on", "false"}}});
  EXPECT_THAT(model.queries.at(0).refusal, HasSubstr("--const spare="));
  EXPECT_THAT(model.queries.at(1).refusal, HasSubstr("--const spare="));
  EXPECT_TRUE(model.queries.at(2).problem);
}

TEST(PrismConstants, BadSettingsAreNamed) {
  const auto error_with = [](const std::string& name, const std::string& value) {
    return error_in(kOpenModel, {.constants = {{name, value}, {"N", "1"}, {"on", "false"}}});
  };
  EXPECT_THAT(error_with("sped", "1"), HasSubstr("named 'sped' (did you mean 'speed'?)"));
  EXPECT_THAT(error_with("twice", "1"), HasSubstr("'twice' already has a value"));
  EXPECT_THAT(error_with("spare", "0.5"), HasSubstr("--const spare:1:1: constant 'spare' must be"));
  EXPECT_THAT(error_with("speed", "1,5"), HasSubstr("expected the end of the value"));
  EXPECT_THAT(error_with("speed", ""), HasSubstr("expected an expression"));
  EXPECT_THAT(error_with("N", "twice"), HasSubstr("circular"));
}

TEST(PrismModel, EveryTruncationIsReadOrRefusedWithAPlace) {
  const std::string text = with_system("(A {a<-c} |[b]| B) / {b} || C") + R"(
    const double r = func(min, 1.5e0, 2); global g : [0..2]; formula f = g=0 ? 1 : -g;
    init g=1 endinit label "l" = !(f>0); rewards "w" [a] g<2 : r; endrewards)";
  EXPECT_EQ(error_in(text), "no error");
  for (std::size_t length = 0; length < text.size(); ++length) {
    EXPECT_THAT(error_in(text.substr(0, length)),
                testing::AnyOf("no error", testing::StartsWith("model:")));
  }
}

}  // namespace
}  // namespace zerovar::detail
