#include "chain/weight_table.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <ranges>

#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kFewestCommands = 4;
constexpr double kMostKeys = 2048;
constexpr double kMostEntries = 1 << 17;

double count_of(const Variable& variable) { return variable.highest - variable.lowest + 1; }

std::optional<WeightTable> weight_table(const Participant& participant,
                                        std::span<const Variable> variables) {
  if (participant.size() < kFewestCommands) return std::nullopt;
  std::vector<Expression> weights;
  for (const Command& command : participant) {
    for (const Branch& branch : command.branches)
      weights.push_back(select(command.guard, branch.weight, 0));
  }

  Expression key = 0;
  double keys = 1;
  std::vector<const Variable*> digits;  // The lowest first.
  std::map<std::size_t, Expression> renumbered;
  for (const std::size_t i : variables_read(sum(weights))) {
    if (i >= variables.size()) return std::nullopt;
    key = add_product(key, keys, Expression::variable(i) - variables[i].lowest);
    keys *= count_of(variables[i]);
    if (keys > kMostKeys || keys * static_cast<double>(weights.size()) > kMostEntries)
      return std::nullopt;
    renumbered.emplace(i, Expression::variable(digits.size()));
    digits.push_back(&variables[i]);
  }
  if (digits.empty()) return std::nullopt;

  std::vector<double> points;
  for (std::size_t number = 0; number < static_cast<std::size_t>(keys); ++number) {
    auto rest = static_cast<double>(number);
    for (const Variable* digit : digits) {
      points.push_back(digit->lowest + std::fmod(rest, count_of(*digit)));
      rest = std::floor(rest / count_of(*digit));
    }
  }
  const Program program = compile(substitute_all(weights, renumbered), digits.size());
  WeightTable table{key, tabulate(program, points, digits.size())};
  // A faulty weight is left to the slow way, which reports it only if a path meets it.
  const auto is_sound = [](double weight) { return weight >= 0 && weight < kInfinity; };
  return std::ranges::all_of(std::views::join(table.weights), is_sound)
             ? std::optional{std::move(table)}
             : std::nullopt;
}

}  // namespace

Expression WeightTable::total() const {
  std::vector<double> sums(weights.front().size());
  for (const std::vector<double>& branch : weights)
    std::ranges::transform(sums, branch, sums.begin(), std::plus{});
  return Expression::lookup(std::make_shared<const LookupArray>(std::move(sums)), key);
}

WeightTables weight_tables(const Action& action, std::span<const Variable> variables) {
  WeightTables tables(action.participants.size());
  if (tables.size() == 1) return tables;
  std::ranges::transform(action.participants, tables.begin(),
                         [&](const Participant& each) { return weight_table(each, variables); });
  return tables;
}

}  // namespace zerovar::detail
