#include "prism/property_syntax.hpp"

#include <fmt/core.h>

#include <cstddef>
#include <utility>

namespace zerovar::detail {
namespace {

using Path = PathSyntax::Kind;

constexpr std::string_view kLtl =
    "LTL is not supported: a path formula must be a single F, G, X, U, W or R on conditions";
constexpr std::string_view kArithmetic =
    "arithmetic and logic on the results of P, R, S and T are not supported";

std::optional<PropertySyntax::Kind> operator_named(const TokenCursor& cursor) {
  if (cursor.at_any({"P", "Pmin", "Pmax"})) return PropertySyntax::Kind::probability;
  if (cursor.at_any({"R", "Rmin", "Rmax"})) return PropertySyntax::Kind::reward;
  if (cursor.at_any({"S", "LRA"})) return PropertySyntax::Kind::long_run;
  if (cursor.at_any({"T", "Tmin", "Tmax"})) return PropertySyntax::Kind::time;
  return std::nullopt;
}

std::optional<Path> prefix_at(const TokenCursor& cursor) {
  if (cursor.at("X")) return Path::next;
  if (cursor.at("F")) return Path::eventually;
  if (cursor.at("G")) return Path::always;
  return std::nullopt;
}

std::optional<Path> infix_at(const TokenCursor& cursor) {
  if (cursor.at("U")) return Path::until;
  if (cursor.at("W")) return Path::weak_until;
  if (cursor.at("R")) return Path::release;
  return std::nullopt;
}

std::optional<Relation> relation_at(const TokenCursor& cursor) {
  if (cursor.at("<")) return Relation::less;
  if (cursor.at("<=")) return Relation::less_equal;
  if (cursor.at(">=")) return Relation::greater_equal;
  if (cursor.at(">")) return Relation::greater;
  return std::nullopt;
}

/// Tells `S>0.5 [ ... ]` from a condition on a variable named S.
bool at_operator(const TokenCursor& cursor) {
  if (!operator_named(cursor)) return false;
  if (cursor.at("{", 1) || (cursor.at("=", 1) && cursor.at("?", 2))) return true;
  if (!cursor.at_any({"<", "<=", ">=", ">"}, 1)) return false;
  std::size_t i = 2;
  while (cursor.at(Token::Kind::number, i) || cursor.at_any({"+", "-", "*", "/", "(", ")"}, i) ||
         (cursor.at(Token::Kind::word, i) && !cursor.at_any({"U", "W", "R"}, i))) {
    ++i;
  }
  return cursor.at("[", i);
}

/// Refuses what is supported nowhere in a property.
void refuse_foreign_operator(const TokenCursor& cursor) {
  const std::string_view word = cursor.peek().text;
  if (cursor.at_any({"filter", "multi", "quantile"}) && cursor.at("(", 1)) {
    throw error_at(cursor.place(), fmt::format("{}(...) is not supported", word));
  }
  if (cursor.at_any({"E", "A"}) && cursor.at("[", 1)) {
    throw error_at(cursor.place(),
                   fmt::format("the path quantifier {} [ ... ] is not supported", word));
  }
}

/// Whether the cursor is at a parenthesis that encloses all there is up to a `]` or the end.
bool at_enclosing_parenthesis(const TokenCursor& cursor) {
  if (!cursor.at("(")) return false;
  std::size_t i = 1;
  for (std::size_t open = 1; open > 0 && !cursor.at(Token::Kind::end, i); ++i) {
    if (cursor.at("(", i)) ++open;
    if (cursor.at(")", i)) --open;
  }
  while (cursor.at(")", i)) ++i;
  return cursor.at("]", i) || cursor.at(Token::Kind::end, i);
}

class PropertyParser {
 public:
  PropertyParser(TokenCursor cursor, const IsDeclared& is_declared)
      : cursor_(std::move(cursor)), is_declared_(&is_declared) {}

