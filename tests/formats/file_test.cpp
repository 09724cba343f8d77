#include <filesystem>
#include <fstream>
#include <random>
#include <string_view>
#include <tuple>

#include "reading.hpp"
#include "text_file.hpp"

namespace zerovar::detail {
namespace {

using namespace std::string_view_literals;

TEST(DecodeText, GivesUtf8FromEveryEncoding) {
  for (const std::string_view bytes : {
           "a\xC3\xA9\n"sv,
           "\xEF\xBB\xBF\x61\xC3\xA9\r\n"sv,
           "a\xE9\r"sv,
           "a\xE9\r\n\x1A"sv,
           "\xFF\xFE\x61\0\xE9\0\r\0\n\0"sv,
           "\xFE\xFF\0a\0\xE9\0\n"sv,
           "a\0\xE9\0\n\0"sv,
           "\0a\0\xE9\0\n"sv,
           "\xFF\xFE\0\0a\0\0\0\xE9\0\0\0\n\0\0\0"sv,
       }) {
    EXPECT_EQ(decode_text(bytes), "a\xC3\xA9\n");
  }
}

TEST(DecodeText, JoinsSurrogatesAndReplacesLoneOnes) {
  EXPECT_EQ(decode_text("\xFE\xFF\xD8\x35\xDF\x06"), "\xF0\x9D\x9C\x86");
  EXPECT_EQ(decode_text("\xFE\xFF\xD8\x35"), "\xEF\xBF\xBD");
}

TEST(DecodeText, TakesLatin1BesideUtf8) {
  EXPECT_EQ(decode_text("\xE2\x89\xA4 caf\xE9"), "\xE2\x89\xA4 caf\xC3\xA9");
  // An overlong form and a surrogate are not UTF-8.
  EXPECT_EQ(decode_text("\xC0\xA0"), "\xC3\x80\xC2\xA0");
  EXPECT_EQ(decode_text("\xED\xA0\xA0"), "\xC3\xAD\xC2\xA0\xC2\xA0");
}

TEST(DecodeText, KeepsEmptyLines) {
  EXPECT_EQ(decode_text("a\r\n\r\nb\r\rc\n\n"), "a\n\nb\n\nc\n\n");
  EXPECT_EQ(decode_text(""), "");
}

TEST(DecodeText, RejectsBinaryData) {
  EXPECT_FALSE(decode_text("PK\x03\x04"));
  EXPECT_FALSE(decode_text("\x1F\x8B\x08\0"sv));
  EXPECT_FALSE(decode_text("\xFF\xFE\x61"));
}

constexpr const char* kModel = "// Caf\xE9\r\ndtmc\r\nmodule m x : [0..1]; endmodule\r\n";

class ReadFile : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder_); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  [[nodiscard]] std::filesystem::path write(const std::string& name, std::string_view bytes) const {
    std::ofstream{folder_ / name, std::ios::binary} << bytes;
    return folder_ / name;
  }

  static std::string error_reading(const std::filesystem::path& path,
                                   const ReadOptions& options = {}) {
    return error_from([&] { read_problem(path, options); });
  }

 private:
  std::filesystem::path folder_ = std::filesystem::path{testing::TempDir()} /
                                  ("zerovar files " + std::to_string(std::random_device{}()));
};

TEST_F(ReadFile, PrismTextMayHaveAnyExtension) {
  for (const char* name : {"m.prism", "m.SM", "m", "m.xml"}) {
    EXPECT_EQ(read_model(write(name, kModel)).type, "dtmc") << name;
  }
}

TEST_F(ReadFile, OtherFormatsAreNamed) {
  EXPECT_THAT(error_reading(write("m.jani", R"( {"jani-version": 1})")),
              HasSubstr("m.jani:1:2: this object needs the key 'type'"));
  EXPECT_THAT(error_reading(write("m", "<html/>")), HasSubstr("no SBML model"));
  EXPECT_THAT(error_reading(write("m.props", "S=? [ x=1 ]")), HasSubstr("a file of properties"));
  EXPECT_THAT(error_reading(write("m.CSV", "1")), HasSubstr("matrix = \"m.CSV\""));
}

TEST_F(ReadFile, WhatCannotBeReadIsNamed) {
  EXPECT_THAT(error_reading(folder() / "absent"), HasSubstr("absent: no such file"));
  EXPECT_THAT(error_reading(folder()), HasSubstr("is a folder"));
  EXPECT_THAT(error_reading(write("m.zip", "PK\x03\x04")), HasSubstr("not a text file"));
  EXPECT_THAT(error_reading(write("m", kModel), {.properties_file = folder() / "p"}),
              HasSubstr("p: no such file"));
}

