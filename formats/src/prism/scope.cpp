#include "prism/scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <span>
#include <system_error>
#include <utility>

#include "chain/chain.hpp"
#include "prism/operations.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

Typed resolve_literal(const Syntax& literal) {
  const std::string& text = literal.text;
  if (text == "true" || text == "false") {
    return {Type::boolean, text == "true" ? 1 : 0, literal.place};
  }
  double value = 0;
  if (std::from_chars(text.data(), std::to_address(text.end()), value).ec != std::errc{}) {
    throw error_at(literal.place, "this number is outside the range of a double");
  }
  if (literal.dialect == Dialect::extended || text.find_first_of(".eE") != std::string::npos)
    return {Type::real, value, literal.place};
  if (value > kLargestInteger) {
    throw error_at(literal.place,
                   "integer overflow: an int must be below 2^53; for a double, add '.0'");
  }
  return {Type::integer, value, literal.place};
}

/// Checks the value of a constant against its declaration.
Typed as_constant(const Definition& constant, Typed value) {
  const std::string role = fmt::format("constant '{}'", constant.name.text);
  if (constant.body->dialect == Dialect::extended) value = with_narrowest_type(std::move(value));
  const Type type = constant.type.value_or(value.type);
  check_type(value, type, role);
  value.type = type;
  if (value.fault) return value;
  if (value.expression.is_constant() && std::isnan(value.expression.value())) {
    return faulty(type, value.place, role + " is not a number (NaN)");
  }
  use_constant(value, type, role);
  return value;
}

void collect_names(const Syntax& syntax, std::vector<const Syntax*>& names) {
  if (syntax.kind == Syntax::Kind::name || syntax.kind == Syntax::Kind::call)
    names.push_back(&syntax);
  for (const Syntax& operand : syntax.operands) collect_names(operand, names);
}

/// A definition that waits for those it mentions.
struct Waiting {
  const Definition* definition;
  std::vector<const Syntax*> names{};
};

Waiting waiting_for_names(const Definition& definition) {
  Waiting waiting{&definition};
  if (definition.body) collect_names(*definition.body, waiting.names);
  const std::set<std::string_view> parameters{definition.parameters.begin(),
                                              definition.parameters.end()};
  std::erase_if(waiting.names, [&](const Syntax* name) {
    return name->kind == Syntax::Kind::name && parameters.contains(name->text);
  });
  return waiting;
}

/// `mention` is where the last of `stack` refers back to `repeated`.
InputError circular(std::span<const Waiting> stack, const Definition* repeated,
                    const Place& mention) {
  constexpr std::size_t kMostShown = 8;
  const std::span cycle{std::ranges::find(stack, repeated, &Waiting::definition), stack.end()};
  std::string path;
  for (const Waiting& step : cycle.first(std::min(cycle.size(), kMostShown))) {
    path += step.definition->name.text + " -> ";
  }
  if (cycle.size() > kMostShown) path += "... -> ";
  const bool is_function = repeated->kind == Definition::Kind::function;
  return error_at(mention, fmt::format("{}: {}{}",
                                       is_function ? "recursive functions are not supported"
                                                   : "circular definition",
                                       path, repeated->name.text));
}

}  // namespace

const Name& renamed(const Name& name, const Renaming& renaming) {
  const auto found = renaming.find(name.text);
  return found == renaming.end() ? name : found->second;
}

InputError duplicate(std::string_view what, const Name& name, const Place& first) {
  const std::string subject = fmt::format("{} {}", what, in_quotes(name.text));
  if (!first.source) return error_at(name.place, subject + " is built in");
  return error_at(name.place,
                  fmt::format("{} is declared twice; also at {}", subject, position_of(first)));
}

Scope::Scope(Scope& outer, Renaming renaming) : outer_(&outer), renaming_(std::move(renaming)) {}

void Scope::claim(const Name& name) {
  const auto [entry, is_new] = declared_.emplace(name.text, name.place);
  if (is_new) return;
  const std::string_view what = name.text.starts_with('"') ? "the label" : "the name";
  // A built-in name has no place, so the error points at the other one.
  if (!name.place.source) throw duplicate(what, {name.text, entry->second}, name.place);
  throw duplicate(what, name, entry->second);
}

void Scope::define(Definition definition) {
  claim(definition.name);
  std::string name = definition.name.text;
  definitions_.emplace(std::move(name), std::move(definition));
}

void Scope::define(const Name& name, Typed value) {
  claim(name);
  values_.emplace(name.text, std::move(value));
}

void Scope::refuse(const std::string& name, std::string cause) {
  refused_[name] = std::move(cause);
}

bool Scope::declares(std::string_view name) const { return declared_.contains(name); }

bool Scope::is_formula(std::string_view name) const {
  const auto found = definitions_.find(name);
  return found != definitions_.end() && found->second.kind == Definition::Kind::formula;
}

