#include "support/jani.hpp"

#include "reading.hpp"

namespace zerovar::detail {
namespace {

using jani_text::Automata;
using jani_text::automaton;
using jani_text::edge;
using jani_text::integer;
using jani_text::op;
using jani_text::set;
using jani_text::transient;

std::map<State, double> jumps_of(const Automata& model, const State& state) {
  return jumps_from(problem_of(model.text(), "S=? [ true ]").chain, state);
}

ProblemData own_property(Automata model, const std::string& property) {
  model.property = property;
  return data_of(read_text(model.text()).queries.at(0));
}

TEST(Jani, VectorsJoinActionsOfAnyNameAndBlockTheRest) {
  const Automata model{
      .automata =
          automaton("A", edge("'action': 'a', 'rate': {'exp': 2},", set("x", "1")) + "," +
                             edge("'action': 'b', 'rate': {'exp': 9},", set("x", "2"))) +
          "," +
          automaton("B", edge("'action': 'b', 'rate': {'exp': 3},", set("y", op("'x'", "+", "5"))) +
                             "," + edge("'rate': {'exp': 1},", set("y", "7"))),
      .elements = "{'automaton': 'A'}, {'automaton': 'B'}",
      .syncs = "{'synchronise': ['a', 'b'], 'result': 'a'}, {'synchronise': ['a', null]}"};
  EXPECT_THAT(jumps_of(model, {0, 0}),
              ElementsAre(jump_to({0, 7}, 1), jump_to({1, 0}, 2), jump_to({1, 5}, 6)));
}

TEST(Jani, AnInputEnabledAutomatonLetsTheOthersMove) {
  const std::string listener =
      edge("'action': 'a', 'guard': {'exp': " + op("'y'", "=", "0") + "},", set("y", "1"));
  const Automata model{
      .automata = automaton("A", edge("'action': 'a', 'rate': {'exp': 2},", set("x", "1"))) + "," +
                  automaton("B", listener),
      .elements = "{'automaton': 'A'}, {'automaton': 'B', 'input-enable': ['a']}",
      .syncs = "{'synchronise': ['a', 'a']}"};
  EXPECT_THAT(jumps_of(model, {0, 0}), ElementsAre(jump_to({1, 1}, 2)));
  EXPECT_THAT(jumps_of(model, {0, 4}), ElementsAre(jump_to({1, 4}, 2)));
}

TEST(Jani, EachCopyOfAnAutomatonHasItsOwnVariablesAndLocation) {
  const Automata model{.type = "dtmc",
                       .variables = "",
                       .automata = "{'name': 'A', 'variables': [" + integer("n") +
                                   R"(], 'locations': [{'name': 'end'}, {'name': 'l'}],
        'initial-locations': ['l'], 'edges': [{'location': 'l', 'destinations': [
          {'location': 'end', 'probability': {'exp': 0.25}},
          {'location': 'l', 'probability': {'exp': 0.75}, 'assignments': [)" +
                                   set("n", "3") + "]}]}]}",
                       .elements = "{'automaton': 'A'}, {'automaton': 'A'}"};
  std::vector<std::string> names;
  for (const Model::Variable& variable : read_text(model.text()).variables)
    names.push_back(variable.name + "=" + variable.start);
  EXPECT_THAT(names, ElementsAre("A_location=1", "A_n=0", "A_location_2=1", "A_n_2=0"));
  EXPECT_THAT(jumps_of(model, {0, 0, 1, 0}),
              ElementsAre(jump_to({0, 0, 0, 0}, 0.25), jump_to({0, 0, 1, 3}, 0.75)));
}

TEST(Jani, AssignmentsOfOneIndexAreMadeAtOnce) {
  const auto after = [](const std::string& assignments) {
    return jumps_of({.variables = integer("x") + "," + integer("y") + "," + transient("r"),
                     .automata = automaton("A", edge("'rate': {'exp': 1},", assignments))},
                    {1, 2})
        .begin()
        ->first;
  };
  EXPECT_THAT(after(set("x", "'y'") + "," + set("y", "'x'")), ElementsAre(2, 1));
  EXPECT_THAT(after(set("x", "'y'", 1) + "," + set("y", "'x'")), ElementsAre(1, 1));
  EXPECT_THAT(after(set("r", "8", -1) + "," + set("y", "'r'")), ElementsAre(1, 8));
  EXPECT_THAT(error_from([&] { after(set("x", op("'x'", "/", "2"))); }),
              HasSubstr("it may be a fraction"));
}

TEST(Jani, FunctionsTakeArgumentsThatHideVariables) {
  const Automata model{
      .fields =
          "'functions': [{'name': 'x', 'type': 'int', 'parameters': [], 'body': " +
          op("'x'", "*", "10") +
          "}, {'name': 'f', 'type': 'int', 'parameters': [{'name': 'x', 'type': 'int'}], 'body': " +
          op("'x'", "+", "{'op': 'call', 'function': 'x', 'args': []}") + "}],",
      .automata = automaton(
          "A",
          edge("'rate': {'exp': {'op': 'call', 'function': 'f', 'args': ['y']}},", set("y", "0")))};
  EXPECT_THAT(jumps_of(model, {3, 4}), ElementsAre(jump_to({3, 0}, 34)));
}

TEST(Jani, TheStartMayComeFromARestriction) {
  const Automata model{
      .fields = "'restrict-initial': {'exp': " + op("'y'", "=", op("'x'", "+", "2")) + "},",
      .variables = integer("x") +
                   ", {'name': 'y', 'type': {'kind': 'bounded', 'base': 'int', 'lower-bound': 0, "
                   "'upper-bound': 5}}"};
  EXPECT_THAT(start_state(chain_of(model.text())), ElementsAre(0, 2));
}

/// At the rate 2, x rises by one and r is set to 5. In a state, r is x.
Automata with_rewards() {
  Automata model{
      .variables = integer("x") + "," + transient("r"),
      .automata = automaton(
          "A", edge("'rate': {'exp': 2},", set("x", op("'x'", "+", "1")) + "," + set("r", "5")))};
  model.automata = replaced(model.automata, "{'name': 'l'}",
                            "{'name': 'l', 'transient-values': [{'ref': 'r', 'value': 'x'}]}");
  return model;
}

TEST(JaniProperty, AccumulatesRewardsInEachWay) {
  const auto running = [](const std::string& reward, const std::string& ways) {
    const std::string property =
        "{'op': 'Emin', 'time-instant': 1, 'exp': " + reward + ", 'accumulate': [" + ways + "]}";
    return evaluate(own_property(with_rewards(), property).total()->phases.at(0).running, State{3});
  };
  EXPECT_EQ(running("'r'", "'time'"), 3);
  EXPECT_EQ(running("'r'", "'steps'"), 10);
  EXPECT_EQ(running("'r'", "'exit'"), 6);
  EXPECT_EQ(running("'r'", "'steps', 'time'"), 13);
  EXPECT_EQ(running(op("'r'", "*", "'x'"), "'steps'"), 40);
  const ProblemData average = own_property(with_rewards(), "{'op': 'Smax', 'exp': 'r'}");
  EXPECT_EQ(evaluate(std::get<LongRun>(average.question.measure).running, State{3}), 13);
  EXPECT_EQ(evaluate(averaged(with_rewards().text(), "R{\"r\"}=? [ S ]"), State{3}), 13);
  EXPECT_EQ(evaluate(own_property(with_rewards(), "{'op': 'Emax', 'exp': 'r', 'time-instant': 1}")
                         .total()
                         ->terminal,
                     State{3}),
            3);
}

TEST(JaniProperty, HasBoundsOnTimeAndOnTheAnswer) {
  const std::string path = "{'op': 'U', 'left': true, 'right': " + op("'x'", "≥", "2") +
                           ", 'time-bounds': {'lower': 1, 'upper': 4, 'upper-exclusive': true}}";
  const ProblemData problem =
      own_property({}, "{'op': 'filter', 'fun': '∀', 'states': {'op': 'initial'}, 'values': " +
                           op("0.5", "<", "{'op': 'Pmin', 'exp': " + path + "}") + "}");
  EXPECT_EQ(problem.question.text, "P>0.5 [ true U[1,4) x >= 2 ]");
  EXPECT_EQ(problem.question.bound.value().relation, Relation::greater);
  EXPECT_EQ(problem.total()->phases.at(1).length, 3);
}

TEST(JaniProperty, GivesWayToAQuestionThatIsAskedByFlags) {
  const Automata model{.property = "{'op': 'Smin', 'exp': 'x'}"};
  const Model read =
      read_text(model.text(), "", {.question = {{"horizon", "2"}, {"terminal", "x"}}});
  ASSERT_EQ(read.queries.size(), 1);
  EXPECT_EQ(data_of(read.queries[0]).total()->phases.at(0).length, 2);
}

TEST(JaniProperty, IsRefusedByNameAndSparesTheModel) {
  const auto chance = [](const std::string& fields) {
    return "{'op': 'Pmax', 'exp': {'op': 'F', " + fields + "}}";
  };
  for (const auto& [property, message] : std::vector<BadInput>{
           {chance("'exp': true, 'reward-bounds': [{}]"), "bounds on rewards"},
           {chance("'exp': true, 'step-bounds': {'upper': 1}"), "counts of steps"},
           {chance("'exp': true, 'time-bound': {'upper': 1}"), "did you mean 'time-bounds'"},
           {chance("'exp': " + op(chance("'exp': true"), "<", "1")), "nested properties"},
           {"{'op': 'filter', 'fun': 'max', 'states': true, 'values': 1}",
            "other states than the initial one"},
           {"{'op': 'Emin', 'exp': 'x', 'reach': true}", "accumulates nothing"},
           {"'x'", "a property must be"}}) {
    EXPECT_THAT(read_text(Automata{.property = property}.text()).queries.at(0).refusal,
                HasSubstr(message));
  }
}

TEST(Jani, RefusesByNameWhatIsNotSupported) {
  const std::string usual = Automata{}.text();
  const std::string writer = edge("'action': 'a', 'rate': {'exp': 1},", set("x", "1"));
  const auto together = [&](const std::string& other) {
    return Automata{
        .automata = automaton("A", writer) + "," + automaton("B", edge("'action': 'a',", other)),
        .elements = "{'automaton': 'A'}, {'automaton': 'B'}",
        .syncs = "{'synchronise': ['a', 'a']}"}
        .text();
  };
  for (const auto& [text, message] : std::vector<BadInput>{
           {Automata{.type = "mdp"}.text(), "model:1:42: the model type 'mdp' is not supported"},
           {Automata{.type = "dtmc"}.text(), "an edge of a dtmc cannot have a rate"},
           {Automata{.fields = "'features': ['arrays'],"}.text(),
            "the feature 'arrays' is not supported"},
           {Automata{.fields = "'name': 'n',"}.text(), "the key 'name' is declared twice"},
           {Automata{.variables = "{'name': 'x', 'type': 'clock'}"}.text(),
            "the type 'clock' is not supported"},
           {Automata{.variables = "{'name': 'x', 'type': 'real'}"}.text(),
            "real variables are not supported"},
           {Automata{.variables = integer("x") + ", {'name': 'y', 'type': 'bool'}"}.text(),
            "several initial states"},
           {Automata{.syncs = "{'synchronise': ['a', 'b']}"}.text(),
            "an entry for each of the 1 elements"},
           {Automata{.syncs = "{'synchronise': ['c']}"}.text(), "unknown action 'c'"},
           {together(set("x", "2")), "may both assign 'x'"},
           {together(set("y", "'x'", 1)), "passing a value between automata"},
           {replaced(usual, R"("rate": {"exp": 2},)", ""), "needs a 'rate'"},
           {replaced(usual, R"("rate")", R"("rat")"), "unknown key 'rat' (did you mean 'rate'?)"},
           {replaced(usual, R"("+")", R"("nondet")"), "the operator 'nondet' is not supported"},
           {replaced(usual, R"("assignments")", R"("probability": {"exp": 0.5}, "assignments")"),
            "do not sum to 1"},
           {replaced(usual, R"(["l"])", R"(["l", "l"])"), "just one initial location"},
           {replaced(usual, "\n\"variables\"", "\nvariables"), "model:3:1: this is not valid JSON"},
           {R"({"results": []})", "no JANI model"}}) {
    EXPECT_THAT(error_in(text), HasSubstr(message));
  }
}

}  // namespace
}  // namespace zerovar::detail
