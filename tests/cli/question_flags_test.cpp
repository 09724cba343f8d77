#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "program.hpp"

namespace zerovar::cli {
namespace {

class QuestionFlags : public WithFiles {
 protected:
  /// x goes 0, 1, 0, 1, ...
  [[nodiscard]] std::string flip(const std::string& question = "") const {
    return write("flip.toml", "[model]\ntype = 'dtmc'\nmatrix = [[0, 1], [1, 0]]\n" + question);
  }

  static nlohmann::json result_of(Arguments arguments) {
    arguments.insert(arguments.begin(), {"run", "--json"});
    const Outcome outcome = zerovar(arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(outcome.out).at("results").at(0);
  }
};

TEST_F(QuestionFlags, AskAQuestionOfAnyModel) {
  const auto result = result_of({coin(), "--name", "loss", "--until", "x>0", "--exit", "-x"});
  EXPECT_EQ(result.at("name"), "loss");
  EXPECT_NEAR(result.at("estimate"), -1.75, 1e-9);
  EXPECT_NEAR(result_of({flip(), "--measure", "long-run", "--running", "x"}).at("estimate"), 0.5,
              0.01);
}

TEST_F(QuestionFlags, ReplaceTheKeysOfAProblemFileAndEachOther) {
  const std::string file = flip("[[question]]\nhorizon = 2\nterminal = '3 + x'\n");
  EXPECT_NEAR(result_of({file}).at("estimate"), 3, 1e-9);
  EXPECT_NEAR(result_of({file, "--horizon", "4", "--horizon", "1"}).at("estimate"), 4, 1e-9);
}

TEST_F(QuestionFlags, HaveTwoSpellings) {
  for (const char* flag : {"--discount-factor", "--discount_factor"}) {
    const auto result = result_of({flip(), "--horizon", "2", "--terminal", "1", flag, "3"});
    EXPECT_NEAR(result.at("estimate"), 9, 1e-9);
  }
}

TEST_F(QuestionFlags, GiveAUForEachRegion) {
  const auto result =
      result_of({coin(), "--property", "P=? [ F x=1 ]", "--method", "control", "--approximation",
                 "0.2", "--control-when", "x=0", "--approximation", "x=1", "--control_when", "x>0",
                 "--samples", "1000"});
  EXPECT_EQ(result.at("solver").at("name"), "formula");
  EXPECT_NEAR(result.at("estimate"), 0.25, 0.1);
}

TEST_F(QuestionFlags, AreChecked) {
  EXPECT_EQ(zerovar({"check", coin(), "--horizon", "1", "--transition", "x' - x"}).status, 0);
  const Outcome outcome = zerovar({"check", coin(), "--horizon", "1", "--terminal", "y"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("'y'"));
}

}  // namespace
}  // namespace zerovar::cli
