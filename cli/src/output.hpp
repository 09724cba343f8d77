// Reports go to standard output, and all else to standard error.
#pragma once

#include <string_view>
#include <system_error>

namespace zerovar::cli {

/// Standard output or a file took less than it was given: the disk is full, say.
class OutputError : public std::system_error {
 public:
  using std::system_error::system_error;
};

/// Writes to standard output at once. Throws OutputError.
void print(std::string_view report);

// These two add a newline, and keep control characters off the terminal.
void print_error(std::string_view message);
void print_warning(std::string_view message);

/// From now on, standard output and standard error lead nowhere.
void keep_silent();

/// Whether a person sees both streams together, and so would read a repeated message twice.
bool streams_share_terminal();

}  // namespace zerovar::cli
