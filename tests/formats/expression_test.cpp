#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "reading.hpp"

namespace zerovar::detail {
namespace {

/// `text` is the reward of a model with the variables x and y, on line 2.
std::string model_with(const std::string& text, const std::string& definitions = "") {
  return "ctmc module m x : int; y : int; endmodule rewards true :\n" + text + "; endrewards " +
         definitions;
}

Expression expression_of(const std::string& text, const std::string& definitions = "") {
  return averaged(model_with(text, definitions), "R=? [ S ]");
}

double value_of(const std::string& text, const State& state = {0, 0}) {
  return evaluate(expression_of(text), state);
}

bool holds(const std::string& text, const State& state = {0, 0}) {
  return value_of("(" + text + ") ? 1 : 0", state) == 1;
}

std::string error_of(const std::string& text, const std::string& definitions = "") {
  return error_from([&] { expression_of(text, definitions); });
}

TEST(PrismExpression, ArithmeticFollowsPrism) {
  const std::vector<std::pair<std::string, double>> cases{
      {"1 + 2 * 3", 7},
      {"10 - 4 - 3", 3},
      {"24 / 4 / 2", 3},
      {"22 / 7", 22.0 / 7},
      {"1 / 0", kInfinity},
      {"2 * 3 ^ 2", 18},
      {"2 ^ 3 ^ 2", 512},
      {"-2 ^ 2", 4},
      {"-(2 ^ 2)", -4},
      {"2.0 ^ -1", 0.5},
      {"1 - -1", 2},
      {"1e3 + .5 + 2.5E-1", 1000.75},
      {"mod(-1, 3)", 2},
      {"mod(7, 3)", 1},
      {"round(-1.5)", -1},
      {"round(2.5)", 3},
      {"floor(-0.5)", -1},
      {"ceil(1.2)", 2},
      {"log(8, 2)", 3},
      {"pow(2, 10)", 1024},
      {"min(3, 1, 2)", 1},
      {"max(3, 4.5)", 4.5},
      {"func(max, 1, 5)", 5},
      {"2147483647 + 1", 2147483648.0},
      {"false ? 1 : false ? 2 : 3", 3},
      {"true ? false ? 1 : 2 : 3", 2},
  };
  for (const auto& [text, value] : cases) EXPECT_DOUBLE_EQ(value_of(text), value) << text;
}

TEST(PrismExpression, LogicFollowsPrism) {
  EXPECT_TRUE(holds("!x=1"));
  EXPECT_FALSE(holds("!x=1 & false"));
  EXPECT_TRUE(holds("true | false & false"));
  EXPECT_FALSE(holds("true | true <=> false"));
  EXPECT_TRUE(holds("false <=> true => true"));
  EXPECT_TRUE(holds("false => true => false"));
  EXPECT_TRUE(holds("1 < 2 = 3 < 4"));
  EXPECT_TRUE(holds("x<-1", {-2, 0}));
  EXPECT_TRUE(holds("x>y & x>=y & y<x & y<=x & x!=y", {2, 1}));
  EXPECT_FALSE(holds("x>y | x<y | x!=y", {1, 1}));
  EXPECT_FALSE(holds("x=1 => y=1", {1, 0}));
}

TEST(PrismExpression, FunctionsReadTheState) {
  EXPECT_EQ(value_of("mod(x, y)", {-7, 4}), 1);
  EXPECT_EQ(value_of("round(x / y)", {-3, 2}), -1);
  EXPECT_DOUBLE_EQ(value_of("log(x, y)", {81, 3}), 4);
  EXPECT_EQ(value_of("x ^ y", {2, 5}), 32);
  EXPECT_TRUE(std::isnan(value_of("x ^ y", {2, -1})));
  EXPECT_EQ(value_of("(x * 1.0) ^ y", {2, -1}), 0.5);
}

TEST(PrismExpression, WarnsOfAMinusBeforeAPower) {
  const auto warnings_for = [](const std::string& text) {
    std::vector<std::string> warnings;
    read_text(model_with(text), "",
              {.on_warning = [&](const std::string& warning) { warnings.push_back(warning); }});
    return warnings;
  };
  EXPECT_THAT(warnings_for("-x^2"),
              ElementsAre(HasSubstr("model:2:1: in PRISM -x^2 means (-x)^2")));
  EXPECT_THAT(warnings_for("(-x)^2 + -(x^2) - x^2 + 2.0^-x"), ElementsAre());
}

TEST(PrismExpression, FaultsNameTheirPlaceAndCause) {
  const std::vector<BadInput> cases{
      {"1 + true", "model:2:5: an operand of '+' must be a number, but this is a bool"},
      {"x & true ? 1 : 0", "2:1: an operand of '&' must be a bool, but this is an int"},
      {"x = true ? 1 : 0", "2:5: an operand of '=' must be a number"},
      {"0 < x < 3 ? 1 : 0", "2:1: an operand of '<' must be a number"},
      {"x ? 1 : 0", "the condition before '?' must be a bool"},
      {"x = 1 ? 1 : false", "2:13: an operand of '? :' must be a number"},
      {"mod(x / 2, 2)", "2:5: an operand of 'mod' must be an int, but this is a double"},
      {"mod(x, 0)", "the divisor of 'mod' must be positive"},
      {"pow(2, -1)", "an int has no negative powers"},
      {"2 ^ 53", "integer overflow"},
      {"floor(1 / 0)", "integer overflow"},
      {"floor(0 / 0)", "not a number"},
      {"9007199254740993", "integer overflow"},
      {"1e999", "outside the range of a double"},
      {"min(1)", "'min' takes two or more arguments, not 1"},
      {"log(2)", "'log' takes two arguments, not 1"},
      {"flor(x)", "unknown function 'flor' (did you mean 'floor'?)"},
      {"X", "unknown name 'X' (did you mean 'x'?)"},
      {"x == 1", "found '==' (write '=')"},
      {"(x + 1", "2:7: expected ')', found ';'"},
      {"x + ", "expected an expression"},
      {"x \xE2\x88\x92 1", "use ASCII"},
  };
  for (const auto& [text, message] : cases) EXPECT_THAT(error_of(text), HasSubstr(message));
}

TEST(PrismExpression, AFaultInABranchNotTakenDoesNotCount) {
  EXPECT_TRUE(expression_of("N > 0 ? mod(5, N) : 7", "const N = 0;").is(7));
  EXPECT_TRUE(expression_of("N > 0 & mod(5, N) = 1 ? 1 : 2", "const N = 0;").is(2));
  EXPECT_TRUE(expression_of("true ? 1 : unset", "const unset;").is(1));
}

TEST(PrismDefinitions, ComeInAnyOrder) {
  const std::string definitions = R"(
    formula f = g + half; formula g = a * x;
    const double half = a / 12; const a = b + 1; const int b = floor(r * p);
    rate r = 10; prob p = 0.5; const bool on = a = 6; const double rate = 100;)";
  EXPECT_EQ(evaluate(expression_of("on ? f + rate : 0", definitions), State{2, 0}), 112.5);
}

TEST(PrismDefinitions, AreCheckedEvenIfUnused) {
  const std::vector<BadInput> cases{
      {"formula f = g; formula g = f + 1;", "circular definition: f -> g -> f"},
      {"const a = a;", "circular definition: a -> a"},
      {"const a = 0.5;", "constant 'a' must be an int, but this is a double"},
      {"const a = x;", "constant 'a' may not depend on variables"},
      {"const a = 1; formula a = 2;", "the name 'a' is declared twice; also at model:2:"},
      {"const x = 1;", "the name 'x' is declared twice"},
      {"const speed = 1; formula f = sped;", "unknown name 'sped' (did you mean 'speed'?)"},
      {R"(label "a" = 1;)", "a label must be a bool"},
      {R"(label "a" = true; label "a" = true;)", R"(the label "a" is declared twice)"},
      {R"(label "init" = true;)", R"(model:2:21: the label "init" is built in)"},
      {"const init = 1;", "expected a constant's name, found the keyword 'init'"},
  };
  for (const auto& [text, message] : cases) EXPECT_THAT(error_of("1", text), HasSubstr(message));
}

TEST(PrismDefinitions, ADoubleStaysADouble) {
  EXPECT_THAT(error_of("mod(a, 2)", "const double a = 4;"), HasSubstr("must be an int"));
  EXPECT_THAT(error_of("a", "const double a = 0 / 0;"), HasSubstr("'a' is not a number"));
}

TEST(PrismLimits, LongRunsStayShallow) {
  const Expression total = expression_of("y" + repeated(" + x - y", 5000));
  EXPECT_LT(total.depth(), 20);
  EXPECT_EQ(evaluate(total, State{3, 1}), 10001);
  EXPECT_EQ(value_of("y" + repeated(" * x", 10001), {-1, 2}), -2);
  EXPECT_EQ(value_of("max(y" + repeated(", x", 10000) + ")", {1, 2}), 2);
  EXPECT_TRUE(holds(repeated("x=1 | ", 10000) + "y=0"));
  EXPECT_FALSE(holds(repeated("x=0 & ", 10000) + "y=1"));
}

TEST(PrismLimits, LongTablesWork) {
  std::string table;
  for (int i = 0; i < 1900; ++i) table += fmt::format("x={} ? {} : ", i, 2 * i);
  EXPECT_EQ(value_of(table + "0", {1800, 0}), 3600);
}

TEST(PrismLimits, DeepNestingIsRefused) {
  EXPECT_EQ(value_of(repeated("(", 450) + "x" + repeated("+1)", 450)), 450);
  for (const char* opening : {"(", "-", "!", "min(1,", "x=1?", "1+(", "1^-"}) {
    EXPECT_THAT(error_of(repeated(opening, 20000) + "1"), HasSubstr(" deep")) << opening;
  }
  for (const char* link : {"x/", "x^", "true=>", "x=0?1:"}) {
    EXPECT_THAT(error_of(repeated(link, 5000) + "1"), HasSubstr("2000 operations deep")) << link;
  }
}

/// f0 = `first`, and each further one is `step` with {1} for the number of the one before.
std::string line_of_formulas(const std::string& first, const std::string& step, int last) {
  std::string text;
  for (int i = last; i > 0; --i) {
    text += fmt::format(fmt::runtime("formula f{0} = " + step + ";\n"), i, i - 1);
  }
  return text + "formula f0 = " + first + ";";
}

TEST(PrismLimits, FormulasOnFormulasNeitherMultiplyNorOverflowTheStack) {
  const Expression doubled = expression_of("f200", line_of_formulas("x / 1", "f{1} + f{1}", 200));
  EXPECT_EQ(evaluate(doubled, State{1, 0}), std::ldexp(1.0, 200));
  EXPECT_TRUE(expression_of("f20000", line_of_formulas("0", "f{1} + 1", 20000)).is(20000));
  EXPECT_THAT(error_of("f3000", line_of_formulas("x", "f{1} + 1", 3000)),
              HasSubstr("2000 operations deep"));
  EXPECT_THAT(error_of("f3000", line_of_formulas("f3000", "f{1}", 3000)), HasSubstr("circular"));
}

}  // namespace
}  // namespace zerovar::detail
