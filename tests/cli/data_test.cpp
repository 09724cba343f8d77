// `zerovar sample`, and the commands that read measurements.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "program.hpp"

namespace zerovar::cli {
namespace {

class Data : public WithFiles {
 protected:
  [[nodiscard]] std::string server(const std::string& service) const {
    return write("server.toml",
                 "[model]\ntype = 'queue'\ninterarrival = { distribution = 'exponential', rate = "
                 "0.25 }\nservice = " +
                     service);
  }

  static nlohmann::json answer(Arguments arguments, int status = 0) {
    arguments.emplace_back("--json");
    const Outcome outcome = zerovar(arguments);
    EXPECT_EQ(outcome.status, status) << outcome.err;
    return nlohmann::json::parse(outcome.out)["results"][0];
  }
};

TEST_F(Data, AQueueTakesMeasuredTimesAndDoesNotOverwriteThem) {
  const std::string times =
      write("times.csv", "job;seconds\r\na;1,5\r\nb;2,5\r\nc;1,5\r\nd;2,5\r\n");
  const std::string model =
      server("{ distribution = 'empirical', file = 'times.csv', column = 'seconds' }");
  EXPECT_NEAR(answer({"run", model, "--measure", "long-run", "--running", "w"})["estimate"], 1.0625,
              1e-3);
  EXPECT_EQ(zerovar({"sample", model, "--csv", times}).status, 2);
  EXPECT_THAT(read("times.csv"), testing::StartsWith("job"));
}

TEST_F(Data, SampleWritesDrawsOrPaths) {
  const std::string model = server("{ distribution = 'exponential', rate = 1 }");
  EXPECT_THAT(zerovar({"sample", model, "--samples", "3"}).out,
              testing::MatchesRegex("w\n([0-9.e-]+\n){3}"));
  EXPECT_THAT(zerovar({"sample", model, "--samples", "2", "--horizon", "1"}).out,
              testing::MatchesRegex("path,time,w\n0,0,0\n0,1,[0-9.e-]+\n1,0,0\n1,1,[0-9.e-]+\n"));
  const std::string ticks =
      write("ticks.prism", "dtmc module m x : int; [] true -> (x'=x+1); endmodule");
  EXPECT_EQ(zerovar({"sample", ticks, "--until", "x = 2"}).out,
            "path,time,x\n0,0,0\n0,1,1\n0,2,2\n");
  const std::string line =
      write("line.toml", "[model]\ntype = 'diffusion'\nequations = ['dtime = 2*dt']");
  EXPECT_EQ(zerovar({"sample", line, "--steps", "2"}).out,
            "path,time_,time\n0,0,0\n0,0.5,1\n0,1,2\n");
}

TEST_F(Data, SampleSaysWhyItFallsShort) {
  const Outcome heavy =
      zerovar({"sample", server("{ distribution = 'pareto', shape = 3, scale = 1 }")});
  EXPECT_EQ(heavy.status, 2);
  EXPECT_THAT(heavy.err, testing::HasSubstr("heavy tail"));
  EXPECT_EQ(zerovar({"sample", counter(), "--until", "x < 0", "--time-limit", "0.05", "--csv",
                     path("x.csv")})
                .status,
            3);
}

TEST_F(Data, PassageTimesComeFromAPathThatSampleWrote) {
  const std::string chain =
      write("c.toml", "[model]\ntype = 'ctmc'\nmatrix = [[0, 2, 0], [1, 0, 3], [1, 0, 0]]");
  ASSERT_EQ(
      zerovar({"sample", chain, "--horizon", "10000", "--samples", "2", "--csv", path("seen.csv")})
          .status,
      0);
  for (const char* method : {"simple", "overlapping"}) {
    const auto result = answer({"run", path("seen.csv"), "--measure", "passage-time", "--until",
                                "x = 2", "--method", method});
    EXPECT_EQ(result["method"], method);
    EXPECT_NEAR(result["estimate"], 1, 4 * result["std_error"].get<double>());
    EXPECT_NEAR(result["overlap_ratio"], 1.25, 0.02);
  }
}

TEST_F(Data, AShortPathOfWordsGivesExactCountsAndAWarning) {
  // From 'up': passages of 3 and 1 steps, then one of 2, and one that is cut off.
  const std::string log = write("log.csv", "state\nup\nslow\nup\ndown\nup\nslow\ndown\nup\n");
  const Arguments question{"run",          log,       "--measure", "passage-time", "--until",
                           "state = down", "--method"};
  for (const auto& [method, mean] : {std::pair{"simple", 2.5}, std::pair{"overlapping", 2.0}}) {
    Arguments arguments = question;
    arguments.emplace_back(method);
    const auto result = answer(arguments, 3);
    EXPECT_EQ(result["estimate"], mean);
    EXPECT_EQ(result["status"], "unreliable");
  }
  const std::string from_slow =
      write("log.toml", "[model]\ntype = 'path'\nfile = 'log.csv'\nstart = 'slow'");
  EXPECT_EQ(answer({"run", from_slow, "--measure", "passage-time", "--until", "state = down"},
                   3)["estimate"],
            1.5);
}

TEST_F(Data, EvenTimesAreStepsAndKeepTheirDecimals) {
  const std::string log = write("p.csv", "t,x\n0.1,0\n0.2,0\n0.3,0\n0.4,1\n");
  const auto mean = [&](const char* target, const char* function) {
    return answer({"run", log, "--measure", "passage-time", "--until", target, "--exit", function,
                   "--method", "simple"},
                  3)["estimate"];
  };
  EXPECT_EQ(mean("x = 1", "t > 0.3"), 0);
  EXPECT_EQ(mean("x = 0", "t"), 0.1);
}

TEST_F(Data, ALongPassageThatIsCutOffIsNotDroppedInSilence) {
  std::string rows = "x\n";
  for (int i = 0; i < 300; ++i) rows += i % 3 == 0 ? "0\n0\n1\n" : "0\n1\n";
  const auto status = [&](int exit_status) {
    return answer({"run", write("p.csv", rows), "--measure", "passage-time", "--until", "x = 1"},
                  exit_status)["status"];
  };
  EXPECT_EQ(status(0), "converged");
  for (int i = 0; i < 300; ++i) rows += "0\n";
  EXPECT_EQ(status(3), "unreliable");
}

TEST_F(Data, AStateHasOneSpelling) {
  const auto run_on = [&](const char* rows) {
    return zerovar({"run", write("p.csv", rows), "--measure", "passage-time", "--until",
                    "unit_state = in_repair"});
  };
  EXPECT_THAT(run_on("unit state\nup\nin repair\n").out, testing::HasSubstr("estimate  1"));
  EXPECT_THAT(run_on("unit state\nup\nin repair\nUp\n").err,
              testing::HasSubstr("p.csv:4:1: this state is spelt 'up' earlier"));
}

TEST_F(Data, ATimeThatGoesBackIsPointedAt) {
  const Outcome outcome = zerovar({"run", write("p.csv", "t,x\n0,0\n2,1\n1,0\n"), "--measure",
                                   "passage-time", "--until", "x = 1"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("p.csv:4:1: the time goes back"));
}

}  // namespace
}  // namespace zerovar::cli
