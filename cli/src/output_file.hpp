#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace zerovar::cli {

/// A file that appears whole or not at all. A symbolic link is followed, and what is not a regular
/// file, such as a pipe or /dev/stdout, is written as it is. "-" stands for standard output.
class OutputFile {
 public:
  /// Changes nothing yet. Throws InputError if the file could not be written.
  explicit OutputFile(const std::filesystem::path& path);

  /// Throws OutputError, and then leaves a regular file as it was.
  void write(std::string_view text) const;

  [[nodiscard]] bool is_standard_output() const { return kind_ == Kind::standard_output; }
  [[nodiscard]] bool would_replace(const OutputFile& other) const {
    return kind_ == Kind::regular && target_ == other.target_;
  }

 private:
  enum class Kind : std::uint8_t { regular, stream, standard_output };

  void inspect();

  std::filesystem::path path_;    // As it was given.
  std::filesystem::path target_;  // Where its links lead.
  Kind kind_ = Kind::regular;
};

}  // namespace zerovar::cli
