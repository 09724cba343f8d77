// Each limit of docs/files.md: a file beyond it is refused, with the limit in the message.
#include "limits.hpp"

#include <functional>

#include "reading.hpp"
#include "support/jani.hpp"
#include "support/sbml.hpp"

namespace zerovar::detail {
namespace {

std::string numbered(std::size_t count, const std::function<std::string(std::size_t)>& make) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += make(i);
  return text;
}

sbml_text::Network with_law(const std::string& law) {
  return {.species = sbml_text::species("X", 1),
          .reactions = sbml_text::reaction("r", "-> X", law)};
}

jani_text::Automata with_rate(const std::string& rate) {
  return {.automata =
              jani_text::automaton("A", jani_text::edge("'rate': {'exp': " + rate + "},", ""))};
}

TEST(Limits, XmlEntitiesAreNeitherFetchedNorExpanded) {
  for (const char* declaration : {R"(<!DOCTYPE sbml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>)",
                                  R"(<!-- first --><!DOCTYPE sbml SYSTEM "absent.dtd">)"}) {
    EXPECT_THAT(error_in(declaration + with_law("1").text()), HasSubstr("entities are not read"));
  }
  EXPECT_EQ(error_in("<!-- <!DOCTYPE in a comment> -->" + with_law("1").text()), "no error");
}

TEST(Limits, OfXml) {
  const auto nested = [](std::size_t depth) {
    return with_law(repeated("(abs ", depth) + "X" + repeated(")", depth)).text();
  };
  EXPECT_EQ(error_in(nested(kDeepestNesting - 10)), "no error");
  EXPECT_THAT(error_in(nested(kDeepestNesting)), HasSubstr("nested more than 500"));
  EXPECT_EQ(error_in(with_law("(plus" + repeated(" X", kDeepestExpression - 1) + ")").text()),
            "no error");
  EXPECT_THAT(error_in(with_law("(plus" + repeated(" X", kDeepestExpression) + ")").text()),
              HasSubstr("more than 2000 operands"));
  EXPECT_THAT(error_in("<sbml" + repeated(" a=''", kMostAttributes + 1) + "/>"),
              HasSubstr("more than 200 attributes"));
  EXPECT_THAT(error_in("<sbml>" + repeated("<a/>", kMostTreeNodes)),
              HasSubstr("more than 4000000 elements"));
}

TEST(Limits, OfJsonNesting) {
  const auto nested = [](std::size_t depth) {
    return with_rate(repeated("{'op': '+', 'right': 1, 'left': ", depth) + "'x'" +
                     repeated("}", depth))
        .text();
  };
  EXPECT_EQ(error_in(nested(kDeepestExpression - 10)), "no error");
  EXPECT_THAT(error_in(nested(kDeepestExpression)), HasSubstr("nested more than 2000"));
}

TEST(SlowLimits, OfJsonValues) {
  EXPECT_THAT(error_in("{\"a\": [" + repeated("0,", kMostTreeNodes) + "0]}"),
              HasSubstr("more than 4000000 values"));
}

TEST(SlowLimits, OfFunctionsThatDoubleAtEachLevel) {
  const auto doubling = [](std::size_t levels) {
    sbml_text::Network network = with_law(fmt::format("(@f{} X)", levels));
    network.functions =
        sbml_text::function("f0", "(lambda (bvar a) a)") + numbered(levels, [](std::size_t i) {
          return sbml_text::function(
              fmt::format("f{}", i + 1),
              fmt::format("(lambda (bvar a) (plus (@f{0} a) (@f{0} a)))", i));
        });
    return network.text();
  };
  EXPECT_EQ(error_in(doubling(10)), "no error");
  EXPECT_THAT(error_in(doubling(60)), HasSubstr("expand to more than 2000000 operations"));
}

TEST(Limits, OfCallsWithinCalls) {
  sbml_text::Network network = with_law("(@f2000 X)");
  network.functions =
      sbml_text::function("f0", "(lambda (bvar a) a)") + numbered(2000, [](std::size_t i) {
        return sbml_text::function(fmt::format("f{}", i + 1),
                                   fmt::format("(lambda (bvar a) (@f{} a))", i));
      });
  EXPECT_THAT(error_in(network.text()), HasSubstr("2000 operations deep"));
}

TEST(Limits, FormulasThatDoubleAtEachLevelAreShared) {
  const std::string formulas = numbered(
      500, [](std::size_t i) { return fmt::format("formula f{0} = f{1} + f{1};\n", i + 1, i); });
  EXPECT_EQ(error_from([&] {
              problem_of("ctmc formula f0 = x;" + formulas +
                             "module m x : [0..1]; [] true -> f500 : true; endmodule",
                         "S=? [ f500>0 ]");
            }),
            "no error");
}

TEST(SlowLimits, OfEvents) {
  sbml_text::Network network = with_law("1");
  network.events = numbered(kMostSetTimes + 1, [](std::size_t i) {
    return sbml_text::event(fmt::format("(geq time {})", i + 1), {{"X", "1"}});
  });
  EXPECT_THAT(error_in(network.text()), HasSubstr("more than 1000 set times"));
  network.events = numbered(2000, [](std::size_t i) {
    return sbml_text::event(fmt::format("(eq X {})", i + 5), {{"X", "(plus X 1)"}});
  });
  EXPECT_THAT(error_in(network.text()), testing::AnyOf(HasSubstr("events expand to more than"),
                                                       HasSubstr("2000 operations deep")));
}

TEST(SlowLimits, OfVariables) {
  const std::string message = "more than 100000 variables";
  EXPECT_THAT(error_in("dtmc module m " +
                       numbered(kMostVariables + 1,
                                [](std::size_t i) { return fmt::format("x{} : bool;", i); }) +
                       " endmodule"),
              HasSubstr(message));
  EXPECT_THAT(error_in(jani_text::Automata{
                  .variables = numbered(kMostVariables,
                                        [](std::size_t i) {
                                          return jani_text::integer(fmt::format("x{}", i)) + ",";
                                        }) +
                               jani_text::integer("x")}
                           .text()),
              HasSubstr(message));
  EXPECT_THAT(error_in("<sbml>" + repeated("<species/>", kMostVariables + 1)), HasSubstr(message));
}

TEST(SlowLimits, OfCommandsAndTheirCombinations) {
  const std::string copies = numbered(
      1000, [](std::size_t i) { return fmt::format("module m{0} = m [x=x{0}] endmodule\n", i); });
  EXPECT_THAT(error_in("dtmc module m x : bool;" + repeated("[] x -> true;", 1001) + "endmodule\n" +
                       copies),
              HasSubstr("more than 1000000 commands"));

  const auto pair = [](std::size_t i) {
    return fmt::format(
        "module a{0} [s] true -> true; endmodule module b{0} [s] true -> true; endmodule\n", i);
  };
  const auto interleaved = [](std::size_t i) {
    return fmt::format("{1}(a{0} ||| b{0})", i, i > 0 ? " || " : "");
  };
  EXPECT_THAT(error_in("dtmc module v x : bool; endmodule\n" + numbered(40, pair) + "system v || " +
                       numbered(40, interleaved) + " endsystem"),
              HasSubstr("synchronises in too many ways"));

  const std::string edge = jani_text::edge("'action': 'a', 'rate': {'exp': 1},", "");
  const jani_text::Automata vectors{
      .automata = jani_text::automaton("A", repeated(edge + ",", 1000) + edge),
      .syncs = repeated("{'synchronise': ['a']},", 1000) + "{'synchronise': ['a']}"};
  EXPECT_THAT(error_in(vectors.text()), HasSubstr("more than 1000000 commands"));
  EXPECT_THAT(error_in(jani_text::Automata{
                  .automata = vectors.automata,
                  .elements = repeated("{'automaton': 'A'},", 1000) + "{'automaton': 'A'}"}
                           .text()),
              HasSubstr("copies of the automata come to more than 64 MB"));
}

TEST(Limits, OfAProblemFile) {
  EXPECT_THAT(error_from([] { read_toml(repeated("# padding\n", 500'000)); }), HasSubstr("4 MB"));
  EXPECT_THAT(error_from([] { read_toml("a = " + repeated("[", 10'000)); }), HasSubstr("nest"));
}

}  // namespace
}  // namespace zerovar::detail
