#include "flag_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include <zerovar/models/input_error.hpp>

#include "wording.hpp"

namespace zerovar::cli {
namespace {

constexpr std::string_view kNumberCharacters = "0123456789.eE+-";

InputError needs(const FlagValue& value, std::string_view what) {
  return InputError{fmt::format("{} needs {}, not '{}'", value.flag, what, value.text)};
}

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return "";
  return std::string{text.substr(first, text.find_last_not_of(" \t\n") - first + 1)};
}

/// A finite decimal number that fills the whole text.
std::optional<double> read_real(const std::string& text) {
  if (text.empty() || text.find_first_not_of(kNumberCharacters) != std::string::npos) return {};
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(number)) return {};
  return number;
}

/// The bytes in "K", "MB", "GiB" and the like, in either case.
std::optional<double> read_unit(std::string unit) {
  for (char& letter : unit) {
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  }
  if (unit.empty() || unit == "B") return 1;
  double bytes = 1;
  for (const std::string prefix : {"K", "M", "G", "T"}) {
    bytes *= 1024;
    if (unit == prefix || unit == prefix + "B" || unit == prefix + "IB") return bytes;
  }
  return {};
}

std::vector<std::string> split_outside_parentheses(std::string_view text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char character : text) {
    if (character == '(') ++depth;
    if (character == ')') --depth;
    if (character == ',' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += character;
    }
  }
  return parts;
}

}  // namespace

std::string parse_text(const FlagValue& value) {
  if (trimmed(value.text).empty()) throw InputError{value.flag + " needs a value"};
  return value.text;
}

double parse_real(const FlagValue& value) {
  if (const auto number = read_real(value.text)) return *number;
  throw needs(value, "a finite number");
}

std::uint64_t parse_count(const FlagValue& value) {
  const char* const end = value.text.data() + value.text.size();
  std::uint64_t count = 0;
  const auto [stop, error] = std::from_chars(value.text.data(), end, count);
  if (error == std::errc{} && stop == end) return count;

  const auto number = read_real(value.text);
  if (!number || *number < 0 || *number != std::floor(*number)) {
    throw needs(value, "a whole number that is not negative");
  }
  if (*number >= 0x1p64) throw needs(value, "a number below 2^64");
  return static_cast<std::uint64_t>(*number);
}

unsigned parse_threads(const FlagValue& value) {
  const std::uint64_t count = parse_count(value);
  if (count > std::numeric_limits<unsigned>::max()) throw needs(value, "a smaller number");
  return static_cast<unsigned>(count);
}

std::uint64_t parse_bytes(const FlagValue& value) {
  const std::size_t split =
      std::min(value.text.find_first_not_of(kNumberCharacters), value.text.size());
  const auto number = read_real(value.text.substr(0, split));
  const auto unit = read_unit(value.text.substr(split));
  if (!number || !unit || *number < 0) throw needs(value, "a size such as 2G or 500M");
  if (*number * *unit >= 0x1p64) throw needs(value, "a size below 2^64 bytes");
  return static_cast<std::uint64_t>(*number * *unit);
}

Method parse_method(const FlagValue& value) {
  for (const Method method :
       {Method::automatic, Method::plain, Method::control, Method::importance}) {
    if (value.text == detail::word_for(method)) return method;
  }
  throw needs(value, "auto, plain, control or importance");
}

void parse_constants(const FlagValue& value, std::map<std::string, std::string>& constants) {
  for (const std::string& part : split_outside_parentheses(value.text)) {
    const std::size_t equals = part.find('=');
    const std::string name = trimmed(part.substr(0, equals));
    const std::string text = equals == std::string::npos ? "" : trimmed(part.substr(equals + 1));
    if (name.empty() || text.empty()) throw needs(value, "NAME=VALUE pairs such as A=1,B=2.5");
    if (!constants.emplace(name, text).second) {
      throw InputError{fmt::format("{} sets '{}' twice", value.flag, name)};
    }
  }
}

}  // namespace zerovar::cli
