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

#include "methods.hpp"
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

std::vector<std::string> split_outside_parentheses(std::string_view text, char separator = ',') {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char character : text) {
    if (character == '(') ++depth;
    if (character == ')') --depth;
    if (character == separator && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += character;
    }
  }
  return parts;
}

/// By squaring, which loses fewer digits than a logarithm would.
Number ten_to_the(std::int64_t exponent) {
  if (exponent < 0) return 1 / ten_to_the(-exponent);
  if (exponent == 0) return 1;
  const Number root = ten_to_the(exponent / 2);
  return root * root * (exponent % 2 == 0 ? 1 : 10);
}

InputError too_many_values(const FlagValue& value) {
  return needs(value, fmt::format("at most {} values", kMostSweptValues));
}

std::vector<std::string> range_values(const FlagValue& value,
                                      const std::vector<std::string>& parts) {
  const auto first = read_real(trimmed(parts.front()));
  const auto step = read_real(parts.size() == 3 ? trimmed(parts[1]) : "1");
  const auto last = read_real(trimmed(parts.back()));
  if (parts.size() > 3 || !first || !step || !last || *step == 0 || (*last - *first) / *step < 0) {
    throw needs(value, "a range first:step:last whose steps lead to its end, such as N=2:2:16");
  }
  // Rounding must neither lose the end of 0.1:0.1:0.3, nor show in its values.
  constexpr double kSlack = 1e-9;
  const double steps = (*last - *first) / *step + kSlack;
  if (steps >= kMostSweptValues) throw too_many_values(value);
  std::vector<std::string> values;
  for (int count = 0; count <= steps; ++count) {
    const double number = *first + count * *step;
    const bool is_zero = count > 0 && std::abs(number) < kSlack * std::abs(*step);
    values.push_back(fmt::format("{:.15g}", is_zero ? 0 : number));
  }
  return values;
}

}  // namespace

std::vector<FlagValue> split_list(const FlagValue& value) {
  std::vector<FlagValue> items;
  for (const std::string& part : split_outside_parentheses(value.text)) {
    items.push_back({value.flag, trimmed(part)});
  }
  return items;
}

std::string parse_text(const FlagValue& value) {
  if (trimmed(value.text).empty()) throw InputError{value.flag + " needs a value"};
  return value.text;
}

double parse_real(const FlagValue& value) {
  if (const auto number = read_real(value.text)) return *number;
  throw needs(value, "a finite number");
}

Number parse_number(const FlagValue& value) {
  const auto number = read_real(value.text);
  const std::size_t mark = value.text.find_first_of("eE");
  if (mark == std::string::npos || std::isnormal(number.value_or(0))) return parse_real(value);

  const auto digits = read_real(value.text.substr(0, mark));
  const auto exponent = read_real(value.text.substr(mark + 1));
  if (!digits || !exponent || *exponent != std::floor(*exponent) || std::abs(*exponent) > 1e14) {
    throw needs(value, "a finite number");
  }
  return *digits * ten_to_the(static_cast<std::int64_t>(*exponent));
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
  if (const auto method = detail::method_named(value.text)) return *method;
  throw needs(value, "one of " + detail::joined(detail::method_names(), ", "));
}

void parse_constants(const FlagValue& value, std::map<std::string, std::string>& constants,
                     std::vector<SweptConstant>& swept) {
  for (const std::string& part : split_outside_parentheses(value.text)) {
    const std::size_t equals = part.find('=');
    const std::string name = trimmed(part.substr(0, equals));
    const std::string text = equals == std::string::npos ? "" : trimmed(part.substr(equals + 1));
    if (name.empty() || text.empty()) throw needs(value, "NAME=VALUE pairs such as A=1,B=2.5");
    const std::vector<std::string> ends = split_outside_parentheses(text, ':');
    if (ends.size() > 1 && text.find('?') == std::string::npos) {
      swept.push_back({name, range_values(value, ends)});
    } else if (!constants.emplace(name, text).second) {
      throw InputError{fmt::format("{} sets '{}' twice", value.flag, name)};
    }
  }
}

SweptConstant parse_sweep(const FlagValue& value) {
  const std::size_t equals = value.text.find('=');
  const std::string list = equals == std::string::npos ? "" : value.text.substr(equals + 1);
  SweptConstant swept{.name = trimmed(value.text.substr(0, equals)), .values = {}};
  for (const FlagValue& item : split_list({value.flag, list})) {
    if (swept.name.empty() || item.text.empty()) {
      throw needs(value, "a constant and its values, such as N=2,4,8 or N=2:2:16");
    }
    const std::vector<std::string> parts = split_outside_parentheses(item.text, ':');
    const auto values = parts.size() == 1 ? parts : range_values(value, parts);
    swept.values.insert(swept.values.end(), values.begin(), values.end());
    if (swept.values.size() > kMostSweptValues) throw too_many_values(value);
  }
  return swept;
}

}  // namespace zerovar::cli
