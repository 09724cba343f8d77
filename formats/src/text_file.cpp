#include "text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <fstream>
#include <system_error>
#include <utility>

namespace zerovar::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kMegabyte = std::size_t{1} << 20U;
constexpr char32_t kReplacementCharacter = 0xFFFD;

/// An encoding whose units all have the same size.
struct Encoding {
  std::string_view mark;
  std::size_t unit_size;
  std::endian order;
};

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::array kUtf8Limits{0x80U, 0x800U, 0x10000U};  // From which a byte more is needed.
// UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
constexpr std::array kMarkedEncodings{
    Encoding{"\xFF\xFE\0\0"sv, 4, std::endian::little},
    Encoding{"\0\0\xFE\xFF"sv, 4, std::endian::big},
    Encoding{"\xFF\xFE", 2, std::endian::little},
    Encoding{"\xFE\xFF", 2, std::endian::big},
};

std::optional<Encoding> wide_encoding_of(std::string_view bytes) {
  for (const Encoding& encoding : kMarkedEncodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Without a mark, UTF-16 shows in the zero half of a first character from ASCII.
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return std::nullopt;
  return Encoding{"", 2, bytes[0] == 0 ? std::endian::big : std::endian::little};
}

bool is_high_surrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
bool is_low_surrogate(char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }
bool is_character(char32_t code) {
  return code <= 0x10FFFF && !is_high_surrogate(code) && !is_low_surrogate(code);
}

/// The length of the UTF-8 character with which the bytes begin, or 0 if they do not.
std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > bytes.size()) return 0;
  char32_t character = lead & (0x7FU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if (std::countl_one(static_cast<unsigned char>(byte)) != 1) return 0;
    character = (character << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  return character >= kUtf8Limits.at(length - 2) && is_character(character) ? length : 0;
}

void append_utf8(std::string& text, char32_t character) {
  constexpr std::array kLeads{0x00U, 0xC0U, 0xE0U, 0xF0U};

  auto tail = static_cast<std::size_t>(
      std::ranges::count_if(kUtf8Limits, [&](unsigned limit) { return character >= limit; }));
  text += static_cast<char>(kLeads[tail] | (character >> (6 * tail)));
  while (tail-- > 0) text += static_cast<char>(0x80U | ((character >> (6 * tail)) & 0x3FU));
}

char32_t unit_at(std::string_view bytes, std::size_t offset, const Encoding& encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_size; ++i) {
    const std::size_t byte = encoding.order == std::endian::big ? i : encoding.unit_size - 1 - i;
    unit = (unit << 8U) | static_cast<unsigned char>(bytes[offset + byte]);
  }
  return unit;
}

std::optional<std::string> transcode(std::string_view bytes, const Encoding& encoding) {
  const std::size_t step = encoding.unit_size;
  if (bytes.size() % step != 0) return std::nullopt;
  std::string text;
  for (std::size_t i = encoding.mark.size(); i < bytes.size(); i += step) {
    char32_t character = unit_at(bytes, i, encoding);
    const char32_t next = i + step < bytes.size() ? unit_at(bytes, i + step, encoding) : 0;
    if (is_high_surrogate(character) && is_low_surrogate(next)) {
      character = 0x10000 + ((character - 0xD800) << 10U) + (next - 0xDC00);
      i += step;
    }
    append_utf8(text, is_character(character) ? character : kReplacementCharacter);
  }
  return text;
}

std::optional<std::string> to_utf8(std::string_view bytes) {
  if (const auto encoding = wide_encoding_of(bytes)) return transcode(bytes, *encoding);
  if (bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
  // What is not UTF-8 is Latin-1, byte by byte, since an editor may add the one to the other.
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t valid = 0; !bytes.empty();) {
    const std::size_t length = valid < bytes.size() ? utf8_length(bytes.substr(valid)) : 0;
    valid += length;
    if (length > 0) continue;
    text += bytes.substr(0, valid);
    if (valid < bytes.size()) append_utf8(text, static_cast<unsigned char>(bytes[valid++]));
    bytes.remove_prefix(std::exchange(valid, 0));
  }
  return text;
}

std::string with_plain_line_ends(std::string text) {
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  if (text.find('\r') == std::string::npos) return text;
  std::string plain;
  plain.reserve(text.size());
  char previous = 0;
  for (const char byte : text) {
    if (byte != '\n' || previous != '\r') plain += byte == '\r' ? '\n' : byte;
    previous = byte;
  }
  return plain;
}

InputError file_error(const std::filesystem::path& path, std::string_view cause) {
  return InputError{fmt::format("{}: {}", path.string(), cause)};
}

/// Reads piece by piece, since a pipe or a device does not tell its size.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_megabytes) {
  std::error_code failure;
  const auto status = std::filesystem::status(path, failure);
  if (status.type() == std::filesystem::file_type::not_found) {
    throw file_error(path, "no such file");
  }
  if (failure) throw file_error(path, failure.message());
  if (is_directory(status)) throw file_error(path, "this is a folder, not a file");

  std::ifstream file{path, std::ios::binary};
  const std::size_t most_bytes = most_megabytes * kMegabyte;
  std::string bytes;
  const auto too_large = [&] {
    return file_error(path, fmt::format("the file is larger than {} MB", most_megabytes));
  };
  if (const auto size = file_size(path, failure); !failure) {
    if (size > most_bytes) throw too_large();
    bytes.reserve(size);
  }
  std::array<char, 16384> piece{};
  while (file) {
    file.read(piece.data(), piece.size());
    bytes.append(piece.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > most_bytes) throw too_large();
  }
  if (!file.eof()) throw file_error(path, "the file cannot be read; check its permissions");
  return bytes;
}

}  // namespace

std::optional<std::string> decode_text(std::string_view bytes) {
  auto text = to_utf8(bytes);
  if (!text || std::ranges::any_of(*text, [](unsigned char byte) { return byte < '\a'; })) {
    return std::nullopt;
  }
  return with_plain_line_ends(std::move(*text));
}

std::string lower_case(std::string_view text) {
  std::string lower{text};
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::shared_ptr<const Source> read_text_file(const std::filesystem::path& path,
                                             std::size_t most_megabytes) {
  auto text = decode_text(read_bytes(path, most_megabytes));
  if (!text) throw file_error(path, "this is not a text file (is it compressed, or a document?)");
  return std::make_shared<const Source>(Source{path.string(), std::move(*text)});
}

}  // namespace zerovar::detail
