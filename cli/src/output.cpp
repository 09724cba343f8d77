#include "output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <string>

#include "terminal_safe.hpp"

namespace zerovar::cli {

void print(std::string_view report) {
  const std::size_t written = std::fwrite(report.data(), 1, report.size(), stdout);
  if (written != report.size() || std::fflush(stdout) != 0) {
    throw OutputError{errno, std::generic_category(), "cannot write to standard output"};
  }
}

void print_error(std::string_view message) {
  std::fputs(detail::terminal_safe_lines(message).c_str(), stderr);
}

void print_warning(std::string_view message) { print_error("warning: " + std::string{message}); }

void keep_silent() {
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  close(nowhere);
}

bool streams_share_terminal() { return isatty(STDOUT_FILENO) == 1 && isatty(STDERR_FILENO) == 1; }

}  // namespace zerovar::cli
