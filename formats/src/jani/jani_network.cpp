#include "jani/jani_network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "built_chain.hpp"
#include "imported_syntax.hpp"
#include "jani/jani_expression.hpp"
#include "jani/jani_fields.hpp"

namespace zerovar::detail {
namespace {

Time time_of_model(const TreeValue& file) {
  if (file.find("jani-version") == nullptr)
    throw error_at(file.place, "this JSON is no JANI model, for it has no 'jani-version'");
  if (const TreeValue& version = field(file, "jani-version"); version.content.text != "1")
    throw error_at(version.place, "only version 1 of JANI is supported");
  const Name type = name_in(field(file, "type"));
  if (type.text == "dtmc") return Time::discrete;
  if (type.text == "ctmc") return Time::continuous;
  throw error_at(
      type.place,
      fmt::format("the model type '{}' is not supported; only dtmc and ctmc are", type.text));
}

void check_features(const TreeValue& file) {
  constexpr std::array kSupported{"derived-operators", "functions", "state-exit-rewards",
                                  "hyperbolic-functions", "trigonometric-functions"};
  for (const TreeValue& item : items_of(file, "features")) {
    const Name feature = name_in(item);
    if (std::ranges::count(kSupported, feature.text) == 0)
      throw error_at(feature.place, fmt::format("the feature '{}' is not supported", feature.text));
  }
}

Type basic_type(const TreeValue& type) {
  const bool is_complex = type.kind == TreeValue::Kind::object;
  const Name name = name_in(is_complex ? field(type, "kind") : type);
  if (is_complex && name.text == "bounded") return basic_type(field(type, "base"));
  if (name.text == "bool") return Type::boolean;
  if (name.text == "int") return Type::integer;
  if (name.text == "real") return Type::real;
  throw error_at(name.place, fmt::format("the type '{}' is not supported", name.text));
}

std::optional<Syntax> optional_expression(const TreeValue& object, std::string_view key,
                                          const Renaming& locals) {
  const TreeValue* value = object.find(key);
  return value == nullptr ? std::nullopt : std::optional{jani_expression(*value, locals)};
}

/// select(is_in, value, otherwise) over all the cases, by halves, since there may be many.
Syntax first_that_holds(std::span<std::pair<Syntax, Syntax>> cases, const Syntax& otherwise) {
  if (cases.empty()) return otherwise;
  const Place place = cases.front().second.place;
  if (cases.size() == 1)
    return operation("?", place, list_of(cases.front().first, cases.front().second, otherwise));
  const auto front = cases.first(cases.size() / 2);
  std::vector<Syntax> conditions{truth_syntax(false, place)};
  for (const auto& [condition, value] : front) conditions.push_back(condition);
  return operation(
      "?", place,
      list_of(operation("any", place, std::move(conditions)), first_that_holds(front, otherwise),
              first_that_holds(cases.subspan(front.size()), otherwise)));
}

class NetworkReader {
 public:
  explicit NetworkReader(TreeValue file) : network_{std::move(file)} {}

  JaniNetwork read() && {
    const TreeValue& file = network_.file;
    network_.time = time_of_model(file);
    check_features(file);
    allow_keys(file,
               {"jani-version", "name", "metadata", "type", "features", "actions", "constants",
                "variables", "functions", "restrict-initial", "properties", "automata", "system"});
    find_automata();
    for (const TreeValue& constant : items_of(file, "constants")) add_constant(constant);
    count_names();
    add_declarations(file, {});
    for (JaniAutomaton& automaton : network_.automata) add_automaton(automaton);
    for (const JaniVariable& transient : network_.transients) define_transient(transient);
    if (!transient_values_.empty()) {
      const auto& [name, values] = *transient_values_.begin();
      throw error_at(values.front().second.place,
                     fmt::format("'{}' is not a transient variable", name));
    }
    return std::move(network_);
  }

