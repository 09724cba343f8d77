// The text of a flag's value, made into a value. Each function throws InputError if it is
// malformed. Whether it makes sense, as a confidence of 2 does not, is for the library to say.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <zerovar/models/number.hpp>
#include <zerovar/simulation/options.hpp>

namespace zerovar::cli {

struct FlagValue {
  std::string flag;  // For messages.
  std::string text;
};

inline constexpr std::size_t kMostSweptValues = 10'000;  // Of all constants together.

struct SweptConstant {
  std::string name;
  std::vector<std::string> values;
};

/// The items of "a, b, max(c,d)".
std::vector<FlagValue> split_list(const FlagValue& value);

/// Any text that is not blank.
std::string parse_text(const FlagValue& value);
double parse_real(const FlagValue& value);
/// The same, but it may lie beyond the range of a double.
Number parse_number(const FlagValue& value);
/// "1000000" or "1e6".
std::uint64_t parse_count(const FlagValue& value);
unsigned parse_threads(const FlagValue& value);
/// "2G", "1.5GiB", "500MB" or a number of bytes. The units are powers of 1024.
std::uint64_t parse_bytes(const FlagValue& value);
Method parse_method(const FlagValue& value);
/// Adds "A=1,B=max(2,3)" to `constants`, and a range such as "N=2:2:8" to `swept`.
void parse_constants(const FlagValue& value, std::map<std::string, std::string>& constants,
                     std::vector<SweptConstant>& swept);
/// "N=2,4,8", or "N=2:2:8" for first:step:last, or "N=2:8" for steps of 1.
SweptConstant parse_sweep(const FlagValue& value);

}  // namespace zerovar::cli
