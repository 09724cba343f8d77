// Flat lists of named values, for programs. The JSON and the CSV of a study share theirs.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include <zerovar/coupling/study.hpp>

namespace zerovar::detail {

struct Field {
  /// std::monostate stands for the unknown.
  using Value = std::variant<std::monostate, bool, std::uint64_t, Number, Interval, std::string,
                             std::vector<std::string>>;

  const char* name;
  Value value;
};
using Record = std::vector<Field>;

// Each gives the same names in the same order, whatever is known.
Record record_of(const Result& result);
Record record_of(const Study& study, const StudyRow& row);
/// What a row is compared with, for a table that has no other place for it.
Record plain_record_of(const Study& study);

}  // namespace zerovar::detail
