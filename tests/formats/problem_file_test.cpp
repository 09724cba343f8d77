#include <cmath>
#include <utility>

#include "reading.hpp"

namespace zerovar::detail {
namespace {

/// Three lines.
constexpr const char* kCoin = "[model]\ntype = 'dtmc'\nmatrix = [[0.5, 0.5], [0, 1]]\n";

std::string coin_with(const std::string& rest) { return kCoin + rest; }

/// Of the file as a whole, or else of its first question.
std::string error_in_toml(const std::string& text, const ReadOptions& options = {}) {
  return error_from([&] { data_of(read_toml(text, options).queries.at(0)); });
}

void expect_toml_errors(const std::vector<BadInput>& cases) {
  for (const BadInput& bad : cases) EXPECT_THAT(error_in_toml(bad.text), HasSubstr(bad.message));
}

std::vector<std::string> questions_of(const Model& model) {
  std::vector<std::string> questions;
  questions.reserve(model.queries.size());
  for (const Query& query : model.queries) questions.push_back(query.name + "|" + query.question);
  return questions;
}

TEST(ProblemFile, ConstantsReachTheMatrixAndTheStart) {
  const std::string text = R"toml(
    [constants]
    q = "1 - p"
    p = 0.25
    last = "sqrt(4)"
    [model]
    type = "dtmc"
    matrix = [[1, 0, 0], [0, 1, 0], ["p", "q/3", "2*q/3"]]
    start = "last"
    [[question]]
    running = 1)toml";
  const ProblemData problem = data_of(read_toml(text).queries.at(0));
  EXPECT_THAT(start_state(*problem.chain), ElementsAre(2));
  EXPECT_THAT(jumps_from(problem.chain, {2}),
              ElementsAre(jump_to({0}, 0.25), jump_to({1}, 0.25), jump_to({2}, 0.5)));

