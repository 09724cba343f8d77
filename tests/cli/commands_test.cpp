#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <chrono>
#include <cmath>
#include <csignal>
#include <thread>

#include "program.hpp"

namespace zerovar::cli {
namespace {

using Json = nlohmann::json;
using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

constexpr const char* kHeads = "P=? [ F x=1 ]";
constexpr const char* kSecondQueueFirst = "P=? [ q1+q2<6 U q2>=3 ]";
constexpr const char* kEndless = "P=? [ F x<0 ]";
constexpr const char* kNested = "P=? [ F P>0.5 [ F x=1 ] ]";

/// The results of `zerovar run ARGUMENTS --json`.
Json run(Arguments arguments, int expected_status = 0) {
  arguments.insert(arguments.begin(), {"run", "--json"});
  const Outcome outcome = zerovar(arguments);
  EXPECT_EQ(outcome.status, expected_status) << outcome.err << outcome.out;
  return Json::parse(outcome.out).at("results");
}

/// Within twice the interval's reach, which a sound run misses once in ten thousand seeds.
void expect_near(const Json& result, double truth) {
  const double low = result.at("interval").at(0);
  const double high = result.at("interval").at(1);
  EXPECT_NEAR(result.at("estimate"), truth, high - low + 1e-12 * truth) << result;
}

using RunCommand = WithFiles;

TEST_F(RunCommand, SolvesASmallChainOutright) {
  const Json result = run({coin(), "--property", kHeads}).at(0);
  expect_near(result, 0.25);
  EXPECT_EQ(result.at("question"), kHeads);
  EXPECT_EQ(result.at("status"), "converged");
  EXPECT_EQ(result.at("method"), "numerical");
  EXPECT_EQ(result.at("samples"), 0);
  EXPECT_EQ(result.at("std_error"), 0);
}

TEST_F(RunCommand, PassesItsFlagsOn) {
  const Json result = run({coin(), "--property", kHeads, "--method", "plain", "--samples", "1e4",
                           "--confidence", "0.99", "--seed", "3", "--seed", "18446744073709551615"})
                          .at(0);
  expect_near(result, 0.25);
  EXPECT_EQ(result.at("method"), "plain");
  EXPECT_EQ(result.at("solver"), nullptr);
  EXPECT_EQ(result.at("samples"), 10'000);
  EXPECT_EQ(result.at("confidence"), 0.99);
  EXPECT_EQ(result.at("seed").dump(), "18446744073709551615");
}

TEST_F(RunCommand, ReachesThePrecisionAsked) {
  for (const auto& [flag, error] : {std::pair{"--abs-error", "0.001"}, {"--rel-error", "0.004"}}) {
    const Json result = run({coin(), "--property", kHeads, "--method", "plain", flag, error}).at(0);
    const Json& interval = result.at("interval");
    EXPECT_LT(interval.at(1).get<double>() - interval.at(0).get<double>(), 0.0021) << flag;
  }
}

TEST_F(RunCommand, UsesAForcedMethodAndResolution) {
  for (const char* method : {"control", "importance"}) {
    const Json result = run({example("tandem.prism"), "--property", kSecondQueueFirst, "--method",
                             method, "--solver", "truncation", "--resolution", "8"})
                            .at(0);
    EXPECT_EQ(result.at("method"), method);
    EXPECT_EQ(result.at("solver").at("name"), "truncation");
    EXPECT_LE(result.at("solver").at("resolution"), 8);
  }
}

TEST_F(RunCommand, LeavesTheWordsAfterAPropertyAlone) {
  const std::string file = write("coin.props", R"("a": P=? [ F x=1 ]; "b": P=? [ F x=2 ];)");
  const Json results =
      run({"--property", "b", "--property", "P=? [ F max(x, 1) = min(x, 1) ]", coin(), file});
  ASSERT_EQ(results.size(), 2);
  EXPECT_EQ(results[0].at("name"), "b");
  expect_near(results[0], 0.75);
  expect_near(results[1], 0.25);
}

TEST_F(RunCommand, SetsConstants) {
  const std::string model = write("open.prism", R"(dtmc
    const double a; const double b; const double c;
    module m x : [0..2]; [] x=0 -> a*b*c : (x'=1) + 1-a*b*c : (x'=2); endmodule)");
  const Json results =
      run({"--const", "a=max(0.1,0.5), b = 1/4", "--const", "c=0.8", model, "--property", kHeads});
  expect_near(results.at(0), 0.1);
}

TEST_F(RunCommand, GivesAVerdictOnlyOnABound) {
  const Json results = run({coin(), "--property", "P>0.2 [ F x=1 ]", "--property",
                            "P>0.3 [ F x=1 ]", "--property", kHeads});
  EXPECT_EQ(results.at(0).at("verdict"), "true");
  EXPECT_EQ(results.at(1).at("verdict"), "false");
  EXPECT_FALSE(results.at(2).contains("verdict"));
}

TEST_F(RunCommand, WritesInfinityAsAString) {
  EXPECT_EQ(run({coin(), "--property", "R=? [ F x=1 ]"}).at(0).at("estimate"), "inf");
}

TEST_F(RunCommand, AnswersTheOthersAfterARefusal) {
  const Outcome outcome =
      zerovar({"run", coin(), "--property", kNested, "--property", kHeads, "--json"});
  EXPECT_EQ(outcome.status, 2);
  const Json results = Json::parse(outcome.out).at("results");
  EXPECT_EQ(results.at(0).at("status"), "refused");
  EXPECT_EQ(results.at(0).at("estimate"), nullptr);
  EXPECT_THAT(outcome.err, HasSubstr(results.at(0).at("message").get<std::string>()));
  expect_near(results.at(1), 0.25);
}

TEST_F(RunCommand, RefusesAQuestionWhosePathsMeetAFault) {
  const std::string model =
      write("spill.prism", "dtmc module m x : [0..3]; [] true -> (x'=x+1); endmodule");
  const Json results = run({model, "--property", "P=? [ F x=9 ]", "--property", kHeads}, 2);
  EXPECT_EQ(results.at(0).at("status"), "refused");
  EXPECT_THAT(results.at(0).at("message").get<std::string>(), HasSubstr("spill.prism:1:"));
  expect_near(results.at(1), 1);
}

TEST_F(RunCommand, APathThatNeverEndsMeetsTheTimeLimit) {
  for (const char* method : {"plain", "auto"}) {
    const Json result =
        run({counter(), "--property", kEndless, "--method", method, "--time-limit", "0.3"}, 3)
            .at(0);
    EXPECT_EQ(result.at("status"), "limit") << result;
  }
}

TEST_F(RunCommand, ARefusalOutranksAShortfall) {
  const Json results =
      run({counter(), "--property", kEndless, "--property", kNested, "--time-limit", "0.1"}, 2);
  EXPECT_EQ(results.size(), 2);
}

TEST_F(RunCommand, GivesTheSameDigitsOnAnyNumberOfThreads) {
  for (const char* method : {"plain", "control", "importance"}) {
    const auto answer = [&](const char* threads, const char* seed) {
      const Json result =
          run({example("tandem.prism"), "--property", kSecondQueueFirst, "--method", method,
               "--resolution", "8", "--rel-error", "0.02", "--threads", threads, "--seed", seed})
              .at(0);
      return Json{result.at("estimate"), result.at("interval"), result.at("steps")};
    };
    const Json on_one_thread = answer("1", "7");
    EXPECT_EQ(answer("3", "7"), on_one_thread) << method;
    EXPECT_NE(answer("1", "8"), on_one_thread) << method;
  }
}

TEST_F(RunCommand, PrintsTextAndNoProgressIntoAPipe) {
  const Outcome outcome = zerovar({"run", coin(), "--property", kHeads, "--method", "plain"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, StartsWith("P=? [ F x=1 ]\n  estimate  0.2"));
  EXPECT_EQ(outcome.err, "");
}

class Interrupt : public WithFiles, public testing::WithParamInterface<int> {};

TEST_P(Interrupt, GivesTheResultSoFarAndSkipsTheRest) {
  Process process{{"run", coin(), "--property", kHeads, "--property", "P=? [ F x=2 ]", "--method",
                   "plain", "--rel-error", "1e-9", "--json"},
                  Errors::terminal};
  ASSERT_TRUE(process.await_err("+/-"));  // The progress line shows an estimate.
  process.send(GetParam());
  const Outcome outcome = process.finish();

  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, HasSubstr("\r" + std::string(79, ' ') + "\r"));
  const Json results = Json::parse(outcome.out).at("results");
  EXPECT_EQ(results.at(0).at("status"), "interrupted");
  EXPECT_NEAR(results.at(0).at("estimate"), 0.25, 0.1);
  EXPECT_EQ(results.at(1).at("status"), "interrupted");
  EXPECT_EQ(results.at(1).at("estimate"), nullptr);
}

TEST_P(Interrupt, StopsAPathThatNeverEndsAfterEarlierResultsWerePrinted) {
  Process process{{"run", counter(), "--property", "P=? [ X x=1 ]", "--property", kEndless},
                  Errors::terminal};
  ASSERT_TRUE(process.await_err("[2/2]"));
  ASSERT_TRUE(process.await_out("  time "));
  process.send(GetParam());
  const Outcome outcome = process.finish();
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.out, HasSubstr("  status    interrupted\n"));
}

TEST_P(Interrupt, ASecondOneEndsTheProgram) {
  // The report overfills a pipe that nobody empties, so the program cannot end by itself.
  const std::string name(1'000'000, 'a');
  Process process{{"run", coin(), write("long.props", '"' + name + "\": " + kHeads)}};
  ASSERT_TRUE(process.await_out("aaa"));
  while (!process.has_ended()) {
    process.send(GetParam());
    std::this_thread::sleep_for(std::chrono::milliseconds{50});
  }
  EXPECT_EQ(process.finish().status, -GetParam());
}

INSTANTIATE_TEST_SUITE_P(Signals, Interrupt, testing::Values(SIGINT, SIGTERM));

using CheckCommand = WithFiles;

TEST_F(CheckCommand, SaysWhatWasUnderstood) {
  const Outcome outcome = zerovar({"check", coin(), "--property", kHeads});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, AllOf(StartsWith("dtmc"), HasSubstr("x : [0..2] init 0"),
                                 HasSubstr("heads"), EndsWith("ready\n")));
}

TEST_F(CheckCommand, NeedsNoQuestion) { EXPECT_EQ(zerovar({"check", coin()}).status, 0); }

TEST_F(CheckCommand, ReportsARefusal) {
  const Outcome outcome =
      zerovar({"check", coin(), "--property", kNested, "--property", kHeads, "--json"});
  EXPECT_EQ(outcome.status, 2);
  const Json questions = Json::parse(outcome.out).at("questions");
  EXPECT_EQ(questions.at(0).at("status"), "refused");
  EXPECT_EQ(questions.at(1).at("status"), "ready");
  EXPECT_THAT(outcome.err, HasSubstr(questions.at(0).at("message").get<std::string>()));
}

TEST(Examples, AreUnderstoodWithoutAWarning) {
  const Outcome outcome = zerovar({"check", example("workshop.prism"), example("workshop.props")});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("backlog: "), Not(HasSubstr("refused"))));
  EXPECT_EQ(outcome.err, "");
}

TEST(SlowExamples, TandemAgreesWithItsProductForm) {
  const Json results = run(
      {example("tandem.prism"), "--property", "R=? [ S ]", "--property", "S=? [ q1 + q2 >= 40 ]"});
  expect_near(results.at(0), 4 + 2);
  // The tail of a sum of two geometric variables, with ratios a and b.
  const double a = 1 / 1.25;
  const double b = 1 / 1.5;
  expect_near(results.at(1), ((1 - b) * std::pow(a, 41) - (1 - a) * std::pow(b, 41)) / (a - b));
}

TEST(SlowExamples, WorkshopAgreesWithPlainMonteCarlo) {
  const Arguments files{example("workshop.prism"), example("workshop.props")};
  const Json results = run(files);
  ASSERT_EQ(results.size(), 4);
  EXPECT_EQ(results[3].at("verdict"), "true");
  for (const Json& result : {results[0], results[1]}) {
    const Json plain =
        run({files[0], files[1], "--property", result.at("name"), "--method", "plain"}).at(0);
    const double estimate = result.at("estimate");
    EXPECT_NEAR(plain.at("estimate"), estimate, 0.03 * estimate);
  }
}

}  // namespace
}  // namespace zerovar::cli
