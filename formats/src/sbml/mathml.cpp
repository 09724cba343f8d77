#include "sbml/mathml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>

#include "imported_syntax.hpp"
#include "sbml/reaction_network.hpp"

namespace zerovar::detail {
namespace {

struct MathmlOperator {
  ASTNodeType_t type;
  std::string_view ours;
};

constexpr auto kFixedOperators =
    std::to_array<MathmlOperator>({{AST_MINUS, "-"},
                                   {AST_DIVIDE, "/"},
                                   {AST_POWER, "pow"},
                                   {AST_FUNCTION_POWER, "pow"},
                                   {AST_FUNCTION_ABS, "abs"},
                                   {AST_FUNCTION_EXP, "exp"},
                                   {AST_FUNCTION_LN, "log"},
                                   {AST_FUNCTION_FLOOR, "floor"},
                                   {AST_FUNCTION_CEILING, "ceil"},
                                   {AST_FUNCTION_FACTORIAL, "factorial"},
                                   {AST_FUNCTION_QUOTIENT, "quotient"},
                                   {AST_FUNCTION_REM, "rem"},
                                   {AST_LOGICAL_NOT, "!"},
                                   {AST_LOGICAL_IMPLIES, "=>"}});

/// These take any number of operands.
constexpr auto kListOperators = std::to_array<MathmlOperator>({{AST_PLUS, "sum"},
                                                               {AST_TIMES, "product"},
                                                               {AST_LOGICAL_AND, "all"},
                                                               {AST_LOGICAL_OR, "any"},
                                                               {AST_LOGICAL_XOR, "xor"},
                                                               {AST_FUNCTION_MIN, "min"},
                                                               {AST_FUNCTION_MAX, "max"}});

constexpr auto kRelations = std::to_array<MathmlOperator>({{AST_RELATIONAL_EQ, "="},
                                                           {AST_RELATIONAL_NEQ, "!="},
                                                           {AST_RELATIONAL_LT, "<"},
                                                           {AST_RELATIONAL_LEQ, "<="},
                                                           {AST_RELATIONAL_GT, ">"},
                                                           {AST_RELATIONAL_GEQ, ">="}});

std::string_view ours_for(std::span<const MathmlOperator> table, const sbml::Node& node) {
  const auto found = std::ranges::find(table, node.getType(), &MathmlOperator::type);
  return found == table.end() ? "" : found->ours;
}

std::string name_of_node(const sbml::Node& node) {
  return node.getName() == nullptr ? "" : node.getName();
}

class MathmlReader {
 public:
  MathmlReader(Place place, const Renaming& locals) : place_(std::move(place)), locals_(&locals) {}

  Syntax read(const sbml::Node& node) {
    if (++nodes_ > kMostExpandedOperations)
      throw error_at(
          place_, fmt::format("this expands to more than {} operations", kMostExpandedOperations));
    if (auto leaf = read_leaf(node)) return *std::move(leaf);
    if (const std::string_view ours = ours_for(kListOperators, node); !ours.empty())
      return list(ours, node);
    if (const std::string_view ours = ours_for(kRelations, node); !ours.empty())
      return relation(ours, node);
    std::vector<Syntax> operands;
    operands.reserve(node.getNumChildren());
    for (unsigned i = 0; i < node.getNumChildren(); ++i)
      operands.push_back(read(*node.getChild(i)));
    if (const std::string_view ours = ours_for(kFixedOperators, node); !ours.empty())
      return operation(ours, place_, std::move(operands));
    return function(node, std::move(operands));
  }

 private:
  [[nodiscard]] Syntax number(double value) const { return number_syntax(value, place_); }

  /// libSBML multiplies by a power of ten, which makes 3e-1 differ from 0.3.
  static double scaled(const sbml::Node& node) {
    const std::string text = fmt::format("{}e{}", node.getMantissa(), node.getExponent());
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc{} && end == text.data() + text.size() ? value : node.getReal();
  }

