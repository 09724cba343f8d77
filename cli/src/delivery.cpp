#include "delivery.hpp"

#include <fmt/core.h>

#include <utility>

#include <zerovar/models/input_error.hpp>

#include "wording.hpp"

namespace zerovar::cli {
namespace {

std::optional<OutputFile> output_file(const std::filesystem::path& path) {
  if (path.empty()) return std::nullopt;
  return OutputFile{path};
}

int standard_outputs(const std::optional<OutputFile>& file) {
  return file && file->is_standard_output() ? 1 : 0;
}

}  // namespace

Delivery::Delivery(const Request& request)
    : json_{request.json}, csv_{output_file(request.csv)}, report_{output_file(request.report)} {
  if (csv_ && report_ && csv_->would_replace(*report_)) {
    throw InputError{"--csv and --report name the same file"};
  }
  const int documents = (json_ ? 1 : 0) + standard_outputs(csv_) + standard_outputs(report_);
  if (documents > 1) {
    throw InputError{"only one of --json, --csv and --report can go to standard output"};
  }
  shows_text_ = documents == 0;
}

void Delivery::show(const std::string& text) {
  if (shows_text_ && !text.empty()) print((std::exchange(is_first_, false) ? "" : "\n") + text);
}

void Delivery::announce(const std::string& text, Status status,
                        const std::vector<std::string>& warnings) {
  show(text);
  if (status == Status::refused) {
    // A refusal is part of the report, but must be seen also when the report goes to a file.
    if (!shows_text_ || !streams_share_terminal()) print_error(detail::joined(warnings, "\n"));
    status_ = ExitStatus::bad_input;
    return;
  }
  has_answer_ = true;
  if (status != Status::converged && status_ == ExitStatus::done) status_ = ExitStatus::falls_short;
  if (shows_text_) return;
  for (const std::string& warning : warnings) print_warning(warning);
}

}  // namespace zerovar::cli
