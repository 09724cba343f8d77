#pragma once

#include <optional>
#include <string>
#include <vector>

#include <zerovar/reports/report.hpp>

#include "arguments.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "output_file.hpp"

namespace zerovar::cli {

/// Takes a command's answers to the terminal and to the files that were asked for.
class Delivery {
 public:
  /// Throws InputError if a file cannot be written, so that no work is lost to that.
  explicit Delivery(const Request& request);

  /// Prints text for people, unless a document needs standard output for itself.
  void show(const std::string& text);
  /// Prints what need not wait for the other questions. The warnings of a refusal are its reason.
  void announce(const std::string& text, Status status, const std::vector<std::string>& warnings);

  /// Writes the documents, and returns the exit status that the announced answers call for.
  [[nodiscard]] ExitStatus finish(const auto& answers, const auto&... more_for_page) const {
    if (json_) print(to_json(answers));
    if (csv_ && has_answer_) csv_->write(to_csv(answers));
    if (report_ && has_answer_) report_->write(to_html(answers, more_for_page...));
    return status_;
  }

 private:
  bool json_;
  std::optional<OutputFile> csv_;
  std::optional<OutputFile> report_;
  bool shows_text_ = true;
  bool is_first_ = true;
  bool has_answer_ = false;  // Refusals alone are no reason to replace a file.
  ExitStatus status_ = ExitStatus::done;
};

}  // namespace zerovar::cli