TEST_F(ReadFile, AFileBeyondItsLimitIsRefusedUnread) {
  const auto grown = [&](const std::string& name, std::size_t megabytes) {
    std::filesystem::resize_file(write(name, "1"), (megabytes << 20U) + 1);
    return folder() / name;
  };
  EXPECT_THAT(error_reading(grown("m.xml", kMostModelMegabytes)), HasSubstr("larger than 64 MB"));
  grown("m.csv", kMostDataMegabytes);
  EXPECT_THAT(error_reading(write("p.toml", "[model]\ntype = 'dtmc'\nmatrix = 'm.csv'")),
              HasSubstr("larger than 256 MB"));
}

TEST_F(ReadFile, AProblemNeedsExactlyOneGoodQuestion) {
  const auto model = write("m.prism", kModel);
  const auto file =
      write("m.props", "\xEF\xBB\xBF\"one\": S=? [ x=1 ]\r\n\"two\": S=? [ y=1 ]\r\n");
  const Problem problem = read_problem(model, {.property = "one", .properties_file = file});
  EXPECT_EQ(problem.name(), "one");
  EXPECT_EQ(problem.question(), "S=? [ x=1 ]");
  EXPECT_THAT(error_reading(model), HasSubstr("no question was asked"));
  EXPECT_THAT(error_reading(model, {.property = "one"}), HasSubstr("no file of properties"));
  EXPECT_THAT(error_reading(model, {.properties_file = file}), HasSubstr("2 properties"));
  EXPECT_THAT(error_reading(model, {.property = "two", .properties_file = file}),
              HasSubstr("m.props:2:14: unknown name 'y'"));
}

TEST_F(ReadFile, AProblemFileNamesFilesBesideIt) {
  std::ignore = write("m.csv",
                      "\xEF\xBB\xBF"
                      "0,25;0,75\r\n1;0\r\n");
  std::ignore = write("m.txt", "%%MatrixMarket matrix array real general\n2 2\n.25\n1\n.75\n0\n");
  for (const std::string name : {"m.csv", "m.txt"}) {
    const auto file = write("p.TOML", "[model]\ntype = 'dtmc'\nmatrix = '" + name + "'");
    const Problem problem = read_problem(file, {.property = "P=? [ F<=5 x=1 ]"});
    EXPECT_THAT(jumps_from(problem.data().chain, {0}),
                ElementsAre(jump_to({0}, 0.25), jump_to({1}, 0.75)));
  }
  EXPECT_THAT(error_reading(write("p", "[model]\nfile = 'absent'")),
              testing::AllOf(HasSubstr("p:2:8: "), HasSubstr("absent: no such file")));
  EXPECT_THAT(error_reading(write("p", "[model]\nfile = 'p'")),
              HasSubstr("looks like a problem file"));
}

TEST_F(ReadFile, AProblemFileSetsTheConstantsAndStartOfAPrismModel) {
  std::ignore = write("m.prism", R"(ctmc const int N; const double mu; const fixed = 1;
    module m q : [0..N]; b : bool; r : [0..3] init 2; [] q<N -> mu : (q'=q+1); endmodule)");
  const std::string model = "[model]\nfile = 'm.prism'\nstart = { q = 'N - 1', b = true }\n";
  const auto file =
      write("p.toml", model + "[constants]\nN = '2^k'\nk = 3\n[[question]]\nrunning = 'q'");
  const Problem problem = read_problem(file, {.constants = {{"mu", "sqrt(9)"}, {"k", "2"}}});
  EXPECT_THAT(start_state(*problem.data().chain), ElementsAre(3, 1, 2));
  EXPECT_THAT(jumps_from(problem.data().chain, {3, 1, 2}), ElementsAre(jump_to({4, 1, 2}, 3)));

  EXPECT_THAT(error_reading(file, {.constants = {{"mu", "1"}, {"N", "2.5"}}}),
              HasSubstr("must be an int"));
  EXPECT_THAT(error_reading(write("q.toml", model + "[constants]\nfixed = 2")),
              HasSubstr("q.toml:5:1: the name 'fixed' is declared twice"));
  const Model both = read_model(
      file, {.properties_file = write("m.props", "S=? [ q=k ]"), .constants = {{"mu", "1"}}});
  ASSERT_EQ(both.queries.size(), 2);
  EXPECT_EQ(evaluate(std::get<LongRun>(data_of(both.queries[1]).question.measure).running,
                     State{3, 0, 0}),
            1);
}

}  // namespace
}  // namespace zerovar::detail
