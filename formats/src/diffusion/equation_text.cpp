#include "diffusion/equation_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace zerovar::detail {
namespace {

class FactorReader {
 public:
  FactorReader(std::vector<std::string>& noises, Scope& scope) : noises_(&noises), scope_(&scope) {}

  /// Empty if the syntax has no differential in it.
  Factors read(const Syntax& syntax) {
    if (syntax.kind == Syntax::Kind::name) return read_name(syntax);
    std::vector<Factors> parts;
    parts.reserve(syntax.operands.size());
    for (const Syntax& operand : syntax.operands) parts.push_back(read(operand));
    if (std::ranges::all_of(parts, &Factors::empty)) return {};

    const std::string& op = syntax.text;
    const Syntax& first = syntax.operands.front();
    const Syntax& last = syntax.operands.back();
    if (op == "-" && parts.size() == 1) return scaled(parts[0], -1);
    if (op == "*" && parts[0].empty()) return scaled(parts[1], number(first));
    if (op == "*" && parts[1].empty()) return scaled(parts[0], number(last));
    if (op == "/" && parts[1].empty()) return scaled(parts[0], 1 / number(last));
    if (op == "+" || op == "-") {
      return joined(
          term(parts[0], first), term(parts[1], last),
          [&](const Expression& a, const Expression& b) { return op == "+" ? a + b : a - b; });
    }
    if (op == "?" && parts[0].empty()) {
      const Expression condition =
          use(scope_->resolve(first), Type::boolean, "the condition before '?'");
      return joined(
          term(parts[1], syntax.operands[1]), term(parts[2], last),
          [&](const Expression& a, const Expression& b) { return select(condition, a, b); });
    }
    throw error_at(
        syntax.place,
        "this is not linear in dt and the dW; each term must be one of them times a coefficient");
  }

  /// The factors of one term of a sum, which must have some unless it is 0.
  Factors term(Factors factors, const Syntax& syntax) {
    if (!factors.empty() || number(syntax).is(0)) return factors;
    throw error_at(
        syntax.place,
        "this term has no dt or dW, so the equation is not linear in them; multiply it by one");
  }

 private:
  Factors read_name(const Syntax& name) {
    const std::string& text = name.text;
    const bool is_noise =
        text.starts_with("dW") || text.starts_with("dB") || text.starts_with("dZ");
    if (text == "dt" && scope_->declares(text))
      throw error_at(name.place,
                     "'dt' is the differential of time; give your own 'dt' another name");
    if (text == "dt") return {{0, 1}};
    if (scope_->declares(text) || !text.starts_with('d')) return {};
    if (scope_->declares(text.substr(1)) &&
        !number({Syntax::Kind::name, text.substr(1), name.place}).is_constant()) {
      throw error_at(
          name.place,
          fmt::format("'{}' is the change of a variable, which cannot stand on the right; write "
                      "out its terms. The name of a noise begins with dW, dB or dZ",
                      text));
    }
    if (!is_noise && text.size() == 2) {
      throw error_at(name.place, fmt::format("unknown name '{}'; the name of a noise begins with "
                                             "dW, dB or dZ",
                                             text));
    }
    if (!is_noise) return {};
    const auto index = std::ranges::find(*noises_, text) - noises_->begin();
    if (index == std::ssize(*noises_)) noises_->push_back(text);
    return {{index + 1, 1}};
  }

  Expression number(const Syntax& syntax) {
    Typed typed = scope_->resolve(syntax);
    typed.type = Type::real;  // True counts as 1.
    return use(typed, Type::real, "a coefficient");
  }

  static Factors scaled(Factors factors, const Expression& scale) {
    for (auto& [index, factor] : factors) factor = add_product(0, scale, factor);
    return factors;
  }

  template <class Join>
  static Factors joined(Factors a, Factors b, const Join& join) {
    for (const auto& [index, factor] : b) a.try_emplace(index, 0);
    for (auto& [index, factor] : a) factor = join(factor, b[index]);
    return a;
  }

  std::vector<std::string>* noises_;
  Scope* scope_;
};

}  // namespace

EquationText parse_equation(const TreeValue& text) {
  TokenCursor cursor = tokens_in(expect_kind(
      text, TreeValue::Kind::string, R"(an equation in quotes, such as "dx = -x*dt + dW")"));
  const std::string_view first = cursor.peek().text;
  if (first.size() < 2 || !first.starts_with('d') || !cursor.at("=", 1))
    throw error_at(text.place,
                   "an equation begins with 'd' and its variable, as in \"dx = -x*dt + dW\"");
  const Name change = cursor.take();
  cursor.take();
  return {{change.text.substr(1), change.place}, expression_at(cursor), text.place};
}

Factors factors_of(const EquationText& equation, std::vector<std::string>& noises, Scope& scope) {
  FactorReader reader{noises, scope};
  return reader.term(reader.read(equation.change), equation.change);
}

}  // namespace zerovar::detail