 private:
  void find_automata() {
    ByName<const TreeValue*> by_name;
    for (const TreeValue& automaton : items_of(network_.file, "automata")) {
      const Name name = name_in(field(automaton, "name"));
      const auto [first, is_new] = by_name.emplace(name.text, &automaton);
      if (!is_new) throw duplicate("the automaton", name, first->second->place);
    }
    const TreeValue& system = field(network_.file, "system");
    allow_keys(system, {"elements", "syncs"});
    std::size_t bytes = 0;
    for (const TreeValue& element : items_of(system, "elements")) {
      allow_keys(element, {"automaton", "input-enable"});
      const Name name = name_in(field(element, "automaton"));
      if (!by_name.contains(name.text)) throw unknown_word("automaton", name, names_in(by_name));
      network_.automata.push_back({by_name.at(name.text), &element});
      bytes += network_.automata.back().text->place.length;
      if (bytes <= kMostModelMegabytes << 20U) continue;
      throw error_at(name.place, fmt::format("the copies of the automata come to more than {} MB",
                                             kMostModelMegabytes));
    }
    if (network_.automata.empty()) throw error_at(system.place, "the system has no elements");
  }

  void add_constant(const TreeValue& constant) {
    allow_keys(constant, {"name", "type", "value"});
    network_.definitions.push_back({.name = name_in(field(constant, "name")),
                                    .type = basic_type(field(constant, "type")),
                                    .body = optional_expression(constant, "value", {})});
  }

  void count_names() {
    const auto count_in = [&](const TreeValue& owner) {
      for (const char* key : {"constants", "variables"}) {
        for (const TreeValue& item : items_of(owner, key))
          ++uses_[name_in(field(item, "name")).text];
      }
      for (const TreeValue& item : items_of(owner, "functions"))
        ++uses_[function_name(name_in(field(item, "name"))).text];
    };
    count_in(network_.file);
    for (const JaniAutomaton& automaton : network_.automata) count_in(*automaton.text);
  }

  /// `wanted`, or else that with a number.
  std::string unused_name(const std::string& wanted) {
    std::string name = wanted;
    while (!uses_.emplace(name, 1).second) name = fmt::format("{}_{}", wanted, ++uses_[wanted]);
    return name;
  }

  /// A local name stays as it is, unless it is also another's.
  void add_automaton(JaniAutomaton& automaton) {
    const TreeValue& text = *automaton.text;
    allow_keys(text, {"name", "variables", "functions", "restrict-initial", "locations",
                      "initial-locations", "edges"});
    const Name owner = name_in(field(text, "name"));
    const auto add_local = [&](const Name& name) {
      if (uses_[name.text] == 1) return;
      const auto [first, is_new] = automaton.locals.emplace(
          name.text, Name{unused_name(owner.text + "_" + name.text), name.place});
      if (!is_new) throw duplicate("the name", name, first->second.place);
    };
    for (const TreeValue& item : items_of(text, "variables"))
      add_local(name_in(field(item, "name")));
    for (const TreeValue& item : items_of(text, "functions"))
      add_local(function_name(name_in(field(item, "name"))));
    add_locations(automaton, owner);
    add_declarations(text, automaton.locals);
    for (const TreeValue& location : items_of(text, "locations"))
      note_transient_values(automaton, location);
  }

  void add_locations(JaniAutomaton& automaton, const Name& owner) {
    for (const TreeValue& location : items_of(*automaton.text, "locations")) {
      refuse_field(location, "time-progress", "conditions on the passing of time");
      allow_keys(location, {"name", "transient-values"});
      const Name name = name_in(field(location, "name"));
      if (!automaton.locations.emplace(name.text, automaton.locations.size()).second)
        throw error_at(name.place, fmt::format("the location '{}' is declared twice", name.text));
    }
    const auto starts = items_of(*automaton.text, "initial-locations");
    if (starts.size() != 1) {
      throw error_at(field(*automaton.text, "initial-locations").place,
                     "an automaton needs just one initial location, since an answer is the value "
                     "in one state");
    }
    const double start = automaton.location(starts.front());
    if (automaton.locations.size() == 1) return;
    const Name name{unused_name(owner.text + "_location"), owner.place};
    automaton.location_variable = name;
    add_variable({name, Type::integer, number_syntax(0, name.place),
                  number_syntax(static_cast<double>(automaton.locations.size() - 1), name.place),
                  number_syntax(start, name.place)});
  }

