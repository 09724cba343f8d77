// Writing JANI in a few words.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace zerovar::jani_text {

inline std::string op(const std::string& left, const std::string& name, const std::string& right) {
  return fmt::format("{{'op': '{}', 'left': {}, 'right': {}}}", name, left, right);
}

inline std::string integer(const std::string& name) {
  return fmt::format("{{'name': '{}', 'initial-value': 0, 'type': 'int'}}", name);
}

inline std::string transient(const std::string& name) {
  return fmt::format("{{'name': '{}', 'initial-value': 0, 'type': 'real', 'transient': true}}",
                     name);
}

inline std::string set(const std::string& name, const std::string& value, int index = 0) {
  return fmt::format("{{'ref': '{}', 'value': {}, 'index': {}}}", name, value, index);
}

/// From the location "l" to itself. `fields` end with a comma.
inline std::string edge(const std::string& fields, const std::string& assignments) {
  return fmt::format(
      "{{'location': 'l', {} 'destinations': [{{'location': 'l', 'assignments': [{}]}}]}}", fields,
      assignments);
}

inline std::string automaton(const std::string& name, const std::string& edges,
                             const std::string& fields = "") {
  return fmt::format(
      "{{'name': '{}', {} 'locations': [{{'name': 'l'}}], 'initial-locations': ['l'], 'edges': "
      "[{}]}}",
      name, fields, edges);
}

/// Its parts are written with single quotes.
struct Automata {
  std::string type = "ctmc";
  std::string fields{};
  std::string variables = integer("x") + "," + integer("y");
  std::string automata = automaton("A", edge("'rate': {'exp': 2},", set("x", op("'x'", "+", "1"))));
  std::string elements = "{'automaton': 'A'}";
  std::string syncs{};
  std::string property{};

  [[nodiscard]] std::string text() const {
    std::string json = fmt::format(
        "{{'jani-version': 1, 'name': 'm', 'type': '{}', {}\n'actions': [{{'name': 'a'}}, "
        "{{'name': 'b'}}],\n"
        "'variables': [{}],\n'automata': [{}],\n'system': {{'elements': [{}], 'syncs': "
        "[{}]}},\n'properties': [{}]}}",
        type, fields, variables, automata, elements, syncs,
        property.empty() ? "" : "{'name': 'p', 'expression': " + property + "}");
    std::ranges::replace(json, '\'', '"');
    return json;
  }
};

}  // namespace zerovar::jani_text
