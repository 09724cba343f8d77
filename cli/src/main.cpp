#include <exception>
#include <new>
#include <string>

#include <zerovar/models/input_error.hpp>

#include "arguments.hpp"
#include "commands.hpp"
#include "output.hpp"

namespace zerovar::cli {
namespace {

ExitStatus carry_out(std::optional<Request> request, Ranks& ranks) {
  if (!request) return ExitStatus::done;
  if (!ranks.is_first()) {
    // Only rank 0 writes files.
    request->csv.clear();
    request->report.clear();
  }
  request->options.should_stop = [&ranks] { return ranks.should_stop(); };
  switch (request->command) {
    case Command::run:
      return run(*request, ranks);
    case Command::solve:
      return solve(*request);
    case Command::study:
      return study(*request, ranks);
    case Command::sample:
      return sample(*request);
    case Command::check:
      break;
  }
  return check(*request);
}

/// The one place where exceptions become exit statuses.
Ending try_to_execute(int argc, const char* const* argv, Ranks& ranks) {
  try {
    ranks.compare_arguments({argv + 1, argv + argc});
    return {carry_out(parse_arguments(argc, argv), ranks)};
  } catch (const InputError& error) {
    return {ExitStatus::bad_input, error.what()};
  } catch (const OutputError& error) {
    return {ExitStatus::failure, error.what()};
  } catch (const std::bad_alloc&) {
    return {ExitStatus::failure, "out of memory: try a lower --memory-limit"};
  } catch (const std::exception& error) {
    return {ExitStatus::failure, std::string{"internal error: "} + error.what()};
  }
}

ExitStatus execute(int argc, const char* const* argv) {
  const std::string command = argc > 1 ? argv[1] : "";
  Ranks ranks{command == "run" || command == "study"};
  if (!ranks.takes_part()) return ExitStatus::done;
  const auto [status, error] = ranks.end(try_to_execute(argc, argv, ranks));
  if (!error.empty()) print_error(error);
  return status;
}

}  // namespace
}  // namespace zerovar::cli

int main(int argc, char** argv) { return static_cast<int>(zerovar::cli::execute(argc, argv)); }