  PropertySyntax whole() {
    PropertySyntax syntax = enclosed([&] { return property(); });
    if (!cursor_.at_end()) throw cursor_.unexpected("the end of the property");
    return syntax;
  }

 private:
  /// Parses with `parse`, inside any number of redundant parentheses.
  template <typename Parse>
  auto enclosed(const Parse& parse) -> decltype(parse()) {
    const TokenCursor::Nesting nesting{cursor_};
    if (!at_enclosing_parenthesis(cursor_)) return parse();
    cursor_.expect("(");
    auto inner = enclosed(parse);
    cursor_.expect(")");
    return inner;
  }

  PropertySyntax property() {
    const auto kind = operator_named(cursor_);
    if (!kind) throw not_an_operator();
    PropertySyntax syntax{.kind = *kind, .place = cursor_.take().place};
    if (*kind == PropertySyntax::Kind::reward && cursor_.accept("{")) {
      syntax.rewards = parse_expression(cursor_);
      cursor_.expect("}");
    }
    if (cursor_.at_any({"min", "max"})) cursor_.take();  // A chain has no choices to optimise.
    syntax.threshold = threshold();
    cursor_.expect("[");
    syntax.path = path(*kind);
    if (cursor_.at("{")) throw here("filters in braces are not supported");
    cursor_.expect("]");
    if (at_binary_operator(cursor_) || cursor_.at("?")) throw here(kArithmetic);
    return syntax;
  }

  InputError not_an_operator() {
    const Place all = cursor_.rest();
    if (cursor_.at("<") && cursor_.at("<", 1)) return here("strategies <<...>> are not supported");
    if (cursor_.at_end() || cursor_.at("?", 2)) return cursor_.unexpected("P, R, S or T");
    for (; !cursor_.at_end(); cursor_.take()) {
      refuse_foreign_operator(cursor_);
      if (at_operator(cursor_)) return error_at(all, kArithmetic);
    }
    return error_at(all,
                    "a property must be a P, R, S or T operator, such as P=? [ F x>5 ]; plain "
                    "expressions and references to other properties are not supported");
  }

  std::optional<PropertySyntax::Threshold> threshold() {
    if (const auto relation = relation_at(cursor_)) {
      cursor_.take();
      return PropertySyntax::Threshold{*relation, parse_leading_sum(cursor_)};
    }
    if (!cursor_.at("=") || !cursor_.at("?", 1)) {
      throw cursor_.unexpected("'=?' or a bound such as '>=0.9'");
    }
    cursor_.take_part(2);
    return std::nullopt;
  }

  PathSyntax path(PropertySyntax::Kind kind) {
    if (kind == PropertySyntax::Kind::long_run) {
      PathSyntax syntax{.kind = Path::long_run};
      syntax.operands.push_back(condition());
      return syntax;
    }
    return enclosed([&] {
      if (kind == PropertySyntax::Kind::probability) return temporal();
      if (kind == PropertySyntax::Kind::time) return reaching("T", "F");
      return reward_path();
    });
  }

  PathSyntax reward_path() {
    if (cursor_.accept("S") || cursor_.accept("LRA")) return {.kind = Path::long_run};
    if (cursor_.accept("I")) {
      cursor_.expect("=");
      return {.kind = Path::instantaneous, .latest = TimeLimitSyntax{condition()}};
    }
    if (!cursor_.accept("C")) return reaching("R", "F, C, C<=t, I=t or S");
    refuse_reward_bound();
    if (!cursor_.accept("<=")) return {.kind = Path::cumulative};
    return {.kind = Path::cumulative, .latest = TimeLimitSyntax{condition()}};
  }

  /// `F target` under R or T.
  PathSyntax reaching(std::string_view letter, std::string_view allowed) {
    if (!cursor_.at("F")) {
      throw here(fmt::format("{} takes {}; LTL and other path formulas are not supported there",
                             letter, allowed));
    }
    const Place place = cursor_.place();
    PathSyntax syntax = prefixed(Path::eventually);
    if (syntax.earliest || syntax.latest) {
      throw error_at(place, fmt::format("a time bound on F is not supported under {}", letter));
    }
    return syntax;
  }

