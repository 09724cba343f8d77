// The real program under Open MPI's mpirun.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>
#include <filesystem>
#include <regex>

#include "program.hpp"

namespace zerovar::cli {
namespace {

class SlowMpi : public WithFiles {
 protected:
  void SetUp() override {
    if (std::string_view{ZEROVAR_MPIRUN}.empty()) GTEST_SKIP() << "built without Open MPI";
  }

  /// Each rank first runs `prelude` in a shell, with its rank in $R.
  static Arguments mpirun(int ranks, const std::string& prelude = "true") {
    return {ZEROVAR_MPIRUN,
            "--allow-run-as-root",
            "--oversubscribe",
            "--quiet",
            "--bind-to",
            "none",
            "-n",
            std::to_string(ranks),
            "sh",
            "-c",
            "R=$OMPI_COMM_WORLD_RANK; " + prelude + R"( && exec "$0" "$@")"};
  }

  /// A study's recommendation goes by its times.
  static std::string without_times(const std::string& json) {
    return std::regex_replace(
        json, std::regex{R"re("[a-z_]*(seconds|gain|recommend)[a-z_]*": (\{[^}]*|[^,\n]*))re"}, "");
  }

  static int count(const std::string& text, const std::string& part) {
    const std::size_t found = text.find(part);
    return found == std::string::npos ? 0 : 1 + count(text.substr(found + 1), part);
  }
};

TEST_F(SlowMpi, PrintsOnceWithTheDigitsOfOneProcess) {
  for (const Arguments& arguments : std::vector<Arguments>{
           {"run", example("tandem.prism"), "--property", "S=? [ q1>3 ]", "--property",
            "P=? [ F<=5 q2>3 ]", "--method", "plain", "--json"},
           {"run", example("studies/heston.toml"), "--samples", "2000", "--json"},
           {"study", example("studies/discounted-tandem.toml"), "--solver", "truncation",
            "--resolution", "20,60", "--samples", "500", "--json"},
           {"check", example("tandem.prism")}}) {
    const Outcome alone = zerovar(arguments);
    ASSERT_EQ(alone.status, 0) << alone.err;
    for (const int ranks : {2, 3}) {
      const Outcome shared = Process{mpirun(ranks), arguments}.finish();
      EXPECT_EQ(shared.status, 0);
      EXPECT_EQ(without_times(shared.out), without_times(alone.out));
      EXPECT_EQ(shared.err, alone.err);
    }
  }
}

TEST_F(SlowMpi, ASignalToAnyRankPrintsTheResultSoFar) {
  for (const char* rank : {"0", "2"}) {
    Process run{mpirun(3, "echo $$ > '" + path("pid") + "'$R"),
                {"run", counter(), "--property", "P=? [ X x=1 ]", "--property", "P=? [ F x<0 ]"}};
    ASSERT_TRUE(run.await_out("time"));
    kill(std::stoi(read(std::string{"pid"} + rank)), SIGTERM);
    const Outcome outcome = run.finish();
    EXPECT_EQ(outcome.status, 3);
    EXPECT_EQ(count(outcome.out, "interrupted"), 1) << outcome.out;
  }
}

TEST_F(SlowMpi, ATimeLimitEndsAllRanks) {
  const Outcome outcome = Process{mpirun(2),
                                  {"run", coin(), "--property", "P=? [ F<=1 x=1 ]", "--method",
                                   "plain", "--rel-error", "1e-9", "--time-limit", "0.5", "--json"}}
                              .finish();
  EXPECT_EQ(outcome.status, 3);
  EXPECT_EQ(nlohmann::json::parse(outcome.out).at("results").at(0).at("status"), "limit");
}

TEST_F(SlowMpi, AnErrorIsPrintedOnceAndEndsAllRanks) {
  const Outcome everywhere = Process{mpirun(3), {"run", path("absent.prism")}}.finish();
  EXPECT_EQ(everywhere.status, 2);
  EXPECT_EQ(count(everywhere.err, "absent.prism"), 1);

  // The second rank's folder lacks the model.
  for (const char* folder : {"0", "1"}) std::filesystem::create_directory(path(folder));
  std::filesystem::copy_file(coin(), path("0/coin.prism"));
  const Outcome on_one = Process{mpirun(2, "cd '" + path("") + "'$R"),
                                 {"run", "coin.prism", "--property", "P=? [ F x=1 ]"}}
                             .finish();
  EXPECT_EQ(on_one.status, 2);
  EXPECT_THAT(on_one.err, testing::StartsWith("rank 1: "));

  std::ignore = write("1/coin.prism", read("0/coin.prism") + "// Another copy.");
  const Outcome stale = Process{mpirun(2, "cd '" + path("") + "'$R"),
                                {"run", "coin.prism", "--property", "P=? [ F x=1 ]"}}
                            .finish();
  EXPECT_EQ(stale.status, 2);
  EXPECT_EQ(count(stale.err, "copies of the input files differ"), 1);
}

TEST_F(SlowMpi, RanksWithDifferentArgumentsAreRefusedUnlessMpiIsTurnedOff) {
  const Arguments arguments{"run", coin(), "--property", "P=? [ F x=1 ]", "--seed"};
  const Outcome refused = Process{mpirun(2, R"(set -- "$@" $R)"), arguments}.finish();
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(count(refused.err, "different arguments"), 1);
  const Outcome apart =
      Process{mpirun(2, R"(export ZEROVAR_MPI=0; set -- "$@" $R)"), arguments}.finish();
  EXPECT_EQ(count(apart.out, "estimate"), 2);
}

}  // namespace
}  // namespace zerovar::cli
