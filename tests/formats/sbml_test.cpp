#include "support/sbml.hpp"

#include <cmath>
#include <numbers>

#include "chain/resets.hpp"
#include "reading.hpp"

namespace zerovar::detail {
namespace {

using sbml_text::event;
using sbml_text::Network;
using sbml_text::parameter;
using sbml_text::reaction;
using sbml_text::rule;
using sbml_text::species;

ProblemData up_to(const Network& network, double horizon, const ReadOptions& options = {}) {
  return problem_of(network.text(), fmt::format("P=? [ F<={} false ]", horizon), options);
}

std::map<State, double> jumps_in(const Network& network, const State& state) {
  return jumps_from(up_to(network, 1).chain, state);
}

double reward_in(const Network& network, const std::string& name, const State& state) {
  return evaluate(problem_of(network.text(), "R{\"" + name + "\"}=? [ I=1 ]").total()->terminal,
                  state);
}

/// X counts up at the rate 1, and Y stays as it is unless an event sets it.
Network counting_with(const std::string& events, const std::string& parameters = "") {
  return {.species = species("X", 0) + species("Y", 0),
          .parameters = parameters,
          .reactions = reaction("count", "-> X", "1") + reaction("never", "-> Y", "0"),
          .events = events};
}

TEST(Sbml, TakesKineticLawsLiterally) {
  const Network network{.species = species("A", 5) + species("B", 1),
                        .parameters = parameter("k", 0.5),
                        .reactions = reaction("pair", "2 A -> B", "(times k A A)") +
                                     reaction("grow", "A B -> 3 A B", "(times 3 B)")};
  EXPECT_THAT(jumps_in(network, {5, 1}), ElementsAre(jump_to({3, 2}, 12.5), jump_to({7, 1}, 3)));
  const Model model = read_text(network.text());
  EXPECT_EQ(model.type, "ctmc");
  EXPECT_EQ(model.variables.at(0).range, "[0..inf]");
  EXPECT_THAT(model.rewards, ElementsAre("A", "B"));
  EXPECT_THAT(error_from([&] { jumps_in(network, {1, 0}); }),
              HasSubstr("the count 'A' is driven below zero, to -1, in state (A=1, B=0)"));
}

TEST(Sbml, ALocalParameterHidesAGlobalOneAndBothCanBeSet) {
  const Network network{
      .species = species("X", 0),
      .parameters = parameter("k", 2),
      .reactions = reaction("one", "-> X", "k", R"(<localParameter id="k" value="7"/>)") +
                   reaction("two", "-> 2 X", "k")};
  EXPECT_THAT(jumps_in(network, {0}), ElementsAre(jump_to({1}, 7), jump_to({2}, 2)));
  EXPECT_THAT(
      jumps_from(up_to(network, 1, {.constants = {{"k", "3"}, {"one.k", "1/2"}}}).chain, {0}),
      ElementsAre(jump_to({1}, 0.5), jump_to({2}, 3)));
}

TEST(Sbml, ALawReadsConcentrationsAndAQuestionAmounts) {
  const Network network{.volume = 10,
                        .species = species("X", 0.3, "concentration") +
                                   species("Food", 0.25, "concentration boundary") +
                                   species("Total", 0, "concentration"),
                        .rules = rule("Total", "(plus X Food)"),
                        .reactions = reaction("eat", "Food X -> 2 X", "(times cell X Food)")};
  EXPECT_THAT(start_state(*up_to(network, 1).chain), ElementsAre(3));
  EXPECT_THAT(jumps_in(network, {4}), ElementsAre(jump_to({5}, 1)));
  EXPECT_EQ(reward_in(network, "X", {4}), 4);
  EXPECT_EQ(reward_in(network, "Food", {4}), 2.5);
  EXPECT_DOUBLE_EQ(reward_in(network, "Total", {4}), 6.5);
}

TEST(Sbml, InitialAssignmentsReadTheStartInAnyOrder) {
  const auto initially = [](const std::string& target, const std::string& value) {
    return "<initialAssignment symbol=\"" + target + "\">" + sbml_text::mathml(value) +
           "</initialAssignment>";
  };
  const Network network{
      .functions = sbml_text::function("twice", "(lambda (bvar X) (plus X X))") +
                   sbml_text::function("four", "(lambda (bvar a) (@twice (@twice a)))"),
      .species = species("X", 0),
      .parameters = parameter("k", 0) + parameter("n", 3) + parameter("next", 0, false),
      .initial_assignments = initially("k", "next") + initially("X", "(@four n)"),
      .rules = rule("next", "(plus X 1)"),
      .reactions = reaction("r", "-> X", "(times k next)")};
  EXPECT_THAT(start_state(*up_to(network, 1).chain), ElementsAre(12));
  EXPECT_THAT(jumps_in(network, {1}), ElementsAre(jump_to({2}, 26)));
}

TEST(Sbml, KnowsTheFunctionsOfMathml) {
  for (const auto& [math, value] : std::map<std::string, double>{
           {"(plus)", 0},
           {"(times)", 1},
           {"(minus X)", -3},
           {"(plus X 1 2 (times X 2 2))", 18},
           {"(power X -1)", 1.0 / 3},
           {"(root X)", std::numbers::sqrt3},
           {"(root (degree 3) (times 9 X))", 3},
           {"(log (times X X))", std::log10(9)},
           {"(log (logbase 9) X)", 0.5},
           {"(floor (log (plus X 997)))", 3},
           {"(floor (root (degree 3) (plus X 61)))", 4},
           {"(root (degree 3) (minus X 11))", -2},
           {"(arcsinh (times X -1e8))", std::asinh(-3e8)},
           {"(ln X)", std::log(3)},
           {"(factorial X)", 6},
           {"(quotient -7 X)", -2},
           {"(rem -7 X)", -1},
           {"(max 1 X 2)", 3},
           {"(abs (minus 1 X))", 2},
           {"(ceiling (divide X 2))", 2},
           {"(tan X)", std::tan(3)},
           {"(sech X)", 1 / std::cosh(3)},
           {"(coth X)", 1 / std::tanh(3)},
           {"(arccoth X)", std::atanh(1.0 / 3)},
           {"(arcsinh X)", std::asinh(3)},
           {"(arccosh X)", std::acosh(3)},
           {"(csch X)", 1 / std::sinh(3)},
           {"(piecewise (piece 1 (lt X 3)) (piece 2 (lt 2 X 4)) (otherwise 5))", 2},
           {"(piecewise (piece 1 (xor (gt X 0) (gt X 1) (gt X 2))) (otherwise 0))", 1},
           {"(piecewise (piece 1 (implies (gt X 0) (lt 0 X 2))) (otherwise 0))", 0}}) {
    const Network network{.species = species("X", 3),
                          .parameters = parameter("y", 0, false),
                          .rules = rule("y", math),
                          .reactions = reaction("r", "-> X", "1")};
    EXPECT_NEAR(reward_in(network, "y", {3}), value, 1e-13) << math;
  }
}

TEST(Sbml, ReadsENotationAsTheDecimalThatItSpells) {
  const Network network = counting_with(event("(geq time 7)", {{"Y", "1"}}));
  const std::string text =
      replaced(network.text(), "<cn>7</cn>", R"(<cn type="e-notation">3<sep/>-1</cn>)");
  EXPECT_EQ(problem_of(text, "R=? [ I=1 ]").chain->resets.at(0).time, 0.3);
}

TEST(Sbml, ReadsLevelTwoWithItsDefaults) {
  const std::string text =
      R"(<?xml version="1.0" encoding="ISO-8859-1"?>
    <sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
    <listOfCompartments><compartment id="c" size="4"/></listOfCompartments>
    <listOfSpecies><species id="X" compartment="c" initialAmount="8"/></listOfSpecies>
    <listOfReactions><reaction id="r"><listOfReactants><speciesReference species="X"/></listOfReactants>
    <listOfProducts><speciesReference species="X"><stoichiometryMath>)" +
      sbml_text::mathml("(plus 1 2)") +
      "</stoichiometryMath></speciesReference></listOfProducts><kineticLaw>" +
      sbml_text::mathml("(times k X)") +
      R"(<listOfParameters><parameter id="k" value="3"/></listOfParameters></kineticLaw></reaction></listOfReactions></model></sbml>)";
  EXPECT_THAT(jumps_from(problem_of(text, "S=? [ true ]").chain, {8}),
              ElementsAre(jump_to({10}, 6)));
}

TEST(Sbml, AConversionFactorScalesTheStoichiometry) {
  const Network network{.species = species("X", 0),
                        .parameters = parameter("f", 4),
                        .reactions = reaction("r", "-> 0.5 X", "1")};
  const std::string text = replaced(network.text(), "<model>", R"(<model conversionFactor="f">)");
  EXPECT_THAT(jumps_from(problem_of(text, "S=? [ true ]").chain, {0}),
              ElementsAre(jump_to({2}, 1)));
}

TEST(Sbml, SplitsANetRateWhereThatIsPlain) {
  const auto jumps_by = [](const std::string& sides, const std::string& law) {
    return jumps_in({.species = species("A", 0) + species("B", 0),
                     .reactions = reaction("r", sides, law) + reaction("never", "A -> B", "0")},
                    {4, 3});
  };
  EXPECT_THAT(jumps_by("A <-> B", "(times 2 (minus (times 5 A) B))"),
              ElementsAre(jump_to({3, 4}, 40), jump_to({5, 2}, 6)));
  EXPECT_THAT(jumps_by("A <-> B", "(divide (plus (times -1 B) A) (plus 1 A B))"),
              ElementsAre(jump_to({3, 4}, 0.5), jump_to({5, 2}, 0.375)));
  EXPECT_THAT(jumps_by("2 A <-> B", "(minus (times A (minus A 1)) B)"),
              ElementsAre(jump_to({2, 4}, 12), jump_to({6, 2}, 3)));
  EXPECT_THAT(jumps_by("<-> B", "(minus 7 B)"),
              ElementsAre(jump_to({4, 2}, 3), jump_to({4, 4}, 7)));
  // Level 2 calls a reaction reversible unless it is told otherwise.
  EXPECT_THAT(jumps_by("2 A <->", "(times A (minus A 1))"), ElementsAre(jump_to({2, 3}, 12)));
  for (const char* law :
       {"(power (minus A B) 3)", "(minus A 2)", "(minus B A)", "(times A (minus 1 (divide B A)))"})
    EXPECT_THAT(error_from([&] { jumps_by("A <-> B", law); }), HasSubstr("'r' is reversible"))
        << law;
}

TEST(Sbml, SplitsANetRateThatIsSwitchedOnLater) {
  const Network network{.species = species("X", 0),
                        .parameters = parameter("on", 0, false),
                        .reactions = reaction("flow", "<-> X", "(times on (minus 10 X))"),
                        .events = event("(geq time 1)", {{"on", "1"}})};
  EXPECT_THAT(jumps_in(network, {12, 1}), ElementsAre(jump_to({11, 1}, 12), jump_to({13, 1}, 10)));
}

TEST(Sbml, NoDirectionOfANetRateFiresOnTooFewMolecules) {
  Network network{.species = species("A", 5),
                  .reactions = reaction("merge", "2 A <-> A", "(times A (minus A 1))")};
  EXPECT_THAT(jumps_in(network, {3}), ElementsAre(jump_to({2}, 6)));
  network.reactions = reaction("split", "A <-> 2 A", "(times A (minus 4 A))");
  EXPECT_THAT(error_from([&] { up_to(network, 1); }), HasSubstr("is reversible"));
}

TEST(SbmlEvents, OfEqualPriorityAreRefusedOnlyIfTheirOrderCanMatter) {
  const sbml_text::EventOptions low{.priority = "1"};
  const std::string apart =
      event("(geq time 1)", {{"Y", "1"}}, low) + event("(geq time 2)", {{"Y", "2"}}, low);
  EXPECT_EQ(up_to(counting_with(apart), 3).total()->phases.size(), 3);
  const std::string through_a_third = event("(geq X 2)", {{"p", "1"}}, low) +
                                      event("(geq X 2)", {{"Y", "1"}}, low) +
                                      event("(eq p 1)", {{"Y", "2"}}, {.priority = "2"});
  EXPECT_THAT(
      error_from([&] { up_to(counting_with(through_a_third, parameter("p", 0, false)), 1); }),
      HasSubstr("same priority"));
}

TEST(SbmlEvents, FireOnlyAsTheirTriggerTurnsTrue) {
  const Network network = counting_with(event("(gt X 2)", {{"Y", "(plus Y X)"}}));
  EXPECT_THAT(jumps_in(network, {1, 0}), ElementsAre(jump_to({2, 0}, 1)));
  EXPECT_THAT(jumps_in(network, {2, 10}), ElementsAre(jump_to({3, 13}, 1)));
  EXPECT_THAT(jumps_in(network, {3, 0}), ElementsAre(jump_to({4, 0}, 1)));
}

TEST(SbmlEvents, FireAtTheStartUnlessTheTriggerHeldBefore) {
  const auto start_with = [](const std::string& events) {
    return start_state(*up_to(counting_with(events), 1).chain);
  };
  EXPECT_THAT(start_with(event("(lt X 1)", {{"Y", "5"}})), ElementsAre(0, 5));
  EXPECT_THAT(start_with(event("(lt X 1)", {{"Y", "5"}}, {.held_before_start = true})),
              ElementsAre(0, 0));
  EXPECT_THAT(start_with(event("(gt time 0)", {{"Y", "5"}}, {.held_before_start = true})),
              ElementsAre(0, 5));
}

TEST(SbmlEvents, TriggerOneAnother) {
  const Network network = counting_with(event("(gt Y 0)", {{"X", "0"}, {"Y", "(times 2 Y)"}}) +
                                        event("(gt X 2)", {{"Y", "X"}}));
  EXPECT_THAT(jumps_in(network, {2, 0}), ElementsAre(jump_to({0, 6}, 1)));
  const Network endless =
      counting_with(event("(gt X 2)", {{"X", "1"}}) + event("(eq X 1)", {{"X", "3"}}));
  EXPECT_THAT(error_from([&] { jumps_in(endless, {2, 0}); }), HasSubstr("trigger one another"));
}

TEST(SbmlEvents, FollowPriorityPersistenceAndTheTimeOfTheirValues) {
  const std::string first = event("(gt X 2)", {{"X", "0"}, {"Y", "10"}}, {.priority = "2"});
  const auto after_both = [&](const sbml_text::EventOptions& options) {
    return jumps_in(counting_with(event("(gt X 2)", {{"Y", "(plus Y 1)"}}, options) + first),
                    {2, 0})
        .begin()
        ->first;
  };
  EXPECT_THAT(after_both({.priority = "1"}), ElementsAre(0, 1));
  EXPECT_THAT(after_both({.priority = "1", .uses_values_at_trigger = false}), ElementsAre(0, 11));
  EXPECT_THAT(after_both({.priority = "1", .is_persistent = false}), ElementsAre(0, 10));
  EXPECT_THAT(after_both({.priority = "3"}), ElementsAre(0, 10));
  EXPECT_THAT(error_from([&] { after_both({.priority = "2"}); }), HasSubstr("a random order"));
}

TEST(SbmlEvents, SetAParameterToItsLevels) {
  Network network = counting_with(event("(gt X 0)", {{"k", "0.25"}}), parameter("k", 1.5, false));
  network.reactions += reaction("more", "-> 2 Y", "k");
  EXPECT_THAT(jumps_in(network, {0, 0, 1}),
              ElementsAre(jump_to({0, 2, 1}, 1.5), jump_to({1, 0, 0}, 1)));
  EXPECT_EQ(reward_in(network, "k", {1, 0, 0}), 0.25);
}

TEST(SbmlEvents, AtSetTimesCutAQuestionIntoPhases) {
  const Network network =
      counting_with(event("(geq (minus time 1) 1)", {{"X", "7"}}) +
                    event("(and (lt 5 (times 2 time)) (lt time 4))", {{"Y", "X"}}));
  const auto lengths = [&](double horizon) {
    const ProblemData problem = up_to(network, horizon);
    std::vector<double> all;
    for (const Phase& phase : problem.total()->phases) all.push_back(phase.length);
    return all;
  };
  EXPECT_THAT(lengths(1), ElementsAre(1));
  EXPECT_THAT(lengths(10), ElementsAre(2, 0.5, 7.5));
  const auto at_end = [&](double horizon) {
    const ProblemData problem = up_to(network, horizon);
    return after_resets(*problem.chain, problem.total()->phases.back(), {1, 0});
  };
  EXPECT_THAT(at_end(2), ElementsAre(7, 0));
  EXPECT_THAT(at_end(2.5), ElementsAre(1, 0));
  for (const char* property : {"S=? [ X=0 ]", "P=? [ X Y=0 ]"})
    EXPECT_THAT(error_from([&] { problem_of(network.text(), property); }),
                HasSubstr("changes at set times"));
}

TEST(Sbml, RefusesByNameWhatIsNoJumpProcess) {
  const Network usual = counting_with("", parameter("k", 0.5, false));
  const auto with = [&](std::string Network::* part, const std::string& more) {
    Network network = usual;
    network.*part += more;
    return network.text();
  };
  const auto with_law = [&](const std::string& law) {
    return with(&Network::reactions, reaction("r", "-> X", law));
  };
  const std::string delay =
      R"(<apply><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/delay">d</csymbol><ci>X</ci><cn>1</cn></apply>)";
  for (
      const auto& [text, message] : std::vector<BadInput>{
          {with(&Network::rules, rule("k", "1", "rate")), "model:12:1: rate rules have no meaning"},
          {with(&Network::rules, "<algebraicRule>" + sbml_text::mathml("k") + "</algebraicRule>"),
           "algebraic rules"},
          {with(&Network::rules, rule("X", "1")),
           "'X' cannot be changed here, for it follows a rule"},
          {with(&Network::rules, rule("k", "(plus k 1)")), "circular definition"},
          {with(&Network::events, event("(gt X 1)", {{"Y", "1"}}, {.delay = "2"})),
           "delays are not supported"},
          {with(&Network::events, event("(gt X 1)", {{"Y", "1.5"}})),
           "'Y' must be a whole number, but it is 1.5"},
          {with(&Network::events, event("(gt X 1)", {{"k", "(times 2 k)"}})),
           "may only set it to constants"},
          {with(&Network::events, event("(gt time X)", {{"Y", "1"}})),
           "only in comparisons with constants"},
          {with(&Network::reactions, reaction("r", "-> 0.5 X", "1")),
           "stoichiometry of 'X' must be a whole number"},
          {with(&Network::reactions, reaction("r", "-> k", "1")), "'k' is not a species"},
          {with(&Network::reactions, R"(<reaction id="r" reversible="false"/>)"),
           "'r' has no kinetic law"},
          {with(&Network::functions, sbml_text::function("f", "(lambda (bvar a) (@f a))")),
           "recursive functions"},
          {with(&Network::species, species("X", 1)), "'X' is declared twice"},
          {with_law("(sin time)"), "only in comparisons with constants"},
          {with_law("(arctan X)"), "'arctan' is not supported"},
          {with_law("kk"), "unknown name 'kk' (did you mean 'k'?)"},
          {replaced(with_law("k"), "<ci>k</ci>", delay), "delays are not supported"},
          {replaced(usual.text(), R"(initialAmount="0")", R"(initialAmount="2.5")"),
           "initial amount of 'X' must be a whole number"},
          {replaced(usual.text(), R"(initialAmount="0")", R"(initialAmount="-1")"),
           "'X' starts at -1"},
          {replaced(usual.text(), R"(initialAmount="0")", ""), "'X' has no initial value"},
          {replaced(usual.text(), "initialAmount", "initialAmont"), "not valid SBML"},
          {replaced(usual.text(), "</model>", ""), "not valid XML"},
          {replaced(
               usual
                   .text(),
               " level=",
               R"( xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true" level=)"),
           "comp"},
          {R"(<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model/></sbml>)",
           "level 1 is not supported"}}) {
    EXPECT_THAT(error_in(text), HasSubstr(message));
  }
}

}  // namespace
}  // namespace zerovar::detail
