// The only file that includes CLI11, which is slow to compile.
#include "arguments.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include <zerovar/models/input_error.hpp>
#include <zerovar/reports/report.hpp>

#include "flag_values.hpp"
#include "help_text.hpp"
#include "manual.hpp"
#include "output.hpp"

namespace zerovar::cli {
namespace {

struct Flag {
  std::string name;   // Other spellings may follow, after commas.
  std::string value;  // What the help calls it.
  std::string help;
};

/// A flag that hands each of its values to `take`. Each mention has one value, so the words after
/// it are left for MODEL and PROPERTIES.
void add_flag(CLI::App& command, const Flag& flag, std::function<void(const FlagValue&)> take) {
  const auto take_each = [name = flag.name.substr(0, flag.name.find(',')),
                          take = std::move(take)](const CLI::results_t& texts) {
    for (const std::string& text : texts) take({.flag = name, .text = text});
    return true;
  };
  command.add_option(flag.name, take_each, flag.help)->type_name(flag.value)->take_all();
}

/// A flag that sets one field. If it is repeated, the last value stands.
void add_setting(CLI::App& command, const Flag& flag, auto& field, auto parse) {
  add_flag(command, flag, [&field, parse](const FlagValue& value) { field = parse(value); });
}

/// A flag whose values, and the items of each, add up to a list with no repeats.
void add_list(CLI::App& command, const Flag& flag, auto& list, auto parse) {
  add_flag(command, flag, [&list, parse](const FlagValue& value) {
    for (const FlagValue& item : split_list(value)) {
      const auto parsed = parse(item);
      if (std::ranges::count(list, parsed) == 0) list.push_back(parsed);
    }
  });
}

struct QuestionKey {
  const char* key;
  const char* value;
  const char* help;
  bool is_repeatable = false;
};

constexpr std::array kQuestionKeys{
    QuestionKey{"name", "TEXT", "What to call the question"},
    QuestionKey{"measure", "KIND", "total, long-run or passage-time [total]"},
    QuestionKey{"quantile", "LEVEL", "Of a queue's long run, in place of the mean"},
    QuestionKey{"until", "EXPR", "The path ends when this first holds"},
    QuestionKey{"horizon", "EXPR", "The path ends at this time"},
    QuestionKey{"running", "EXPR", "Paid per unit of time, or per step"},
    QuestionKey{"transition", "EXPR", "Paid per jump; x' is the new value of x"},
    QuestionKey{"exit", "EXPR", "Paid when --until holds"},
    QuestionKey{"terminal", "EXPR", "Paid at the horizon"},
    QuestionKey{"discount_rate", "EXPR", "In continuous time; of either sign"},
    QuestionKey{"discount_factor", "EXPR", "Per step; it may exceed 1"},
    QuestionKey{"approximation", "EXPR", "Your own u; repeatable", true},
    QuestionKey{"control_when", "EXPR", "Where the martingale is switched on; repeatable", true}};

void add_question(CLI::App& command, ReadOptions& reading) {
  command.option_defaults()->group("Question, as in a problem file");
  for (const QuestionKey& key : kQuestionKeys) {
    const std::string as_in_file = std::string{"--"} + key.key;
    std::string names = as_in_file;
    std::ranges::replace(names, '_', '-');
    if (names != as_in_file) names += ',' + as_in_file;
    add_flag(command, {names, key.value, key.help}, [&reading, key](const FlagValue& value) {
      if (!key.is_repeatable) reading.question.erase(key.key);
      reading.question.emplace(key.key, parse_text(value));
    });
  }
}

void add_input(CLI::App& command, Request& request) {
  ReadOptions& reading = request.reading;
  command
      .add_option("MODEL", request.model, "PRISM, JANI, SBML, a problem file or an observed path")
      ->type_name("")
      ->required();
  command.add_option("PROPERTIES", reading.properties_file, "A file of PRISM properties")
      ->type_name("");
  add_flag(command,
           {"--property", "TEXT|NAME", "A property, or a question's name; repeatable [all]"},
           [&](const FlagValue& value) { reading.properties.push_back(parse_text(value)); });
  add_flag(
      command, {"--const", "A=1,N=2:2:16", "Values of constants, or ranges to sweep; repeatable"},
      [&](const FlagValue& value) { parse_constants(value, reading.constants, request.swept); });
  add_flag(command, {"--sweep", "N=2,4,8", "A list of a constant's values to sweep; repeatable"},
           [&](const FlagValue& value) { request.swept.push_back(parse_sweep(value)); });
  command.add_flag("--json", request.json, "Print JSON alone on standard output");
  add_question(command, reading);
}

void add_files(CLI::App& command, Request& request, const std::string& csv_line) {
  command.option_defaults()->group("Files");
  add_setting(command, {"--csv", "FILE", "Write a line for each " + csv_line}, request.csv,
              parse_text);
  add_setting(command, {"--report", "FILE", "Write one HTML page with plots"}, request.report,
              parse_text);
}

void add_method(CLI::App& command, Options& options) {
  command.option_defaults()->group("Method");
  add_setting(command, {"--method", "NAME", "auto, or a method from the list below [auto]"},
              options.method, parse_method);
  add_setting(command, {"--solver", "NAME", "auto, or a solver from the list below [auto]"},
              options.solver, parse_text);
  add_setting(command, {"--resolution", "N", "The solver's size [auto]"}, options.resolution,
              parse_count);
}

void add_sweep(CLI::App& command, Request& request) {
  Sweep& sweep = request.sweep;
  command.option_defaults()->group("What to vary");
  add_list(command, {"--method", "LIST", "Of the methods below [auto]"}, sweep.methods,
           parse_method);
  add_list(command, {"--solver", "LIST", "Of the solvers below [auto]"}, sweep.solvers, parse_text);
  add_list(command, {"--resolution", "LIST", "The solver's sizes, such as 10,100,1000 [auto]"},
           sweep.resolutions, parse_count);

  add_setting(command, {"--reference", "X", "The true answer, if it is known"}, sweep.reference,
              parse_number);
}

void add_precision(CLI::App& command, Options& options) {
  command.option_defaults()->group("Precision");
  add_setting(command, {"--rel-error", "X", "Half-width of the interval over the estimate [0.01]"},
              options.rel_error, parse_real);
  add_setting(command, {"--abs-error", "X", "Half-width of the interval"}, options.abs_error,
              parse_real);
  add_setting(command, {"--samples", "N", "Number of samples, such as 1e6"}, options.samples,
              parse_count);
  add_setting(command,
              {"--steps", "N", "A diffusion's steps to the horizon, or per unit of time [auto]"},
              options.steps, parse_count);
  add_setting(command, {"--confidence", "X", "Confidence of the interval [0.95]"},
              options.confidence, parse_real);
  add_setting(command, {"--seed", "N", "Gives the same digits on any number of threads [1]"},
              options.seed, parse_count);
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

void add_sampling(CLI::App& command, Request& request) {
  Options& options = request.options;
  command.option_defaults()->group("Sampling");
  add_setting(command, {"--csv", "FILE", "Where the rows go [standard output]"}, request.csv,
              parse_text);
  add_setting(command, {"--samples", "N", "Number of paths [1] or of draws [1000]"},
              options.samples, parse_count);
  add_setting(command,
              {"--steps", "N", "A diffusion's steps to the horizon [250], or per unit of time"},
              options.steps, parse_count);
  add_setting(command, {"--seed", "N", "The same seed gives the same rows [1]"}, options.seed,
              parse_count);
  add_resources(command, options);
  // Rewards play no part in a path, and CSV is the one format.
  for (const char* name : {"--json", "--sweep"}) command.remove_option(command.get_option(name));
  for (const QuestionKey& key : kQuestionKeys) {
    const std::string name = key.key;
    if (name != "until" && name != "horizon")
      command.remove_option(command.get_option("--" + name));
  }
}

void add_commands(CLI::App& app, Request& request) {
  const auto add = [&](Command which, const char* name, const char* summary, const char* footer) {
    const std::string solvers =
        which == Command::check || which == Command::sample ? "" : kSolversFooter;
    CLI::App* command = app.add_subcommand(name, summary)->footer(solvers + footer);
    command->callback([&request, which] { request.command = which; });
    add_input(*command, request);
    return command;
  };

  CLI::App* run = add(Command::run, "run", "Answer questions about a model", kRunFooter);
  add_files(*run, request, "question");
  add_method(*run, request.options);

  CLI::App* solve =
      add(Command::solve, "solve", "Find the approximation u, with no simulation", kSolveFooter);
  add_files(*solve, request, "state");
  add_method(*solve, request.options);
  solve->add_flag_callback(
      "--no-guarantees", [&request] { request.guarantees = false; },
      "Skip the exact variances, which tabulate the chain");

  CLI::App* study = add(Command::study, "study",
                        "Measure variance and cost against the accuracy of u", kStudyFooter);
  add_files(*study, request, "row");
  add_sweep(*study, request);

  for (CLI::App* command : {run, solve, study}) {
    add_precision(*command, request.options);
    add_resources(*command, request.options);
  }
  // So that a line written for run also works here, solve takes these, though it has no use for
  // them.
  for (const char* unused : {"--method", "--samples", "--steps", "--confidence", "--seed"}) {
    solve->get_option(unused)->group("");
  }

  add_sampling(*add(Command::sample, "sample", "Write paths, or exact draws of a queue, as CSV",
                    kSampleFooter),
               request);
  add(Command::check, "check", "Read a model and say what was understood", kCheckFooter);
}

std::vector<CommandHelp> help_of_commands(const CLI::App& app) {
  std::vector<CommandHelp> commands;
  for (const CLI::App* command : app.get_subcommands({})) {
    CommandHelp& help = commands.emplace_back(
        CommandHelp{command->get_name(), command->get_description(), command->get_footer(), {}});
    for (const CLI::Option* flag : command->get_options()) {
      if (flag->get_lnames().empty() || flag->get_group().empty()) continue;
      help.flags.push_back({"--" + flag->get_lnames().front(),
                            flag->get_expected_max() == 0 ? "" : flag->get_type_name(),
                            flag->get_description()});
    }
  }
  return commands;
}

/// Like --version, it ends the parsing with a text to print.
void add_generator(CLI::App& app) {
  add_flag(app, {"--generate", "KIND", "Print the man page (man), or completions (bash, zsh)"},
           [&app](const FlagValue& kind) {
             const std::vector<CommandHelp> commands = help_of_commands(app);
             if (kind.text == "man") throw CLI::CallForVersion{man_page(kSummary, commands), 0};
             if (kind.text == "bash") throw CLI::CallForVersion{bash_completion(commands), 0};
             if (kind.text == "zsh") throw CLI::CallForVersion{zsh_completion(commands), 0};
             throw InputError{"--generate needs man, bash or zsh"};
           });
}

InputError usage_error(const CLI::App& app, const CLI::ParseError& error) {
  const auto commands = app.get_subcommands();
  if (commands.empty()) {
    return InputError{
        "start with run, solve, study, sample or check, as in 'zerovar run MODEL PROPERTIES'\n"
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
  add_generator(app);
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
