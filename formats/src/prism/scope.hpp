// What names mean: from syntax to typed expressions.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "prism/definition_syntax.hpp"
#include "prism/typed_expression.hpp"

namespace zerovar::detail {

template <typename Value>
using ByName = std::map<std::string, Value, std::less<>>;

template <typename Value>
std::vector<std::string> names_in(const ByName<Value>& values) {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const auto& [name, value] : values) names.push_back(name);
  return names;
}

/// New names by old ones. All are replaced at once, so that x=y, y=x swaps.
using Renaming = ByName<Name>;

const Name& renamed(const Name& name, const Renaming& renaming);

/// "... is declared twice", with both places.
InputError duplicate(std::string_view what, const Name& name, const Place& first);

/// Constants, formulas, functions, labels and variables. A definition is resolved when it is first
/// needed, so their order is free, and only once, so formulas built on formulas do not multiply.
class Scope {
 public:
  Scope() = default;
  /// The view from a renamed module. Formulas are substituted first, and so are renamed within.
  Scope(Scope& outer, Renaming renaming);

  /// Both throw InputError if the name is taken.
  void define(Definition definition);
  void define(const Name& name, Typed value);

  /// Gives the reason to report, in place of "unknown", wherever an undeclared name is used.
  void refuse(const std::string& name, std::string cause);

  [[nodiscard]] bool declares(std::string_view name) const;
  [[nodiscard]] bool is_formula(std::string_view name) const;

  /// Throws InputError for unknown names, wrong types and circular definitions.
  Typed resolve(const Syntax& syntax) { return resolve(syntax, {}); }
  Typed look_up(const Name& name);

 private:
  /// Of the call of a function within which syntax is resolved.
  struct Call {
    ByName<Typed> arguments;
    std::size_t depth;  // Of all the calls that are under way; 0 outside any.
  };

  Typed resolve(const Syntax& syntax, const Call& call);
  Typed resolve_call(const Syntax& syntax, std::span<const Typed> arguments, std::size_t depth);
  [[nodiscard]] const Definition* find_definition(std::string_view name) const;
  void claim(const Name& name);
  [[nodiscard]] const Definition* unresolved(std::string_view name) const;
  void resolve_with_dependencies(const Definition& definition);
  Typed resolve_definition(const Definition& definition);
  [[nodiscard]] InputError unknown(const Name& name) const;

  Scope* outer_ = nullptr;
  Renaming renaming_;
  ByName<Place> declared_;
  ByName<Definition> definitions_;
  ByName<Typed> values_;
  ByName<std::string> refused_;
  std::size_t expanded_ = 0;  // Operations within calls.
};

}  // namespace zerovar::detail
