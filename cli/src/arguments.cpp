// The only file that includes CLI11, which is slow to compile.
#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include <zerovar/models/input_error.hpp>
#include <zerovar/reports/report.hpp>

#include "flag_values.hpp"
#include "output.hpp"

namespace zerovar::cli {
namespace {

constexpr const char* kSummary =
    "Estimates probabilities and expectations of Markov chains, with intervals. A rough\n"
    "numerical solution, found automatically, takes the noise out of the simulation.\n";

constexpr const char* kMainFooter = R"(Examples:
  zerovar run tandem.prism --property 'S=? [ q1 + q2 >= 40 ]'
  zerovar check workshop.prism workshop.props

'zerovar run --help' lists the flags.)";

constexpr const char* kRunFooter =
    R"(The run stops at the first of --rel-error, --abs-error and --samples that is met. Giving
any of them removes the default. Ctrl-C prints the result so far.

Examples:
  zerovar run workshop.prism workshop.props
  zerovar run workshop.prism workshop.props --property backlog --rel-error 0.001 --json
  zerovar run tandem.prism --property 'P=? [ F<=100 q2 >= 30 ]' --method importance
  zerovar run tandem.prism --property 'R=? [ S ]' --method plain --samples 1e6

Exit status: 0 done, 1 internal failure, 2 bad input or a refused question,
3 a result falls short of what was asked.)";

constexpr const char* kCheckFooter = R"(Example:
  zerovar check workshop.prism workshop.props

Exit status: 0 all was understood, 2 bad input or a refused question.)";

struct Flag {
  std::string name;
  std::string value;  // What the help calls it.
  std::string help;
};

/// A flag that hands each of its values to `take`. Each mention has one value, so the words after
/// it are left for MODEL and PROPERTIES.
void add_flag(CLI::App& command, const Flag& flag, std::function<void(const FlagValue&)> take) {
  const auto take_each = [name = flag.name, take = std::move(take)](const CLI::results_t& texts) {
    for (const std::string& text : texts) take({.flag = name, .text = text});
    return true;
  };
  command.add_option(flag.name, take_each, flag.help)->type_name(flag.value)->take_all();
}

/// A flag that sets one field. If it is repeated, the last value stands.
void add_setting(CLI::App& command, const Flag& flag, auto& field, auto parse) {
  add_flag(command, flag, [&field, parse](const FlagValue& value) { field = parse(value); });
}

void add_input(CLI::App& command, Request& request) {
  ReadOptions& reading = request.reading;
  command.add_option("MODEL", request.model, "A dtmc or ctmc in the PRISM language")
      ->type_name("")
      ->required();
  command.add_option("PROPERTIES", reading.properties_file, "A file of PRISM properties")
      ->type_name("");
  add_flag(command, {"--property", "TEXT|NAME", "A property, or the name of one; repeatable [all]"},
           [&](const FlagValue& value) { reading.properties.push_back(parse_text(value)); });
  add_flag(command, {"--const", "A=1,B=2.5", "Values of the constants left unset; repeatable"},
           [&](const FlagValue& value) { parse_constants(value, reading.constants); });
  command.add_flag("--json", request.json, "Print JSON alone on standard output");
}

void add_method(CLI::App& command, Options& options) {
  command.option_defaults()->group("Method");
  add_setting(command, {"--method", "NAME", "auto, plain, control or importance [auto]"},
              options.method, parse_method);
  add_setting(command, {"--solver", "NAME", "auto or truncation [auto]"}, options.solver,
              parse_text);
  add_setting(command, {"--resolution", "N", "The solver's size, in states [auto]"},
              options.resolution, parse_count);
  add_setting(command, {"--seed", "N", "Gives the same digits on any number of threads [1]"},
              options.seed, parse_count);
}

void add_precision(CLI::App& command, Options& options) {
  command.option_defaults()->group("Precision");
  add_setting(command, {"--rel-error", "X", "Half-width of the interval over the estimate [0.01]"},
              options.rel_error, parse_real);
  add_setting(command, {"--abs-error", "X", "Half-width of the interval"}, options.abs_error,
              parse_real);
  add_setting(command, {"--samples", "N", "Number of samples, such as 1e6"}, options.samples,
              parse_count);
  add_setting(command, {"--confidence", "X", "Confidence of the interval [0.95]"},
              options.confidence, parse_real);
}

void add_resources(CLI::App& command, Options& options) {
  command.option_defaults()->group("Resources, per question");
  add_setting(command, {"--time-limit", "SECONDS", "Ends the run with what it has [600]"},
              options.time_limit, parse_real);
  add_setting(command, {"--memory-limit", "SIZE", "Caps the solver's size, such as 500M [2G]"},
              options.memory_limit, parse_bytes);
  add_setting(command, {"--threads", "N", "Number of threads [all cores]"}, options.threads,
              parse_threads);
}

void add_commands(CLI::App& app, Request& request) {
  CLI::App& run = *app.add_subcommand("run", "Answer questions about a model");
  run.footer(kRunFooter);
  add_input(run, request);
  add_method(run, request.options);
  add_precision(run, request.options);
  add_resources(run, request.options);

  CLI::App& check = *app.add_subcommand("check", "Read a model and say what was understood");
  check.footer(kCheckFooter);
  check.callback([&request] { request.command = Command::check; });
  add_input(check, request);
}

InputError usage_error(const CLI::App& app, const CLI::ParseError& error) {
  const auto commands = app.get_subcommands();
  if (commands.empty()) {
    return InputError{
        "start with a command, run or check, as in 'zerovar run MODEL PROPERTIES'\n"
        "Try 'zerovar --help'."};
  }
  return InputError{std::string{error.what()} + "\nTry 'zerovar " + commands.front()->get_name() +
                    " --help'."};
}

}  // namespace

std::optional<Request> parse_arguments(int argc, const char* const* argv) {
  Request request;
  CLI::App app{kSummary, "zerovar"};
  app.footer(kMainFooter);
  app.set_version_flag("--version", "zerovar " + std::string{version()});
  app.require_subcommand(1);
  add_commands(app, request);
  try {
    app.parse(argc, argv);
    return request;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
  } catch (const CLI::CallForVersion& call) {
    print(std::string{call.what()} + '\n');
  } catch (const CLI::ParseError& error) {
    throw usage_error(app, error);
  }
  return std::nullopt;
}

}  // namespace zerovar::cli
