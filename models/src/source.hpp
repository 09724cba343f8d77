// Places in the text that a model came from, kept so that errors found later can point at them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include <zerovar/models/input_error.hpp>

namespace zerovar::detail {

struct Source {
  std::string name;  // A file's name, or a word such as "--property".
  std::string text;  // UTF-8 with "\n" line ends.
};

/// A stretch of a source, in bytes. The default one is nowhere.
struct Place {
  std::shared_ptr<const Source> source{};
  std::size_t offset = 0;
  std::size_t length = 0;
};

/// Of text that lies within the source's.
inline Place place_within(const std::shared_ptr<const Source>& source, std::string_view text) {
  return {source, static_cast<std::size_t>(text.data() - source->text.data()), text.size()};
}

/// "file:line:column", or "" for nowhere.
std::string position_of(const Place& place);

/// "file:line:column: cause", then the line with the place underlined.
std::string message_at(const Place& place, std::string_view cause);

inline InputError error_at(const Place& place, std::string_view cause) {
  return InputError{message_at(place, cause)};
}

}  // namespace zerovar::detail
