#include <gmock/gmock.h>

#include "program.hpp"

namespace zerovar::cli {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

using Usage = WithFiles;

void expect_bad_input(const Arguments& arguments, const std::string& cause) {
  const Outcome outcome = zerovar(arguments);
  EXPECT_EQ(outcome.status, 2) << testing::PrintToString(arguments);
  EXPECT_THAT(outcome.err, HasSubstr(cause));
  EXPECT_EQ(outcome.out, "");
}

TEST_F(Usage, HelpNamesTheCommands) {
  const Outcome outcome = zerovar({"--help"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("  run "), HasSubstr("  solve "), HasSubstr("  study "),
                                 HasSubstr("  check ")));
}

TEST_F(Usage, HelpOfRunListsEveryFlag) {
  const Outcome outcome = zerovar({"run", "--help"});
  EXPECT_EQ(outcome.status, 0);
  for (const char* flag : {"--property", "--const", "--method", "--solver", "--resolution",
                           "--rel-error", "--abs-error", "--samples", "--confidence", "--seed",
                           "--threads", "--time-limit", "--memory-limit", "--json", "Examples:"}) {
    EXPECT_THAT(outcome.out, HasSubstr(flag));
  }
}

TEST_F(Usage, PrintsItsVersion) {
  const Outcome outcome = zerovar({"--version"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, ContainsRegex("^zerovar [0-9]+\\.[0-9]+\\.[0-9]+\n$"));
}

TEST_F(Usage, SaysWhatIsMissingOrUnknown) {
  expect_bad_input({}, "run, solve, study, sample or check");
  expect_bad_input({coin()}, "run, solve, study, sample or check");
  expect_bad_input({"run"}, "MODEL");
  expect_bad_input({"run", coin()}, "--property");
  expect_bad_input({"run", coin(), "--seed"}, "--seed");
  expect_bad_input({"run", coin(), "--sedd", "1"}, "--sedd");
  expect_bad_input({"run", coin(), write("empty.props", "// Nothing.\n")}, "empty.props");
  expect_bad_input({"run", coin() + ".absent.prism", "--property", "P=? [ F x=1 ]"}, "absent");
}

TEST_F(Usage, RejectsMalformedValues) {
  const std::vector<std::pair<std::string, Arguments>> table{
      {"--samples", {"-1", "1.5", "1e-3", "1e30", "ten", "0x10", "5 ", ""}},
      {"--seed", {"-1", "18446744073709551616"}},
      {"--threads", {"-2", "4294967297"}},
      {"--resolution", {"-5"}},
      {"--rel-error", {"nan", "1%", "0,01", "1e999", "1e"}},
      {"--memory-limit", {"G", "-1G", "2X", "2GG", "1e30"}},
      {"--method", {"numerical", "Plain"}},
      {"--property", {"", " "}},
      {"--const", {"p", "p=", "=1", "p=1,", "p=1,p=2"}}};
  for (const auto& [flag, values] : table) {
    for (const std::string& value : values) {
      expect_bad_input({"run", coin(), "--property", "P=? [ F x=1 ]", flag, value}, flag);
    }
  }
}

TEST_F(Usage, RejectsMalformedSweeps) {
  const std::vector<std::pair<std::string, Arguments>> table{
      {"--resolution", {"4,", "4,x", "4,-1"}},
      {"--method", {"control,magic"}},
      {"--solver", {","}},
      {"--reference", {"inf", "1e", "1e400.5", "e5"}},
      {"--discount-rate", {" "}},
      {"--sweep",
       {"N", "N=", "=1", "N=1,,2", "N=1:0:5", "N=5:1:1", "N=1:x", "N=1:1:1:1", "N=1:1e9"}}};
  for (const auto& [flag, values] : table) {
    for (const std::string& value : values) {
      expect_bad_input({"study", coin(), "--property", "P=? [ F x=1 ]", flag, value}, flag);
    }
  }
  expect_bad_input({"study", coin(), "--sweep", "p=1", "--sweep", "p=2"}, "'p' is set twice");
  expect_bad_input({"study", coin(), "--sweep", "p=1", "--const", "p=1"}, "'p' is set twice");
  expect_bad_input({"study", coin(), "--property", "P=? [ F x=1 ]", "--sweep", "absent=1"},
                   "absent");
  expect_bad_input({"study", coin(), "--property", "P=? [ F x=1 ]", "--property", "P=? [ F x=2 ]",
                    "--reference", "1"},
                   "--reference");
  expect_bad_input({"sample", coin(), "--sweep", "p=1"}, "--sweep");
}

TEST_F(Usage, RefusesValuesThatMakeNoSense) {
  const std::vector<std::pair<std::string, std::string>> table{
      {"--confidence", "1"}, {"--rel-error", "-1"},  {"--abs-error", "-1"}, {"--samples", "0"},
      {"--threads", "0"},    {"--time-limit", "-1"}, {"--solver", "magic"}};
  for (const auto& [flag, value] : table) {
    const Outcome outcome = zerovar({"run", coin(), "--property", "P=? [ F x=1 ]", flag, value});
    EXPECT_EQ(outcome.status, 2) << flag;
    EXPECT_NE(outcome.err, "") << flag;
  }
}

TEST_F(Usage, AcceptsSizesInSeveralSpellings) {
  for (const char* size : {"2G", "1.5GiB", "500mb", "1e9"}) {
    const Outcome outcome =
        zerovar({"run", coin(), "--property", "P=? [ F x=1 ]", "--memory-limit", size});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }
}

TEST_F(Usage, PointsAtAFaultInTheModel) {
  const std::string model =
      write("typo.prism", "dtmc\nmodule m\n  x : [0..1];\n  [] y=0 -> (x'=1);\nendmodule\n");
  expect_bad_input({"run", model, "--property", "P=? [ F x=1 ]", "--json"}, "typo.prism:4:6: ");
  expect_bad_input({"check", model}, "typo.prism:4:6: ");
}

TEST_F(Usage, KeepsControlCharactersOutOfErrors) {
  const Outcome outcome = zerovar({"run", "\x1b[2J.prism"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("[2J.prism"), Not(HasSubstr("\x1b"))));
}

TEST_F(Usage, AFailedWriteIsAFailure) {
  if (!std::filesystem::exists("/dev/full")) GTEST_SKIP() << "this system has no /dev/full";
  for (const Arguments& arguments : {Arguments{"--help"}, Arguments{"check", coin(), "--json"},
                                     Arguments{"run", coin(), "--property", "P=? [ F x=1 ]"}}) {
    const Outcome outcome = Process{arguments, Errors::pipe, Output::full_disk}.finish();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("cannot write to standard output"));
  }
}

}  // namespace
}  // namespace zerovar::cli
