// What people are told, before it is laid out for a terminal or for a page.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/coupling/study.hpp>

namespace zerovar::detail {

struct Fact {
  std::string label;
  std::string value;  ///< It may have several lines.
};
using Facts = std::vector<Fact>;

struct Table {
  struct Row {
    std::string mark{};  ///< One character, which the key explains, or "".
    std::vector<std::string> cells{};
  };

  std::vector<std::string> header{};
  std::size_t word_columns = 1;  ///< These come first. The others hold numbers.
  std::vector<Row> rows{};
  std::string key{};
};

constexpr const char* kUnknownCell = "-";
constexpr const char* kRecommendedMark = "*";
constexpr const char* kUnreliableMark = "!";

Facts facts_of(const Result& result);
/// What their table has no room for.
Facts facts_of(std::span<const Result> results);
Facts facts_of(const Solution& solution);
Facts facts_of(const Study& study);

/// A row for each, with its constants.
Table table_of(std::span<const Result> results);
/// The guarantees.
Table table_of(const Solution& solution);
/// Plain simulation, and then the rows. It is empty if nothing was measured.
Table table_of(const Study& study);

}  // namespace zerovar::detail
