// The one place where files are read and their bytes become text.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "limits.hpp"
#include "source.hpp"

namespace zerovar::detail {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Latin-1 with any line ends. Nothing if
/// the bytes are not text.
std::optional<std::string> decode_text(std::string_view bytes);

/// With its ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// Throws InputError if the file cannot be read, is not text or is too large.
std::shared_ptr<const Source> read_text_file(const std::filesystem::path& path,
                                             std::size_t most_megabytes = kMostModelMegabytes);

}  // namespace zerovar::detail
