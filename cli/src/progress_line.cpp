#include "progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "progress_text.hpp"

namespace zerovar::cli {
namespace {

/// One less than the terminal's width: a line that wrapped could not be redrawn.
int line_width() {
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return (is_known ? size.ws_col : 80) - 1;
}

/// Cuts or pads the text to the width. Blanks erase on any terminal, unlike escape codes.
void draw(const char* text) {
  const int width = line_width();
  std::fprintf(stderr, "\r%-*.*s\r", width, width, text);
}

}  // namespace

ProgressLine::ProgressLine(std::string prefix)
    : prefix_{std::move(prefix)}, on_terminal_{isatty(STDERR_FILENO) == 1} {}

ProgressLine::~ProgressLine() {
  if (shown_) draw("");
}

void ProgressLine::show(const Progress& progress) {
  if (!on_terminal_) return;
  draw((prefix_ + detail::progress_text(progress)).c_str());
  shown_ = true;
}

}  // namespace zerovar::cli
