#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>

#include "text_file.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// Folders may be set off as Windows does it.
inline std::filesystem::path named_path(const TreeValue& name,
                                        const std::filesystem::path& folder) {
  std::string text = name.content.text;
  if (std::error_code ignored; !exists(folder / text, ignored))
    std::ranges::replace(text, '\\', '/');
  return folder / text;
}

/// A file that a problem file names. An error points at the name.
inline std::shared_ptr<const Source> read_named_file(const TreeValue& name,
                                                     const std::filesystem::path& folder,
                                                     std::size_t most_megabytes) {
  expect_kind(name, TreeValue::Kind::string, "the name of a file");
  try {
    return read_text_file(named_path(name, folder), most_megabytes);
  } catch (const InputError& error) {
    throw error_at(name.place, error.what());
  }
}

}  // namespace zerovar::detail
