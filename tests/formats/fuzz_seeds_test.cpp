// The inputs that the fuzzers start from. Those named found-* once made a reader fail.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "fuzz/readers.hpp"

namespace zerovar::detail {
namespace {

TEST(FuzzSeeds, AreReadAndFindingsAreAtWorstRefused) {
  for (const FuzzedReader& reader : kFuzzedReaders) {
    int seeds = 0;
    for (const auto& file : std::filesystem::directory_iterator{
             std::filesystem::path{ZEROVAR_FUZZ_SEEDS} / reader.name}) {
      std::ostringstream bytes;
      bytes << std::ifstream{file.path(), std::ios::binary}.rdbuf();
      const bool is_finding = file.path().filename().string().starts_with("found-");
      EXPECT_TRUE(feed(reader, bytes.str()) || is_finding) << file.path();
      seeds += 1;
    }
    EXPECT_GT(seeds, 0) << reader.name;
  }
}

}  // namespace
}  // namespace zerovar::detail
