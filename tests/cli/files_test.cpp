// --csv and --report, which all commands write in the same way.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include "program.hpp"

namespace zerovar::cli {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;
using testing::UnorderedElementsAre;

class OutputFiles : public WithFiles {
 protected:
  [[nodiscard]] Arguments toss(const Arguments& flags) const {
    Arguments arguments{"run", coin(), "--property", "P=? [ F x=1 ]"};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    return arguments;
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (const auto& entry : fs::directory_iterator{path("")})
      found.push_back(entry.path().filename());
    return found;
  }
};

TEST_F(OutputFiles, AreWrittenAndNothingElseIs) {
  const std::string csv = write("a.csv", "old");
  fs::permissions(csv, fs::perms{0640});
  const Outcome outcome = zerovar(toss({"--csv", csv, "--report", path("a.html")}));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("estimate"));
  EXPECT_THAT(read("a.csv"), AllOf(StartsWith("name,question,"), HasSubstr(",0.25,")));
  EXPECT_THAT(read("a.html"), AllOf(HasSubstr("The residual of u"), EndsWith("</html>\n")));
  EXPECT_EQ(fs::status(csv).permissions(), fs::perms{0640});
  EXPECT_THAT(names(), UnorderedElementsAre("coin.prism", "a.csv", "a.html"));
}

TEST_F(OutputFiles, AreCheckedBeforeTheWork) {
  fs::create_symlink("loop", path("loop"));
  for (const std::string& target : {path("absent/a.csv"), path(""), path("loop"), coin() + "/a"}) {
    for (const char* command : {"run", "solve", "study"}) {
      const Outcome outcome =
          zerovar({command, counter(), "--property", "P=? [ F x<0 ]", "--csv", target});
      EXPECT_EQ(outcome.status, 2);
      EXPECT_THAT(outcome.err, HasSubstr("cannot write " + target));
    }
  }
}

TEST_F(OutputFiles, NeverReplaceAnInputOrEachOther) {
  const std::string properties = write("a.props", "P=? [ F x=1 ]");
  const std::string matrix = write("m.csv", "0,1\n1,0\n");
  const std::string problem = write("m.toml", "[model]\ntype = 'dtmc'\nmatrix = 'm.csv'\n");
  fs::create_symlink("coin.prism", path("link"));
  for (const Arguments& arguments :
       {toss({"--report", path("link")}), toss({properties, "--csv", properties}),
        Arguments{"solve", problem, "--horizon", "1", "--terminal", "x", "--csv", matrix}}) {
    const Outcome outcome = zerovar(arguments);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("is an input"));
  }
  EXPECT_EQ(zerovar(toss({"--csv", path("a"), "--report", path("./a")})).status, 2);
  EXPECT_EQ(zerovar(toss({"--csv", "-", "--json"})).status, 2);
}

TEST_F(OutputFiles, AreKeptIfThereIsNoAnswer) {
  const std::string csv = write("a.csv", "old");
  EXPECT_EQ(zerovar({"run", coin(), "--property", "P=? [ F y=1 ]", "--csv", csv}).status, 2);
  EXPECT_EQ(read("a.csv"), "old");
}

TEST_F(OutputFiles, AreKeptIfAWriteFails) {
  const Arguments arguments = toss({"--report", write("a.html", "old")});
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1000, usual.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  Process process{arguments};
  setrlimit(RLIMIT_FSIZE, &usual);

  const Outcome outcome = process.finish();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write"));
  EXPECT_EQ(read("a.html"), "old");
  EXPECT_THAT(names(), UnorderedElementsAre("coin.prism", "a.html"));
}

TEST_F(OutputFiles, GoThroughALink) {
  fs::create_symlink("new.csv", path("link"));
  EXPECT_EQ(zerovar(toss({"--csv", path("link")})).status, 0);
  EXPECT_TRUE(fs::is_symlink(path("link")));
  EXPECT_THAT(read("new.csv"), StartsWith("name,"));
}

TEST_F(OutputFiles, GoIntoAPipe) {
  ASSERT_EQ(mkfifo(path("pipe").c_str(), 0600), 0);
  const int reader = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  EXPECT_EQ(zerovar(toss({"--csv", path("pipe")})).status, 0);
  std::array<char, 6> start{};
  EXPECT_EQ(::read(reader, start.data(), 5), 5);
  close(reader);
  EXPECT_STREQ(start.data(), "name,");
  EXPECT_TRUE(fs::is_fifo(path("pipe")));
}

TEST_F(OutputFiles, HaveStandardOutputToThemselves) {
  for (const char* name : {"-", "/dev/fd/1"}) {
    EXPECT_THAT(zerovar(toss({"--csv", name})).out, StartsWith("name,question,"));
  }
}

}  // namespace
}  // namespace zerovar::cli