  [[nodiscard]] std::optional<Syntax> read_leaf(const sbml::Node& node) const {
    switch (node.getType()) {
      case AST_INTEGER:
        return number(static_cast<double>(node.getInteger()));
      case AST_REAL_E:
        return number(scaled(node));
      case AST_REAL:
      case AST_RATIONAL:
      case AST_NAME_AVOGADRO:
        return number(node.getReal());
      case AST_CONSTANT_E:
        return number(std::numbers::e);
      case AST_CONSTANT_PI:
        return number(std::numbers::pi);
      case AST_CONSTANT_TRUE:
      case AST_CONSTANT_FALSE:
        return truth_syntax(node.getType() == AST_CONSTANT_TRUE, place_);
      case AST_NAME_TIME:
        return name_syntax({std::string{kSbmlTime}, place_});
      case AST_NAME:
        return name_syntax({renamed({name_of_node(node)}, *locals_).text, place_});
      default:
        return std::nullopt;
    }
  }

  /// libSBML nests a long list to the left, and this undoes that.
  Syntax list(std::string_view ours, const sbml::Node& node) {
    std::vector<Syntax> operands;
    for (std::vector<const sbml::Node*> open{&node}; !open.empty();) {
      const sbml::Node* next = open.back();
      open.pop_back();
      if (next->getType() != node.getType()) {
        operands.push_back(read(*next));
        continue;
      }
      for (unsigned i = next->getNumChildren(); i-- > 0;) open.push_back(next->getChild(i));
    }
    if (operands.size() == 1) return std::move(operands.front());
    if (operands.empty() && node.isLogical()) return truth_syntax(ours == "all", place_);
    if (operands.empty() && node.isOperator()) return number(ours == "sum" ? 0 : 1);
    return operation(ours, place_, std::move(operands));
  }

  /// a < b < c holds if each pair does.
  Syntax relation(std::string_view ours, const sbml::Node& node) {
    if (node.getNumChildren() < 2)
      throw error_at(place_, fmt::format("'{}' needs two operands", name_of_node(node)));
    std::vector<Syntax> pairs{truth_syntax(true, place_)};
    for (unsigned i = 1; i < node.getNumChildren(); ++i)
      pairs.push_back(
          operation(ours, place_, list_of(read(*node.getChild(i - 1)), read(*node.getChild(i)))));
    return operation("all", place_, std::move(pairs));
  }

  /// Values and their conditions in turn, and then perhaps the value otherwise.
  [[nodiscard]] Syntax piecewise(std::vector<Syntax> operands) const {
    if (operands.size() % 2 == 0)
      operands.push_back(number(std::numeric_limits<double>::quiet_NaN()));
    Syntax value = std::move(operands.back());
    for (std::size_t i = operands.size() - 1; i > 0; i -= 2)
      value = operation(
          "?", place_,
          list_of(std::move(operands[i - 1]), std::move(operands[i - 2]), std::move(value)));
    return value;
  }

  [[nodiscard]] Syntax function(const sbml::Node& node, std::vector<Syntax> operands) const {
    std::string name = name_of_node(node);
    const bool is_root = node.getType() == AST_FUNCTION_ROOT;
    if (node.getType() == AST_FUNCTION) return call_syntax({name, place_}, std::move(operands));
    if (node.getType() == AST_FUNCTION_PIECEWISE) return piecewise(std::move(operands));
    if (node.getType() == AST_FUNCTION_DELAY) throw error_at(place_, "delays are not supported");
    if (node.getType() == AST_FUNCTION_RATE_OF)
      throw error_at(place_, "'rateOf' has no meaning for a jump process");
    if ((is_root || node.getType() == AST_FUNCTION_LOG) &&
        (operands.size() == 1 || operands.size() == 2)) {
      // The degree or the base comes first.
      Syntax order = operands.size() == 2 ? std::move(operands.front()) : number(is_root ? 2 : 10);
      return operation(is_root ? "root" : "logarithm", place_,
                       list_of(std::move(operands.back()), std::move(order)));
    }
    if (operands.size() == 1) {
      const std::string usual = name.starts_with("arc") ? "a" + name.substr(3) : name;
      if (auto syntax = trigonometric_syntax(usual, std::move(operands.front())))
        return *std::move(syntax);
    }
    throw error_at(
        place_,
        fmt::format("the function '{}' is not supported, or has the wrong number of operands",
                    name));
  }

  Place place_;
  const Renaming* locals_;
  std::size_t nodes_ = 0;
};

}  // namespace

Syntax mathml_syntax(const sbml::Node* math, const Place& place, const Renaming& locals) {
  if (math == nullptr) throw error_at(place, "this element needs its <math>");
  return MathmlReader{place, locals}.read(*math);
}

}  // namespace zerovar::detail