  void add_variable(JaniVariable variable) {
    check_variable_count(network_.variables.size() + 1, variable.name.place);
    network_.variables.push_back(std::move(variable));
  }

  void add_declarations(const TreeValue& owner, const Renaming& locals) {
    for (const TreeValue& variable : items_of(owner, "variables"))
      declare_variable(variable, locals);
    for (const TreeValue& function : items_of(owner, "functions"))
      declare_function(function, locals);
  }

  void declare_variable(const TreeValue& text, const Renaming& locals) {
    allow_keys(text, {"name", "type", "transient", "initial-value"});
    const TreeValue& type = field(text, "type");
    if (type.kind == TreeValue::Kind::object && name_in(field(type, "kind")).text == "bounded")
      allow_keys(type, {"kind", "base", "lower-bound", "upper-bound"});
    JaniVariable variable{renamed(name_in(field(text, "name")), locals), basic_type(type),
                          optional_expression(type, "lower-bound", locals),
                          optional_expression(type, "upper-bound", locals),
                          optional_expression(text, "initial-value", locals)};
    if (flag_of(text, "transient")) {
      variable.start = jani_expression(field(text, "initial-value"), locals);
      network_.transients.push_back(std::move(variable));
    } else if (variable.type == Type::real) {
      throw error_at(type.place, "real variables are not supported, unless they are transient");
    } else {
      add_variable(std::move(variable));
    }
  }

  void declare_function(const TreeValue& text, const Renaming& locals) {
    allow_keys(text, {"name", "type", "parameters", "body"});
    Definition function{.name = renamed(function_name(name_in(field(text, "name"))), locals),
                        .body = jani_expression(field(text, "body"), locals)};
    // A parameter hides a variable of its name, and so must take that one's name in the scope.
    for (const TreeValue& parameter : items_of(text, "parameters"))
      function.parameters.push_back(renamed(name_in(field(parameter, "name")), locals).text);
    function.kind =
        function.parameters.empty() ? Definition::Kind::formula : Definition::Kind::function;
    network_.definitions.push_back(std::move(function));
  }

  void note_transient_values(const JaniAutomaton& automaton, const TreeValue& location) {
    for (const TreeValue& item : items_of(location, "transient-values")) {
      allow_keys(item, {"ref", "value"});
      const Name name = name_in(field(item, "ref"));
      const std::string& known = renamed(name, automaton.locals).text;
      if (setters_.emplace(known, &automaton).first->second != &automaton) {
        throw error_at(name.place,
                       fmt::format("the locations of two automata give '{}' a value", name.text));
      }
      transient_values_[known].emplace_back(
          automaton.is_in(field(location, "name")),
          jani_expression(field(item, "value"), automaton.locals));
    }
  }

  void define_transient(const JaniVariable& transient) {
    const Name& name = transient.name;
    network_.definitions.push_back(
        {.kind = Definition::Kind::formula,
         .name = name,
         .body = first_that_holds(transient_values_[name.text], transient.start.value())});
    transient_values_.erase(name.text);
    if (transient.type != Type::boolean || name.text == "init" || name.text == "deadlock") return;
    network_.definitions.push_back({.kind = Definition::Kind::label,
                                    .name = {fmt::format("\"{}\"", name.text), name.place},
                                    .body = name_syntax(name)});
  }

  JaniNetwork network_;
  ByName<std::size_t> uses_;
  ByName<std::vector<std::pair<Syntax, Syntax>>> transient_values_;  // Where, and what.
  ByName<const JaniAutomaton*> setters_;
};

}  // namespace

double JaniAutomaton::location(const TreeValue& name) const {
  const auto found = locations.find(name_in(name).text);
  if (found == locations.end()) throw unknown_word("location", name_in(name), names_in(locations));
  return static_cast<double>(found->second);
}

Syntax JaniAutomaton::is_in(const TreeValue& name) const {
  const double number = location(name);
  if (!location_variable) return truth_syntax(true, name.place);
  return operation("=", name.place,
                   list_of(name_syntax(*location_variable), number_syntax(number, name.place)));
}

JaniNetwork read_network(TreeValue file) { return NetworkReader{std::move(file)}.read(); }

}  // namespace zerovar::detail
