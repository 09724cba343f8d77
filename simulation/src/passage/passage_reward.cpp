#include "passage/passage_reward.hpp"

#include <fmt/core.h>

#include <cmath>

#include "statistics/tally.hpp"

namespace zerovar::detail {

PassageReward::PassageReward(const Question& question, std::size_t variables)
    : place_(question.place),
      never_ending_(question.passage->never_ending),
      program_(compile(std::array{question.passage->function}, variables + 1)),
      registers_(make_registers(program_)) {}

Outcome PassageReward::of(std::span<const double> visits, double end,
                          std::span<const double> arrival) {
  Outcome outcome{.elapsed = static_cast<double>(visits.size()),
                  .is_finished = true,
                  .is_trapped = std::isinf(end)};
  for (std::size_t first = 0; first < visits.size(); first += kLanes) {
    const std::size_t count = std::min(kLanes, visits.size() - first);
    for (std::size_t i = 0; i < arrival.size(); ++i)
      std::fill_n(registers_[i].begin(), count, arrival[i]);
    for (std::size_t i = 0; i < count; ++i) registers_[arrival.size()][i] = end - visits[first + i];
    run(program_, registers_, count);
    for (std::size_t i = 0; i < count; ++i) {
      const double paid =
          outcome.is_trapped ? never_ending_ : registers_[program_.outputs.front()][i];
      if (!std::isfinite(paid) && !outcome.is_trapped)
        throw error_at(place_,
                       fmt::format("'exit' is not finite at t = {:.6g}", end - visits[first + i]));
      outcome.reward += paid;
      if (first + i == 0) outcome.earlier_reward = paid;
    }
  }
  return outcome;
}

std::optional<double> overlap_ratio(const ProblemData& problem, std::span<const Outcome> passages) {
  Tally simple;
  Tally overlapping;
  for (const Outcome& passage : passages) {
    if (!std::isfinite(passage.reward)) return std::nullopt;
    simple.add(std::array{Sample{passage.earlier_reward}});
    overlapping.add(std::array{Sample{passage.reward, passage.elapsed}});
  }
  if (simple.tail().is_flat) return std::nullopt;
  const Wide visits = overlapping.mean_companion();
  // For the mean it is 1 + q, where q = 1 - 1 / E Q is the chance of a return (Zazanis, equation
  // 27).
  const Expression& function = problem.question.passage->function;
  if (function.op() == Op::variable && function.index() >= problem.variables().size())
    return static_cast<double>(2 - 1 / visits);
  const Wide variance =
      overlapping.variance(static_cast<double>(overlapping.mean_value() / visits));
  return static_cast<double>(variance / (visits * visits) / simple.variance(0));
}

}  // namespace zerovar::detail
