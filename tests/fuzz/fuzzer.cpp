// The libFuzzer target of the reader that FUZZED_READER names.
#include <cstddef>
#include <cstdint>
#include <string>

#include "fuzz/readers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = zerovar::detail;
  detail::feed(
      *std::ranges::find(detail::kFuzzedReaders, FUZZED_READER, &detail::FuzzedReader::name),
      std::string{data, data + size});
  return 0;
}
