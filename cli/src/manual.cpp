#include "manual.hpp"

#include <fmt/format.h>

#include <string_view>

#include <zerovar/reports/report.hpp>

#include "methods.hpp"
#include "solver.hpp"

namespace zerovar::cli {
namespace {

std::string as_roff(std::string_view text) {
  std::string roff;
  for (const char c : text) {
    if (c == '.' && (roff.empty() || roff.back() == '\n')) roff += R"(\&)";
    roff += c == '-' ? R"(\-)" : c == '\'' ? R"(\(aq)" : c == '\\' ? R"(\e)" : std::string(1, c);
  }
  return roff;
}

/// Within single quotes and the brackets of _arguments.
std::string as_zsh(std::string_view text) {
  std::string zsh;
  for (const char c : text) {
    if (c == '[' || c == ']' || c == ':') zsh += '\\';
    zsh += c == '\'' ? R"('\'')" : std::string(1, c);
  }
  return zsh;
}

/// What a flag's value can be, or "" if that is open.
std::string choices_for(std::string_view flag) {
  if (flag == "--method") return fmt::format("{}", fmt::join(detail::method_names(), " "));
  if (flag == "--solver") return fmt::format("auto {}", fmt::join(detail::solver_names(), " "));
  return flag == "--measure" ? "total long-run passage-time" : "";
}

}  // namespace

std::string man_page(const std::string& summary, std::span<const CommandHelp> commands) {
  std::string page = fmt::format(R"(.TH ZEROVAR 1 "" "zerovar {}"
.SH NAME
zerovar \- answer questions about Markov models, with intervals
.SH SYNOPSIS
.B zerovar
.I COMMAND MODEL
.RI [ PROPERTIES "] [" flags ]
.SH DESCRIPTION
{}.PP
MODEL is a PRISM, JANI or SBML model, a problem file or an observed path.
PROPERTIES is a file of PRISM properties.
The manual and the examples are in share/doc/zerovar, under the prefix of the installation.
)",
                                 version(), as_roff(summary));
  for (const auto& [name, purpose, notes, flags] : commands) {
    page += fmt::format(".SH \"zerovar {}\"\n{}.\n", name, as_roff(purpose));
    for (const FlagHelp& flag : flags)
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", as_roff(flag.name),
                          as_roff(flag.value), as_roff(flag.help));
    page += fmt::format(".PP\n{}\n", as_roff(notes));
  }
  return page + R"(.SH ENVIRONMENT
.TP
.B ZEROVAR_MPI
If 0, each process that mpirun starts runs by itself.
)";
}

std::string bash_completion(std::span<const CommandHelp> commands) {
  std::string names;
  std::string flag_cases;
  for (const CommandHelp& command : commands) {
    names += command.name + ' ';
    std::string flags;
    for (const FlagHelp& flag : command.flags) flags += flag.name + ' ';
    flag_cases += fmt::format("      {}) words='{}' ;;\n", command.name, flags);
  }
  std::string value_cases;
  for (const char* flag : {"--method", "--solver", "--measure"})
    value_cases += fmt::format("      {}) words='{}' ;;\n", flag, choices_for(flag));
  return fmt::format(R"bash(_zerovar() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[COMP_CWORD - 1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _zerovar zerovar
)bash",
                     names, flag_cases, value_cases);
}

std::string zsh_completion(std::span<const CommandHelp> commands) {
  std::string names;
  std::string cases;
  for (const CommandHelp& command : commands) {
    names += fmt::format(" '{}[{}]'", command.name, as_zsh(command.summary));
    cases += fmt::format("  {}) _arguments '1: :' '*:file:_files'", command.name);
    for (const auto& [name, value, help] : command.flags) {
      const std::string choices = choices_for(name);
      const std::string action = value == "FILE"   ? "_files"
                                 : choices.empty() ? " "
                                                   : '(' + choices + ')';
      cases += fmt::format(" \\\n    '*{}[{}]{}'", name, as_zsh(help),
                           value.empty() ? "" : fmt::format(":{}:{}", as_zsh(value), action));
    }
    cases += " ;;\n";
  }
  return fmt::format(
      "#compdef zerovar\n((CURRENT == 2)) && {{ _values command{}; return }}\ncase $words[2] "
      "in\n{}esac\n",
      names, cases);
}

}  // namespace zerovar::cli
