// The one place where files are read and their bytes become text.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "source.hpp"

namespace zerovar::detail {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Latin-1 with any line ends. Nothing if
/// the bytes are not text.
std::optional<std::string> decode_text(std::string_view bytes);

/// Throws InputError if the file cannot be read or is not text.
std::shared_ptr<const Source> read_text_file(const std::filesystem::path& path);

}  // namespace zerovar::detail
