#include "progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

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

ProgressLine::ProgressLine(std::size_t index, std::size_t count)
    : prefix_{count > 1 ? fmt::format("[{}/{}] ", index + 1, count) : ""},
      on_terminal_{isatty(STDERR_FILENO) == 1} {}

ProgressLine::~ProgressLine() {
  if (shown_) draw("");
}

void ProgressLine::show(const Progress& progress) {
  if (!on_terminal_) return;
  draw((prefix_ + detail::progress_text(progress)).c_str());
  shown_ = true;
}

Options ProgressLine::watching(Options options) {
  options.on_progress = [this](const Progress& progress) { show(progress); };
  return options;
}

}  // namespace zerovar::cli
