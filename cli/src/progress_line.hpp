#pragma once

#include <string>

#include <zerovar/simulation/options.hpp>

namespace zerovar::cli {

/// One line on standard error that is redrawn as a run goes on, and erased with this object. It
/// shows nothing unless standard error is a terminal.
class ProgressLine {
 public:
  explicit ProgressLine(std::string prefix);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

 private:
  std::string prefix_;
  bool on_terminal_;
  bool shown_ = false;
};

}  // namespace zerovar::cli
