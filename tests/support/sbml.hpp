// Writing SBML in a few words. Mathematics is given as lists, such as "(times k (minus X 1))".
#pragma once

#include <fmt/core.h>

#include <cctype>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace zerovar::sbml_text {

/// A list that starts with "@f" calls the function f.
inline std::string mathml(const std::string& lists) {
  std::string spaced;
  for (const char character : lists)
    spaced += character == '(' ? " (" : character == ')' ? " ) " : std::string{character};
  std::istringstream words{spaced};
  std::vector<std::string> open;
  std::string xml;
  for (std::string word; words >> word;) {
    const std::string head = word.substr(1);
    if (word == ")") {
      xml += "</" + open.back() + ">";
      open.pop_back();
    } else if (word.starts_with("(@")) {
      xml += "<" + open.emplace_back("apply") + "><ci>" + head.substr(1) + "</ci>";
    } else if (word.starts_with('(')) {
      const bool is_element =
          std::string{" piecewise piece otherwise lambda bvar degree logbase "}.find(
              " " + head + " ") != std::string::npos;
      xml += "<" + open.emplace_back(is_element ? head : "apply") + ">" +
             (is_element ? "" : "<" + head + "/>");
    } else if (word == "time") {
      xml +=
          R"(<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>)";
    } else {
      xml += fmt::format("<{0}>{1}</{0}>", std::isalpha(word.front()) != 0 ? "ci" : "cn", word);
    }
  }
  return R"(<math xmlns="http://www.w3.org/1998/Math/MathML">)" + xml + "</math>";
}

inline std::string listed(const std::string& list, const std::string& items) {
  return items.empty() ? "" : fmt::format("<listOf{0}>\n{1}</listOf{0}>\n", list, items);
}

/// `sides` are the reactants and the products, as in "2 A B -> C"; with "<->" it is reversible.
inline std::string reaction(const std::string& id, const std::string& sides, const std::string& law,
                            const std::string& locals = "") {
  std::istringstream words{sides};
  std::vector<std::string> references(1);
  std::string count = "1";
  for (std::string word; words >> word;) {
    if (word.ends_with("->")) {
      references.emplace_back();
    } else if (std::isdigit(word.front()) != 0) {
      count = word;
    } else {
      references.back() +=
          fmt::format(R"(<speciesReference species="{}" stoichiometry="{}" constant="true"/>)",
                      word, std::exchange(count, "1"));
    }
  }
  return fmt::format(
      "<reaction id=\"{}\" reversible=\"{}\">{}{}<kineticLaw>{}{}</kineticLaw></reaction>\n", id,
      sides.find("<->") != std::string::npos, listed("Reactants", references.at(0)),
      listed("Products", references.at(1)), mathml(law), listed("LocalParameters", locals));
}

/// `flags` names what is true of it: "concentration", "boundary" or "constant".
inline std::string species(const std::string& id, double amount, const std::string& flags = "") {
  const auto is = [&](const char* flag) { return flags.find(flag) != std::string::npos; };
  return fmt::format(
      R"(<species id="{}" compartment="cell" {}="{}" hasOnlySubstanceUnits="{}" boundaryCondition="{}" constant="{}"/>)"
      "\n",
      id, is("concentration") ? "initialConcentration" : "initialAmount", amount,
      !is("concentration"), is("boundary"), is("constant"));
}

inline std::string parameter(const std::string& id, double value, bool is_constant = true) {
  return fmt::format("<parameter id=\"{}\" value=\"{}\" constant=\"{}\"/>\n", id, value,
                     is_constant);
}

inline std::string rule(const std::string& target, const std::string& value,
                        const std::string& kind = "assignment") {
  return fmt::format("<{0}Rule variable=\"{1}\">{2}</{0}Rule>\n", kind, target, mathml(value));
}

inline std::string function(const std::string& id, const std::string& lambda) {
  return fmt::format("<functionDefinition id=\"{}\">{}</functionDefinition>\n", id, mathml(lambda));
}

struct EventOptions {
  std::string priority{};
  std::string delay{};
  bool held_before_start = false;
  bool is_persistent = true;
  bool uses_values_at_trigger = true;
};

inline std::string event(const std::string& trigger,
                         const std::map<std::string, std::string>& settings,
                         const EventOptions& options = {}) {
  std::string assignments;
  for (const auto& [target, value] : settings)
    assignments +=
        fmt::format("<eventAssignment variable=\"{}\">{}</eventAssignment>", target, mathml(value));
  const auto optional = [](const char* tag, const std::string& math) {
    return math.empty() ? "" : fmt::format("<{0}>{1}</{0}>", tag, mathml(math));
  };
  return fmt::format(
      R"(<event useValuesFromTriggerTime="{}"><trigger initialValue="{}" persistent="{}">{}</trigger>{}{}{}</event>)"
      "\n",
      options.uses_values_at_trigger, options.held_before_start, options.is_persistent,
      mathml(trigger), optional("priority", options.priority), optional("delay", options.delay),
      listed("EventAssignments", assignments));
}

/// A model of level 3, version 2, in the compartment "cell".
struct Network {
  std::string functions{};
  double volume = 1;
  std::string species{};
  std::string parameters{};
  std::string initial_assignments{};
  std::string rules{};
  std::string reactions{};
  std::string events{};

  [[nodiscard]] std::string text() const {
    return R"(<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>)"
           "\n" +
           listed("FunctionDefinitions", functions) +
           listed("Compartments",
                  fmt::format(R"(<compartment id="cell" size="{}" constant="true"/>)", volume)) +
           listed("Species", species) + listed("Parameters", parameters) +
           listed("InitialAssignments", initial_assignments) + listed("Rules", rules) +
           listed("Reactions", reactions) + listed("Events", events) + "</model></sbml>\n";
  }
};

}  // namespace zerovar::sbml_text
