#include "prism/expression_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "prism/operations.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

/// Loosest first. `? :` is looser than all of these.
enum class Precedence : std::uint8_t {
  implication,
  equivalence,
  disjunction,
  conjunction,
  equality,  // `!` applies to everything from here down.
  comparison,
  sum,
  product,
  power,
  operand,  // PRISM's unary minus is here, tighter than `^`.
};

Precedence tighter_than(Precedence level) {
  return static_cast<Precedence>(static_cast<int>(level) + 1);
}

/// The next token, as PRISM spells it.
std::string_view symbol_at(const TokenCursor& cursor) {
  const bool is_doubled =
      cursor.dialect() == Dialect::extended && cursor.at_any({"==", "&&", "||"});
  return is_doubled ? cursor.peek().text.substr(1) : cursor.peek().text;
}

std::optional<Precedence> precedence_at(const TokenCursor& cursor) {
  if (!cursor.at(Token::Kind::symbol)) return std::nullopt;
  if (cursor.at("=>")) return Precedence::implication;
  if (cursor.at("<=>")) return Precedence::equivalence;
  const std::string_view symbol = symbol_at(cursor);
  if (symbol == "|") return Precedence::disjunction;
  if (symbol == "&") return Precedence::conjunction;
  if (symbol == "=" || symbol == "!=") return Precedence::equality;
  if (cursor.at_any({"<", "<=", ">", ">="})) return Precedence::comparison;
  if (cursor.at_any({"+", "-"})) return Precedence::sum;
  if (cursor.at_any({"*", "/"})) return Precedence::product;
  if (cursor.at("^")) return Precedence::power;
  return std::nullopt;
}

Syntax binary(std::string_view symbol, Syntax left, Syntax right) {
  const Place place = spanning(left.place, right.place);
  return operation(symbol, place, list_of(std::move(left), std::move(right)));
}

/// Operands with operators of one precedence between them, such as a + b - c.
struct Run {
  std::vector<Syntax> operands{};
  std::vector<std::string_view> symbols{};
};

Syntax group_left(Run run) {
  Syntax tree = std::move(run.operands.front());
  for (std::size_t i = 0; i < run.symbols.size(); ++i) {
    tree = binary(run.symbols[i], std::move(tree), std::move(run.operands[i + 1]));
  }
  return tree;
}

Syntax group_right(Run run) {
  Syntax tree = std::move(run.operands.back());
  for (std::size_t i = run.symbols.size(); i-- > 0;) {
    tree = binary(run.symbols[i], std::move(run.operands[i]), std::move(tree));
  }
  return tree;
}

Syntax group_evenly(std::string_view symbol, std::span<Syntax> operands) {
  if (operands.size() == 1) return std::move(operands.front());
  const std::size_t half = operands.size() / 2;
  return binary(symbol, group_evenly(symbol, operands.first(half)),
                group_evenly(symbol, operands.subspan(half)));
}

/// Writes a - b as a + -b, whose terms may be grouped in any way.
void negate_subtracted(Run& run) {
  for (std::size_t i = 0; i < run.symbols.size(); ++i) {
    if (run.symbols[i] != "-") continue;
    Syntax& term = run.operands[i + 1];
    const Place place = term.place;
    term = operation("-", place, list_of(std::move(term)));
    run.symbols[i] = "+";
  }
}

/// Short runs are grouped as PRISM groups them, and so round as in PRISM. Long ones would be too
/// deep that way, and are balanced if their operator is associative.
Syntax group(Run run, Precedence level) {
  constexpr std::size_t kLongRun = 64;
  if (level == Precedence::implication || level == Precedence::power) {
    return group_right(std::move(run));
  }
  if (run.operands.size() < kLongRun) return group_left(std::move(run));
  negate_subtracted(run);
  const bool is_associative = std::ranges::all_of(run.symbols, [](std::string_view symbol) {
    return symbol == "+" || symbol == "*" || symbol == "&" || symbol == "|";
  });
  return is_associative ? group_evenly(run.symbols[0], run.operands) : group_left(std::move(run));
}

class ExpressionParser {
 public:
  ExpressionParser(TokenCursor& cursor, const WordCheck& check)
      : cursor_(&cursor), check_(&check) {}

  Syntax expression() {
    Syntax first = binaries(Precedence::implication);
    if (!cursor_->at("?")) return first;
    return conditional(std::move(first));
  }

  Syntax leading_sum() {
    is_followed_ = true;
    return binaries(Precedence::sum);
  }

 private:
  [[nodiscard]] bool is_extended() const { return cursor_->dialect() == Dialect::extended; }

  [[nodiscard]] bool is_function(std::string_view name) const {
    const std::vector<std::string>& names = function_names(cursor_->dialect());
    return std::ranges::find(names, name) != names.end();
  }

  /// c1 ? v1 : c2 ? v2 : ... : otherwise. Tables are written so, hence the loop.
  Syntax conditional(Syntax tree) {
    const TokenCursor::Nesting nesting{*cursor_};
    std::vector<std::vector<Syntax>> cases;
    while (cursor_->accept("?")) {
      cases.push_back(list_of(std::move(tree), expression()));
      cursor_->expect(":");
      tree = binaries(Precedence::implication);
    }
    for (; !cases.empty(); cases.pop_back()) {
      std::vector<Syntax>& operands = cases.back();
      const Place place = spanning(operands.front().place, tree.place);
      operands.push_back(std::move(tree));
      tree = operation("?", place, std::move(operands));
    }
    return tree;
  }

