#pragma once

#include <memory>
#include <string_view>

#include "source.hpp"

namespace zerovar::detail {

/// Makes sure that the commas or points in a set of numbers are decimal marks.
class DecimalMarks {
 public:
  void note(std::string_view cell);
  /// Throws InputError if there are both kinds, or if they might all set off thousands. The cells
  /// lie within the source, between such separators.
  void check(const std::shared_ptr<const Source>& source, char separator) const;

 private:
  // A cell with each mark, if there is one.
  std::string_view with_point_;
  std::string_view with_comma_;
  bool is_decimal_ = false;  // Beyond doubt.
};

}  // namespace zerovar::detail