Typed Scope::resolve(const Syntax& syntax, const Call& call) {
  if (call.depth > 0 && ++expanded_ > kMostExpandedOperations) {
    throw error_at(syntax.place,
                   fmt::format("the calls of functions expand to more than {} operations",
                               kMostExpandedOperations));
  }
  if (syntax.kind == Syntax::Kind::literal) return resolve_literal(syntax);
  if (syntax.kind == Syntax::Kind::name) {
    const auto argument = call.arguments.find(syntax.text);
    return argument != call.arguments.end() ? argument->second
                                            : look_up({syntax.text, syntax.place});
  }
  std::vector<Typed> operands;
  operands.reserve(syntax.operands.size());
  for (const Syntax& operand : syntax.operands) operands.push_back(resolve(operand, call));
  if (syntax.kind == Syntax::Kind::call) return resolve_call(syntax, operands, call.depth);
  return apply_operation(syntax.text, operands, syntax.place, syntax.dialect);
}

Typed Scope::resolve_call(const Syntax& syntax, std::span<const Typed> arguments,
                          std::size_t depth) {
  look_up({syntax.text, syntax.place});  // Which finds a recursion.
  const Definition* function = find_definition(syntax.text);
  if (function == nullptr || function->kind != Definition::Kind::function || !function->body)
    throw error_at(syntax.place, fmt::format("'{}' is not a function", syntax.text));
  if (arguments.size() != function->parameters.size()) {
    throw error_at(syntax.place,
                   fmt::format("'{}' has {} parameters, but is given {} arguments", syntax.text,
                               function->parameters.size(), arguments.size()));
  }
  Call call{{}, depth + function->body->depth + 1};
  check_depth(call.depth, syntax.place);
  for (std::size_t i = 0; i < arguments.size(); ++i)
    call.arguments.emplace(function->parameters[i], arguments[i]);
  Typed value = resolve(*function->body, call);
  value.place = syntax.place;
  return value;
}

const Definition* Scope::find_definition(std::string_view name) const {
  const ByName<Definition>& definitions = outer_ == nullptr ? definitions_ : outer_->definitions_;
  const auto found = definitions.find(name);
  return found == definitions.end() ? nullptr : &found->second;
}

Typed Scope::look_up(const Name& name) {
  if (const Definition* definition = unresolved(name.text)) resolve_with_dependencies(*definition);
  const auto found = values_.find(name.text);
  if (found == values_.end() && outer_ == nullptr) throw unknown(name);
  Typed value = found != values_.end() ? found->second : outer_->look_up(renamed(name, renaming_));
  value.place = name.place;
  return value;
}

/// The definition of `name`, if it is this scope's to resolve and has not been.
const Definition* Scope::unresolved(std::string_view name) const {
  const Definition* definition = values_.contains(name) ? nullptr : find_definition(name);
  if (definition == nullptr) return nullptr;
  const bool is_outer = outer_ != nullptr && definition->kind == Definition::Kind::constant;
  return is_outer ? nullptr : definition;
}

/// Depth first, on a stack of our own, since a line of definitions may be of any length.
void Scope::resolve_with_dependencies(const Definition& definition) {
  std::vector<Waiting> stack{waiting_for_names(definition)};
  std::set<const Definition*> begun{&definition};
  while (!stack.empty()) {
    Waiting& top = stack.back();
    if (top.names.empty()) {
      values_.emplace(top.definition->name.text, resolve_definition(*top.definition));
      stack.pop_back();
      continue;
    }
    const Syntax& mention = *top.names.back();
    top.names.pop_back();
    const Definition* needed = unresolved(mention.text);
    if (needed == nullptr) continue;
    if (!begun.insert(needed).second) throw circular(stack, needed, mention.place);
    stack.push_back(waiting_for_names(*needed));
  }
}

Typed Scope::resolve_definition(const Definition& definition) {
  if (!definition.refusal.empty()) throw InputError{definition.refusal};
  if (definition.kind == Definition::Kind::function) {
    return faulty(
        Type::real, definition.name.place,
        fmt::format("'{}' is a function, and has no value of its own", definition.name.text));
  }
  if (!definition.body) {
    return faulty(*definition.type, definition.name.place,
                  fmt::format("constant '{0}' has no value; set it with --const {0}=...",
                              definition.name.text));
  }
  Typed value = resolve(*definition.body);
  if (definition.kind == Definition::Kind::constant) return as_constant(definition, value);
  if (definition.kind == Definition::Kind::label) check_type(value, Type::boolean, "a label");
  return value;
}

InputError Scope::unknown(const Name& name) const {
  if (refused_.contains(name.text)) return error_at(name.place, refused_.at(name.text));
  std::vector<std::string> known{"true", "false"};
  for (const auto& [text, place] : declared_) known.push_back(text);
  return error_at(name.place,
                  fmt::format("unknown {} {}{}", name.text.starts_with('"') ? "label" : "name",
                              in_quotes(name.text), did_you_mean(name.text, known)));
}

}  // namespace zerovar::detail