  const Model changed =
      read_toml(text, {.property = "S=? [ mod(x, last)=0 ]", .constants = {{"p", "exp(0)"}}});
  EXPECT_THAT(jumps_from(data_of(changed.queries.at(0)).chain, {2}), ElementsAre(jump_to({0}, 1)));
  EXPECT_EQ(changed.variables.at(0).range, "[0..2]");
  EXPECT_THAT(error_in_toml(text, {.constants = {{"lst", "1"}}}),
              HasSubstr("did you mean 'last'?"));
}

TEST(ProblemFile, ExpressionsFollowMathematics) {
  const std::vector<std::pair<std::string, double>> cases{
      {"-x^2", -9},
      {"2^-x * 4", 0.5},
      {"10^20", 1e20},
      {"2*(x>1) + true", 3},
      {"x == 3 && (x < 0 || x != 4)", 1},
      {"x > 1 ? true : 0.5", 1},
      {"mod(x, 4/2)", 1},
      {"abs(1 - x) + sqrt(x + 1)", 4},
      {"exp(x) + log(x) + log(8, 2)", std::exp(3) + std::log(3) + 3},
      {"sin(x) - cos(x)", std::sin(3) - std::cos(3)},
  };
  for (const auto& [text, value] : cases) {
    const Model model =
        read_toml(kCoin, {.question = {{"measure", "long-run"}, {"running", text}}});
    const Expression running =
        std::get<LongRun>(data_of(model.queries.at(0)).question.measure).running;
    EXPECT_DOUBLE_EQ(evaluate(running, State{3}), value) << text;
  }
  EXPECT_THAT(error_in("dtmc const double a = exp(1); module m x : bool; endmodule"),
              HasSubstr("unknown function 'exp'"));
}

TEST(ProblemFile, ErrorsPointIntoStrings) {
  const std::string question = coin_with("[[question]]\n");
  expect_toml_errors({
      {question + "running = \"x + y\"", "p.toml:5:16: unknown name 'y'"},
      {question + "running = 'x + y'", "p.toml:5:16: unknown name 'y'"},
      {question + R"(running = "\"init\" \u002B y")", "p.toml:5:28: unknown name 'y'"},
      {question + "running = \"\"\"\nx + \\\n\n   1 +\n  y\"\"\"", "p.toml:9:3: unknown name 'y'"},
      {"question = [{ name = 'é€', running = 'x +' }]\n" + coin_with(""),
       "p.toml:1:42: expected an expression"},
      {question + "running = ''", "p.toml:5:12: expected an expression"},
      {question + "running = '2 x'", "p.toml:5:14: expected an operator"},
      {question + "running = '0 < x < 1'", "p.toml:5:18: comparisons cannot be chained"},
      {question + "running = 'x // 2'", "write floor(a/b)"},
      {question + "running = [1]",
       "'running' must be a number, or an expression in quotes, not an array"},
  });
}

TEST(ProblemFile, FaultsInTheFileAreNamed) {
  const std::string dtmc = "[model]\ntype = 'dtmc'\n";
  expect_toml_errors({
      {"", "p.toml: a problem file needs a [model]"},
      {"[modle]", "p.toml:1:2: unknown key 'modle' (did you mean 'model'?)"},
      {coin_with("colour = 1"),
       "p.toml:4:1: unknown key 'colour'; here it may be one of type, matrix"},
      {coin_with("start = 1/3"), "p.toml:4:10: not valid TOML"},
      {coin_with("start = 2"), "p.toml:4:9: 'x' starts at 2, outside its range [0..1]"},
      {coin_with("start = 0.5"), "the start value of 'x' must be an int"},
      {coin_with("start = { y = 0 }"), "p.toml:4:11: unknown variable 'y'"},
      {coin_with("[constants]\na-b = 1"), "p.toml:5:1: a constant's name"},
      {coin_with("[constants]\na = 'b'\nb = 'a'"), "circular definition"},
      {"[model]\ntype = 'queue'\nservice = 1", "a queue needs 'interarrival'"},
      {"[model]\ntype = 'difusion'\nequations = []", "did you mean 'diffusion'"},
      {"[model]\nequations = []", "needs type = \"diffusion\""},
      {"[model]\ntype = 'DTMC'", "did you mean 'dtmc'?"},
      {"[model]\nmatrix = [[1]]", "a matrix needs type"},
      {dtmc, "the model needs a 'matrix'"},
      {dtmc + "matrix = []", "the matrix has no rows"},
      {dtmc + "matrix = [1, 0]", "p.toml:3:11: this must be a row"},
      {dtmc + "matrix = [[1, 0],\n[1]]", "p.toml:4:1: this row has 1 entry, but the first has 2"},
      {dtmc + "matrix = [[1, 0]]", "must be square, but it has 1 row of 2"},
      {dtmc + "matrix = [['x']]", "may not depend on variables"},
      {dtmc + "matrix = [[1, 0],\n[1.5, -0.5]]",
       "p.toml:4:7: the probability from x=1 to x=1 is negative"},
  });
}

TEST(ProblemFile, SizeAndNestingAreLimited) {
  expect_toml_errors({
      {std::string(5'000'000, ' '), "at most 4 MB"},
      {"a = " + repeated("[", 10'000), "maximum nested value depth"},
      {"[" + repeated("'a,'.", 100'000) + "a]", "too many dots"},
      {coin_with("start = '" + repeated("(", 10'000) + "'"), "nested more than 500 deep"},
  });
}

TEST(ProblemFile, QuestionsAreChosenByNameAndChangedByFlags) {
  const std::string text = coin_with(R"(
    [[question]]
    name = "soon"
    terminal = """x
                  + 1"""
    horizon = 10
    [[question]]
    exit = 1)");
  const Model all = read_toml(text);
  EXPECT_THAT(questions_of(all), ElementsAre("soon|horizon: 10; terminal: x + 1", "|exit: 1"));
  EXPECT_EQ(position_of(data_of(all.queries[0]).question.place), "p.toml:5:5");
  EXPECT_THAT(all.queries[1].refusal, HasSubstr("p.toml:11:5: 'exit' is paid when"));

  EXPECT_THAT(questions_of(read_toml(text, {.properties = {"S=? [ x=1 ]", "soon"}})),
              ElementsAre("|S=? [ x=1 ]", "soon|horizon: 10; terminal: x + 1"));
  EXPECT_THAT(questions_of(read_toml(text, {.question = {{"horizon", "3"}}})),
              ElementsAre("soon|horizon: 3; terminal: x + 1", "|horizon: 3; exit: 1"));
  EXPECT_THAT(error_in_toml(text, {.property = "son"}),
              HasSubstr("no question is named 'son' (did you mean 'soon'?)"));
  EXPECT_THAT(error_in_toml(text + "\nhorizont = 1", {.property = "soon"}),
              HasSubstr("p.toml:12:1: unknown key 'horizont' (did you mean 'horizon'?)"));
  EXPECT_THAT(read_toml(text + "\nname = 'soon'").queries[1].refusal, HasSubstr("declared twice"));
}

TEST(ProblemFile, FaultsInFlagsAreNamed) {
  EXPECT_THAT(error_in_toml(kCoin, {.question = {{"runing", "1"}}}),
              HasSubstr("did you mean 'running'?"));
  EXPECT_THAT(error_in_toml(kCoin, {.question = {{"running", "1"}, {"running", "2"}}}),
              HasSubstr("--running is given more than once"));
  EXPECT_THAT(error_in_toml(kCoin, {.question = {{"running", "1"}, {"discount_factor", "1+y"}}}),
              HasSubstr("--discount-factor:1:3: unknown name 'y'"));
  EXPECT_THAT(error_in_toml(kCoin, {.property = "S=? [ x=1 ]", .question = {{"horizon", "1"}}}),
              HasSubstr("--horizon cannot go with a property"));
}

}  // namespace
}  // namespace zerovar::detail
