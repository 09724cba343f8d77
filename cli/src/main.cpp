#include <exception>
#include <new>
#include <string>

#include <zerovar/models/input_error.hpp>

#include "arguments.hpp"
#include "commands.hpp"
#include "output.hpp"

namespace zerovar::cli {
namespace {

ExitStatus carry_out(const std::optional<Request>& request) {
  if (!request) return ExitStatus::done;
  switch (request->command) {
    case Command::run:
      return run(*request);
    case Command::solve:
      return solve(*request);
    case Command::study:
      return study(*request);
    case Command::sample:
      return sample(*request);
    case Command::check:
      break;
  }
  return check(*request);
}

/// The one place where exceptions become exit statuses.
ExitStatus execute(int argc, const char* const* argv) {
  try {
    return carry_out(parse_arguments(argc, argv));
  } catch (const InputError& error) {
    print_error(error.what());
    return ExitStatus::bad_input;
  } catch (const OutputError& error) {
    print_error(error.what());
  } catch (const std::bad_alloc&) {
    print_error("out of memory: try a lower --memory-limit");
  } catch (const std::exception& error) {
    print_error(std::string{"internal error: "} + error.what());
  }
  return ExitStatus::failure;
}

}  // namespace
}  // namespace zerovar::cli

int main(int argc, char** argv) { return static_cast<int>(zerovar::cli::execute(argc, argv)); }