  PathSyntax temporal() {
    const auto prefix = prefix_at(cursor_);
    if (!prefix) return infixed();
    // With a variable named X, `X>0 U done` starts with the variable and `X X>0` does not.
    const bool is_name = (*is_declared_)(cursor_.peek().text) && reads_as_infixed();
    return is_name ? infixed() : prefixed(*prefix);
  }

  [[nodiscard]] bool reads_as_infixed() const {
    try {
      PropertyParser{*this}.infixed();
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  PathSyntax prefixed(Path kind) {
    const Place place = cursor_.take().place;
    PathSyntax syntax = with_time_limits(kind);
    if (kind == Path::next && (syntax.earliest || syntax.latest)) {
      throw error_at(place, "a time bound on X is not supported");
    }
    syntax.operands.push_back(last_condition());
    return syntax;
  }

  PathSyntax infixed() {
    Syntax left = condition();
    const auto kind = infix_at(cursor_);
    if (!kind && cursor_.at_any({"]", ")"})) {
      throw error_at(left.place,
                     "P needs a temporal operator: F, G, X, U, W or R (a condition "
                     "alone is LTL, which is not supported)");
    }
    if (!kind) throw cursor_.unexpected("U, W or R");
    cursor_.take();
    PathSyntax syntax = with_time_limits(*kind);
    syntax.operands.push_back(std::move(left));
    syntax.operands.push_back(last_condition());
    return syntax;
  }

  PathSyntax with_time_limits(Path kind) {
    refuse_reward_bound();
    PathSyntax syntax{.kind = kind};
    if (cursor_.accept("[")) {
      syntax.earliest = {condition()};
      cursor_.expect(",");
      syntax.latest = {condition()};
      cursor_.expect("]");
    } else if (cursor_.at_any({"<", "<=", "=", ">=", ">"})) {
      const std::string symbol = cursor_.take().text;
      const TimeLimitSyntax limit{parse_leading_sum(cursor_, refuse_inner_operator),
                                  symbol == "<" || symbol == ">"};
      if (!symbol.starts_with('<')) syntax.earliest = limit;
      if (!symbol.starts_with('>')) syntax.latest = limit;
    }
    return syntax;
  }

  void refuse_reward_bound() const {
    if (cursor_.at_any({"^", "{"})) {
      throw here("reward-bounded paths, such as F^{rew{...}<=b}, are not supported");
    }
  }

  Syntax condition() {
    const WordCheck check = [&](const TokenCursor& cursor) {
      refuse_inner_operator(cursor);
      if (prefix_at(cursor) && !(*is_declared_)(cursor.peek().text)) throw here(kLtl);
    };
    const Place start = cursor_.place();
    try {
      return parse_expression(cursor_, check);
    } catch (const InputError&) {
      // Stopping at a U or W means that it stands in parentheses, within the condition.
      const bool has_moved = cursor_.place().offset != start.offset;
      if (has_moved && infix_at(cursor_) && !at_operator(cursor_)) throw here(kLtl);
      throw;
    }
  }

  Syntax last_condition() {
    Syntax syntax = condition();
    if (infix_at(cursor_)) throw here(kLtl);
    return syntax;
  }

  [[nodiscard]] InputError here(std::string_view cause) const {
    return error_at(cursor_.place(), cause);
  }

  TokenCursor cursor_;
  const IsDeclared* is_declared_;
};

}  // namespace

void refuse_inner_operator(const TokenCursor& cursor) {
  refuse_foreign_operator(cursor);
  if (!at_operator(cursor)) return;
  throw error_at(cursor.place(),
                 fmt::format("a nested {} operator is not supported", cursor.peek().text));
}

PropertySyntax parse_property(TokenCursor cursor, const IsDeclared& is_declared) {
  return PropertyParser{std::move(cursor), is_declared}.whole();
}

}  // namespace zerovar::detail
