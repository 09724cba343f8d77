#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>

#include "program.hpp"

namespace zerovar::cli {
namespace {

using testing::HasSubstr;

class Sweeps : public WithFiles {
 protected:
  static Outcome losses(const char* command, const Arguments& more) {
    Arguments arguments{command, example("retries.jani"), "--property", "lost"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return zerovar(arguments);
  }
};

TEST_F(Sweeps, AnswerEachCombinationOfValues) {
  const Outcome outcome = losses("run", {"--const", "N=2:2:6,loss=0.1:0.1:0.2", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto results = nlohmann::json::parse(outcome.out).at("results");
  ASSERT_EQ(results.size(), 6);
  EXPECT_EQ(results[1].at("constants"), nlohmann::json({{"N", 2}, {"loss", 0.2}}));
  for (const auto& result : results) {
    const double exact =
        std::pow(result["constants"]["loss"].get<double>(), result["constants"]["N"].get<double>());
    EXPECT_NEAR(result["estimate"].get<double>() / exact, 1, 1e-9);
  }
}

TEST_F(Sweeps, GiveOneTableOneCsvAndOnePlot) {
  const Outcome outcome = losses(
      "run", {"--const", "N=1:3,loss=1/2", "--csv", path("s.csv"), "--report", path("s.html")});
  EXPECT_THAT(outcome.out, testing::ContainsRegex(
                               "^ +N +estimate +interval .*\n +1 +0.5.*\n +2 +0.25.*\n +3 +0.125"));
  EXPECT_THAT(read("s.csv"),
              testing::ContainsRegex(
                  "^N,name,question,estimate.*\n1,lost,.*\n2,lost,.*\n3,lost,[^\n]*\n$"));
  const std::string page = read("s.html");
  EXPECT_THAT(page, HasSubstr("Estimate against N"));
  EXPECT_EQ(page.find("<svg"), page.rfind("<svg"));
}

TEST_F(Sweeps, WorkInEachCommandThatAnswers) {
  EXPECT_THAT(losses("solve", {"--const", "N=1:2"}).out, HasSubstr("(N=2)"));
  EXPECT_THAT(losses("study", {"--const", "N=1:2", "--samples", "100"}).out, HasSubstr("(N=2)"));
  EXPECT_THAT(losses("run", {"--sweep", "N=1,5", "--json"}).out, HasSubstr("\"N\": 5"));
  EXPECT_THAT(losses("sample", {"--const", "N=1:2"}).err, HasSubstr("not for a range"));
}

TEST_F(Sweeps, NameTheValueThatIsWrongBeforeAnyWork) {
  for (const char* command : {"run", "check"}) {
    const Outcome outcome = losses(command, {"--const", "N=1:-1:-1"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("(with N=-1)"));
  }
  EXPECT_THAT(losses("run", {"--const", "N=4:2"}).err, HasSubstr("steps lead to its end"));
  EXPECT_THAT(losses("run", {"--const", "N=1:200,loss=0:0.01:1"}).err,
              HasSubstr("10000 combinations"));
  EXPECT_EQ(losses("run", {"--const", "N=true?2:3"}).status, 0);
}

}  // namespace
}  // namespace zerovar::cli
