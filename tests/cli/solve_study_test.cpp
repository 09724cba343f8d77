#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <csignal>

#include "program.hpp"

namespace zerovar::cli {
namespace {

using Json = nlohmann::json;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* kMeanLength = "R=? [ S ]";

Json document_of(Arguments arguments, int expected_status = 0) {
  arguments.emplace_back("--json");
  const Outcome outcome = zerovar(arguments);
  EXPECT_EQ(outcome.status, expected_status) << outcome.err << outcome.out;
  return Json::parse(outcome.out);
}

std::vector<Json> column_of(const Json& list, const char* field) {
  std::vector<Json> values;
  for (const Json& item : list) values.push_back(item.at(field));
  return values;
}

using SolveCommand = WithFiles;

TEST_F(SolveCommand, GivesTheValueAndTheGuarantees) {
  Arguments arguments{"solve", coin(), "--property", "P=? [ F x=1 ]"};
  EXPECT_THAT(zerovar(arguments).out,
              AllOf(HasSubstr("value     0.25"), HasSubstr("exact variance")));
  const Json result = document_of(arguments).at("results").at(0);
  EXPECT_NEAR(result.at("value"), 0.25, 1e-12);
  EXPECT_NE(result.at("guarantees"), Json::array());

  arguments.emplace_back("--no-guarantees");
  EXPECT_EQ(document_of(arguments).at("results").at(0).at("guarantees"), Json::array());
}

TEST_F(SolveCommand, ListsEveryStateInTheCsvAndPlotsTheFirst) {
  const Outcome outcome =
      zerovar({"solve", counter(), "--until", "x>=1200", "--running", "1", "--resolution", "2000",
               "--no-guarantees", "--csv", path("u.csv"), "--report", path("u.html")});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(read("u.csv"), StartsWith("x,u,residual\n0,"));
  EXPECT_GT(std::ranges::count(read("u.csv"), '\n'), 1'001);
  EXPECT_THAT(read("u.html"), HasSubstr("(1,000 shown)"));
}

TEST_F(SolveCommand, SolvesTheOthersAfterARefusal) {
  const Json document = document_of(
      {"solve", coin(), "--property", "P=? [ F y=1 ]", "--property", "P=? [ F x=1 ]"}, 2);
  EXPECT_THAT(column_of(document.at("results"), "status"), ElementsAre("refused", "solved"));
}

class StudyCommand : public WithFiles {
 protected:
  [[nodiscard]] Arguments small_study(const Arguments& flags) const {
    Arguments arguments{"study",     queue(), "--property", kMeanLength,
                        "--samples", "2000",  "--method",   "control"};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    return arguments;
  }
};

TEST_F(StudyCommand, HasARowForEachResolution) {
  const Json document = document_of(small_study(
      {"--const", "N=60", "--resolution", "3, 6", "--resolution", "12,3", "--reference", "1"}));
  const Json& rows = document.at("rows");
  ASSERT_THAT(column_of(rows, "resolution"), ElementsAre(3, 6, 12));
  EXPECT_LT(rows[2].at("variance"), rows[0].at("variance"));
  EXPECT_EQ(document.at("studies").at(0).at("reference").at("value"), 1);
}

TEST_F(StudyCommand, TakesAReferenceBeyondADouble) {
  const Json document =
      document_of(small_study({"--const", "N=9", "--resolution", "3", "--reference", "2.55e-430"}));
  EXPECT_THAT(document.at("studies").at(0).at("reference").at("value").get<std::string>(),
              testing::MatchesRegex("2\\.5[45][0-9]*e-430"));
}

TEST_F(StudyCommand, SweepsAConstant) {
  const Json document =
      document_of(small_study({"--sweep", "N=8:4:17,20", "--resolution", "4", "--csv",
                               path("s.csv"), "--report", path("s.html")}));
  EXPECT_THAT(column_of(document.at("rows"), "label"), ElementsAre("N=8", "N=12", "N=16", "N=20"));
  EXPECT_EQ(std::ranges::count(read("s.csv"), '\n'), 5);
  EXPECT_THAT(read("s.html"), HasSubstr("Variance against N"));
}

TEST_F(StudyCommand, KeepsRoundingOutOfARange) {
  const std::string model =
      write("open.prism", "dtmc const double a; module m x : [0..1]; endmodule");
  const Json document =
      document_of({"study", model, "--property", "P=? [ F y=1 ]", "--sweep", "a=-0.3:0.1:0.1"}, 2);
  EXPECT_THAT(column_of(document.at("studies"), "label"),
              ElementsAre("a=-0.3", "a=-0.2", "a=-0.1", "a=0", "a=0.1"));
}

TEST_F(StudyCommand, StudiesTheOthersAfterARefusal) {
  const Outcome outcome =
      zerovar(small_study({"--const", "N=9", "--resolution", "3", "--property", "P=? [ F y=1 ]"}));
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.out,
              AllOf(HasSubstr(" plain   "), HasSubstr("recommend"), HasSubstr("refused")));
  EXPECT_THAT(outcome.err, HasSubstr("'y'"));
}

TEST_F(StudyCommand, ReportsWhatItHasAtCtrlC) {
  Process process{small_study({"--sweep", "N=30,40", "--samples", "1e12", "--json"}),
                  Errors::terminal};
  ASSERT_TRUE(process.await_err("[1/2]"));
  process.send(SIGINT);
  const Outcome outcome = process.finish();
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(column_of(Json::parse(outcome.out).at("studies"), "status"),
              ElementsAre("interrupted", "interrupted"));
}

}  // namespace
}  // namespace zerovar::cli
