#pragma once

#include <filesystem>
#include <memory>

#include "text_file.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// A file that a problem file names. An error points at the name.
inline std::shared_ptr<const Source> read_named_file(const TreeValue& name,
                                                     const std::filesystem::path& folder,
                                                     std::size_t most_megabytes) {
  expect_kind(name, TreeValue::Kind::string, "the name of a file");
  try {
    return read_text_file(folder / name.content.text, most_megabytes);
  } catch (const InputError& error) {
    throw error_at(name.place, error.what());
  }
}

}  // namespace zerovar::detail
