#include <fmt/core.h>

#include <cmath>

#include "diffusion/diffusion_table.hpp"
#include "problem/lower_keys.hpp"
#include "subject.hpp"

namespace zerovar::detail {
namespace {

Model::Variable summarize(const Variable& variable, const Equation& equation) {
  const auto written = [&](double value) {
    return fmt::format("{:.12g}", equation.is_log ? std::exp(value) : value);
  };
  std::string range =
      fmt::format("{}{}, {}{}", equation.low == Edge::open ? '(' : '[', written(variable.lowest),
                  written(variable.highest), equation.high == Edge::open ? ')' : ']');
  if (equation.low == Edge::reflecting || equation.high == Edge::reflecting) range += " reflected";
  return {variable.name, range, written(variable.start)};
}

}  // namespace

Subject diffusion_subject(const ModelTable& table, Scope& scope) {
  BuiltDiffusion built = build_diffusion(*table.keys, scope);
  const auto diffusion = std::make_shared<const Diffusion>(std::move(built.diffusion));
  Model model{.type = "diffusion", .noises = std::move(built.noises)};
  for (std::size_t i = 0; i < diffusion->size(); ++i)
    model.variables.push_back(summarize(diffusion->variables[i], diffusion->equations[i]));
  const auto lower = [diffusion, &scope](const QuestionText& question) {
    return lower_keys(keys_of(question, "a diffusion", "--until 'x >= 1' --exit 1 --horizon 10"),
                      diffusion, scope);
  };
  return {std::move(model), lower};
}

}  // namespace zerovar::detail