  /// An expression with no operator looser than `loosest`, by precedence climbing.
  Syntax binaries(Precedence loosest) {
    Syntax tree = operand();
    for (auto level = precedence_at(*cursor_); level && *level >= loosest;
         level = precedence_at(*cursor_)) {
      tree = run_from(std::move(tree), *level);
    }
    return tree;
  }

  Syntax run_from(Syntax first, Precedence level) {
    const TokenCursor::Nesting nesting{*cursor_};
    Run run{.operands = list_of(std::move(first))};
    while (precedence_at(*cursor_) == level) {
      if (level == Precedence::power) warn_if_negated(run.operands.back());
      if (!run.symbols.empty()) refuse_chained(level);
      run.symbols.push_back(symbol_at(*cursor_));
      cursor_->take();
      run.operands.push_back(binaries(tighter_than(level)));
    }
    return group(std::move(run), level);
  }

  /// Where true counts as 1, 0 < x < 3 would hold for every x.
  void refuse_chained(Precedence level) const {
    if (is_extended() && (level == Precedence::comparison || level == Precedence::equality)) {
      throw error_at(cursor_->place(), "comparisons cannot be chained; write a < b & b < c");
    }
  }

  void warn_if_negated(const Syntax& base) const {
    if (is_extended() || !text_at(base.place).starts_with('-')) return;
    cursor_->warn(base.place,
                  "in PRISM -x^2 means (-x)^2, not -(x^2); add parentheses to say which you mean");
  }

  Syntax operand() {
    const TokenCursor::Nesting nesting{*cursor_};
    if (cursor_->at("(")) return parenthesised();
    if (cursor_->at("-")) return prefixed(is_extended() ? Precedence::power : Precedence::operand);
    if (cursor_->at("!")) return prefixed(Precedence::equality);
    if (cursor_->at(Token::Kind::number) || cursor_->at_any({"true", "false"})) {
      return leaf(Syntax::Kind::literal);
    }
    if (cursor_->at(Token::Kind::quoted)) return leaf(Syntax::Kind::name);
    if (!cursor_->at(Token::Kind::word)) throw cursor_->unexpected("an expression");
    if (*check_) (*check_)(*cursor_);
    return at_call() ? call() : leaf(Syntax::Kind::name);
  }

  Syntax leaf(Syntax::Kind kind) {
    Name token = cursor_->take();
    if (is_extended() && kind == Syntax::Kind::name && cursor_->accept("'")) {
      token = {token.text + "'", cursor_->since(token.place)};
    }
    return {.kind = kind,
            .text = std::move(token.text),
            .place = std::move(token.place),
            .dialect = cursor_->dialect()};
  }

  Syntax parenthesised() {
    const Place start = cursor_->take().place;
    Syntax inner = expression();
    cursor_->expect(")");
    inner.place = cursor_->since(start);
    return inner;
  }

  Syntax prefixed(Precedence reach) {
    const Name symbol = cursor_->take();
    std::vector<Syntax> operands = list_of(binaries(reach));
    return operation(symbol.text, cursor_->since(symbol.place), std::move(operands));
  }

  [[nodiscard]] bool at_call() const {
    if (!cursor_->at("(", 1)) return false;
    if (cursor_->at("func") || is_function(cursor_->peek().text)) return true;
    // Any other call is a mistake, but `mu (x'=1)` is more likely to lack its colon.
    return is_extended() || (!is_followed_ && !cursor_->at("'", 3));
  }

  /// min(a, b), or in the old style func(min, a, b).
  Syntax call() {
    const Place start = cursor_->place();
    const std::string name = function_name();
    std::vector<Syntax> arguments = list_of(expression());
    while (cursor_->accept(",")) arguments.push_back(expression());
    cursor_->expect(")");
    return operation(name, cursor_->since(start), std::move(arguments));
  }

  /// Takes everything before the first argument.
  std::string function_name() {
    Name name = cursor_->take();
    cursor_->expect("(");
    if (name.text == "func") {
      name = cursor_->expect(Token::Kind::word, "a function's name");
      cursor_->expect(",");
    }
    if (is_function(name.text)) return name.text;
    throw error_at(name.place,
                   fmt::format("unknown function '{}'{}", name.text,
                               did_you_mean(name.text, function_names(cursor_->dialect()))));
  }

  TokenCursor* cursor_;
  const WordCheck* check_;
  bool is_followed_ = false;  // By another expression, which may start with a parenthesis.
};

}  // namespace

Syntax operation(std::string_view name, Place place, std::vector<Syntax> operands) {
  std::size_t depth = 0;
  for (const Syntax& operand : operands) depth = std::max(depth, operand.depth + 1);
  check_depth(depth, place);
  const Dialect dialect = operands.empty() ? Dialect::extended : operands.front().dialect;
  return {Syntax::Kind::operation,
          std::string{name},
          std::move(place),
          std::move(operands),
          depth,
          dialect};
}

Syntax parse_expression(TokenCursor& cursor, const WordCheck& check) {
  return ExpressionParser{cursor, check}.expression();
}

Syntax parse_leading_sum(TokenCursor& cursor, const WordCheck& check) {
  return ExpressionParser{cursor, check}.leading_sum();
}

bool at_binary_operator(const TokenCursor& cursor) { return precedence_at(cursor).has_value(); }

}  // namespace zerovar::detail
