#include "suggestion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace zerovar::detail {
namespace {

constexpr std::size_t kLongestName = 100;  // Comparing takes quadratic time.

/// Case and quotes say nothing of which name was meant.
std::string essence(std::string_view name) {
  std::string kept;
  for (const unsigned char letter : name.substr(0, kLongestName)) {
    if (letter != '"') kept += static_cast<char>(std::tolower(letter));
  }
  return kept;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replacement = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + replacement});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view name, std::span<const std::string> known) {
  const std::string typed = essence(name);
  // About a third of the letters may be wrong, but never all of them.
  std::size_t too_far = std::min(typed.size(), 1 + ((typed.size() + 2) / 3));
  const std::string* nearest = nullptr;
  for (const std::string& candidate : known) {
    const std::size_t distance = edit_distance(typed, essence(candidate));
    if (distance >= too_far) continue;
    too_far = distance;
    nearest = &candidate;
  }
  return nearest == nullptr ? "" : fmt::format(" (did you mean {}?)", in_quotes(*nearest));
}

std::string in_quotes(std::string_view name) {
  return name.starts_with('"') ? std::string{name} : fmt::format("'{}'", name);
}

}  // namespace zerovar::detail
