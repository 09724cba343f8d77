// Which properties the caller asks for, from a file or as text.
#pragma once

#include <memory>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "prism/property_file.hpp"

namespace zerovar::detail {

struct ChosenProperties {
  std::vector<Definition> definitions{};
  std::vector<PropertyText> properties{};
  std::vector<Name> names_in_file{};  // Of all its properties, chosen or not.
};

/// The properties that `options` name or spell out, or else all those of `file`, which may be null.
/// Either way the file's definitions come with them. Throws InputError for an unknown name.
ChosenProperties choose_properties(std::shared_ptr<const Source> file, const ReadOptions& options,
                                   const Warn& warn);

}  // namespace zerovar::detail
