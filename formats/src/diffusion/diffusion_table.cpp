#include "diffusion/diffusion_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "diffusion/coordinates.hpp"
#include "diffusion/correlation.hpp"
#include "diffusion/equation_text.hpp"
#include "problem/question_keys.hpp"
#include "question.hpp"

namespace zerovar::detail {
namespace {

/// Ito's formula takes every pair of variables, and each of those every noise.
constexpr std::size_t kMostEquations = 200;

std::vector<EquationText> equations_in(const TreeValue& model) {
  const auto texts = each_value(model.find("equations"));
  if (texts.empty())
    throw error_at(model.place, R"(a diffusion needs 'equations', such as ["dx = -x*dt + dW"])");
  if (texts.size() > kMostEquations) {
    throw error_at(texts[kMostEquations].place,
                   fmt::format("a diffusion can have {} equations at most", kMostEquations));
  }
  std::vector<EquationText> equations;
  for (const TreeValue& text : texts) {
    EquationText next = parse_equation(text);
    for (const EquationText& earlier : equations) {
      if (earlier.variable.text == next.variable.text)
        throw duplicate("the equation of", next.variable, earlier.variable.place);
    }
    equations.push_back(std::move(next));
  }
  return equations;
}

/// Throws InputError unless a table of starts names just the variables that have equations.
void match_starts(const TreeValue& start, std::span<const EquationText> equations) {
  for (const TreeValue& value : start.items) {
    const auto is_its = [&](const EquationText& text) {
      return text.variable.text == value.key.text;
    };
    if (std::ranges::any_of(equations, is_its)) continue;
    throw error_at(
        value.key.place,
        fmt::format(R"(the variable '{0}' has no equation; add "d{0} = ..." to 'equations')",
                    value.key.text));
  }
  for (const EquationText& text : equations) {
    if (start.find(text.variable.text) != nullptr) continue;
    throw error_at(text.variable.place,
                   fmt::format("the variable '{}' has no value in 'start'", text.variable.text));
  }
}

std::vector<Variable> variables_of(std::span<const EquationText> equations, const TreeValue* start,
                                   Scope& scope) {
  const bool is_bare =
      start != nullptr && start->kind != TreeValue::Kind::table && equations.size() == 1;
  if (start != nullptr && !is_bare)
    match_starts(expect_kind(*start, TreeValue::Kind::table, "a table such as { x = 0, y = 2 }"),
                 equations);
  std::vector<Variable> variables;
  for (const EquationText& text : equations) {
    const std::string& name = text.variable.text;
    Variable& variable = variables.emplace_back(Variable{name, 0, -kInfinity, kInfinity});
    if (start == nullptr) continue;
    const TreeValue& value = is_bare ? *start : *start->find(name);
    variable.start = number_in(value, scope, fmt::format("the start value of '{}'", name));
    if (!std::isfinite(variable.start))
      throw error_at(value.place, fmt::format("the start value of '{}' is not finite", name));
  }
  return variables;
}

void add_reflection(Diffusion& diffusion, const TreeValue& ends, Scope& scope) {
  std::vector<std::string> names(diffusion.size());
  std::ranges::transform(diffusion.variables, names.begin(), &Variable::name);
  const auto index = std::ranges::find(names, ends.key.text) - names.begin();
  if (index == std::ssize(names)) throw unknown_word("variable", ends.key, names);
  if (ends.kind != TreeValue::Kind::array || ends.items.size() != 2)
    throw error_at(ends.place, "a variable is reflected between two ends, such as [0, inf]");
  Variable& variable = diffusion.variables[index];
  variable.lowest = number_in(ends.items[0], scope, "an end");
  variable.highest = number_in(ends.items[1], scope, "an end");
  if (!(variable.lowest < variable.highest))
    throw error_at(ends.place, "the lower end must come first, and be less than the upper");
  if (!variable.admits(variable.start)) {
    throw error_at(ends.place, fmt::format("'{}' starts at {}, outside these ends", variable.name,
                                           variable.start));
  }
  if (std::isfinite(variable.lowest)) diffusion.equations[index].low = Edge::reflecting;
  if (std::isfinite(variable.highest)) diffusion.equations[index].high = Edge::reflecting;
}

Motion motion_from(const Factors& factors, const std::vector<std::vector<double>>& weights) {
  Motion motion{.noise = std::vector<Expression>(weights.size())};
  for (const auto& [index, factor] : factors) {
    if (index == 0) motion.drift = factor;
    for (std::size_t k = 0; k < index; ++k)
      motion.noise[k] = motion.noise[k] + add_product(0, weights[index - 1][k], factor);
  }
  return motion;
}

}  // namespace

BuiltDiffusion build_diffusion(const TreeValue& model, Scope& scope) {
  check_keys(model,
             std::vector<std::string>{"type", "start", "equations", "correlation", "reflect"});
  const std::vector<EquationText> texts = equations_in(model);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    check_name(texts[i].variable, "variable");
    scope.define(texts[i].variable, {Type::real, Expression::variable(i)});
  }
  if (!scope.declares("t")) scope.define({"t"}, {Type::real, Expression::variable(texts.size())});
  if (!scope.declares("inf")) scope.define({"inf"}, {Type::real, kInfinity});

  Diffusion written{variables_of(texts, model.find("start"), scope), {}};
  std::vector<std::string> noises;
  std::vector<Factors> factors;
  factors.reserve(texts.size());
  for (const EquationText& text : texts) factors.push_back(factors_of(text, noises, scope));
  if (noises.size() > kMostEquations)
    throw error_at(model.place,
                   fmt::format("a diffusion can have {} noises at most", kMostEquations));
  written.noises = noises.size();
  const auto weights = mix_noises(model.find("correlation"), noises, scope);
  for (std::size_t i = 0; i < texts.size(); ++i)
    written.equations.push_back({motion_from(factors[i], weights), texts[i].place});
  if (const TreeValue* reflect = model.find("reflect")) {
    for (const TreeValue& ends :
         expect_kind(*reflect, TreeValue::Kind::table, "a table such as { x = [0, inf] }").items)
      add_reflection(written, ends, scope);
  }
  return {in_coordinates(std::move(written)), std::move(noises)};
}

}  // namespace zerovar::detail
