#pragma once

#include <cstddef>
#include <string>

#include <zerovar/simulation/options.hpp>

namespace zerovar::cli {

/// One line on standard error that is redrawn as a run goes on, and erased with this object. It
/// shows nothing unless standard error is a terminal.
class ProgressLine {
 public:
  /// For one of several questions, counted from 0.
  ProgressLine(std::size_t index, std::size_t count);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);
  /// The options, made to show their progress here and to stop at Ctrl-C.
  Options watching(Options options);

 private:
  std::string prefix_;
  bool on_terminal_;
  bool shown_ = false;
};

}  // namespace zerovar::cli
