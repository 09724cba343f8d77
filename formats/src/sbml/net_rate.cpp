#include "sbml/net_rate.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "expression/range.hpp"
#include "expression/substitution.hpp"
#include "question.hpp"

namespace zerovar::detail {
namespace {

// Factors or terms. Shared formulas could make very many.
constexpr std::size_t kMostLawParts = 64;

void collect_terms(const Expression& value, double sign, std::vector<Expression>& terms) {
  if ((value.op() != Op::add && value.op() != Op::subtract) || terms.size() > kMostLawParts) {
    terms.push_back(sign * value);
    return;
  }
  collect_terms(value.operands()[0], sign, terms);
  collect_terms(value.operands()[1], value.op() == Op::add ? sign : -sign, terms);
}

void collect_factors(const Expression& value, std::vector<Expression>& factors) {
  if ((value.op() != Op::multiply && value.op() != Op::divide) || factors.size() > kMostLawParts) {
    factors.push_back(value);
    return;
  }
  collect_factors(value.operands()[0], factors);
  if (value.op() == Op::multiply) {
    collect_factors(value.operands()[1], factors);
  } else {
    factors.push_back(1 / value.operands()[1]);
  }
}

bool counts_molecules(const Variable& variable) {
  return variable.lowest == 0 && variable.highest == kLargestInteger;
}

using ProbedState = std::map<std::size_t, Expression>;

/// All the values that the variables other than counts can take together: a law may be switched by
/// a parameter or the time. Of one without bounds there are a few. None if there are too many.
std::vector<ProbedState> regimes_of(const std::set<std::size_t>& read,
                                    std::span<const Variable> variables) {
  constexpr std::size_t kMostRegimes = 1024;
  std::vector<ProbedState> regimes(1);
  for (const std::size_t index : read) {
    const Variable& variable = variables[index];
    if (counts_molecules(variable)) continue;
    std::set<double> values{variable.start, std::clamp(1.0, variable.lowest, variable.highest)};
    const double width = variable.highest - variable.lowest;
    for (int i = 0; width < kMostRegimes && i <= width; ++i) values.insert(variable.lowest + i);
    if (regimes.size() * values.size() > kMostRegimes) return {};
    for (const ProbedState& regime : std::exchange(regimes, {})) {
      for (const double value : values) regimes.emplace_back(regime)[index] = value;
    }
  }
  return regimes;
}

/// Judges formulas by their values in a few states of each regime.
class LawProbe {
 public:
  LawProbe(const Expression& law, const ReactionSides& sides, std::span<const Variable> variables)
      : law_(law),
        sides_(&sides),
        read_(variables_read(law)),
        regimes_(regimes_of(read_, variables)) {}

  [[nodiscard]] std::vector<TwoWayRates> splits() const {
    std::vector<Expression> factors;
    collect_factors(law_, factors);
    std::vector<TwoWayRates> found;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      std::vector<Expression> others = factors;
      others[i] = 1;
      const TwoWayRates rates = split_sum(factors[i], product(others));
      if (suits(rates.forward, sides_->reactants, sides_->products) &&
          suits(rates.backward, sides_->products, sides_->reactants))
        found.push_back(rates);
    }
    return found;
  }

  [[nodiscard]] bool is_never_negative(const Expression& rate) const {
    if (read_.size() > kMostLawParts || regimes_.empty()) return false;
    for (const std::size_t variable : read_) {
      for (const double others : {1.0, kUsual, 1e6}) {
        for (const double own : {0.0, 1.0, 2.0, 10.0, 1e3, 1e6}) {
          if (!(over_regimes(rate, others, {{variable, own}}).low >= 0)) return false;
        }
      }
    }
    return over_regimes(rate, kUsual).low >= 0;
  }

 private:
  static constexpr double kUsual = 101;

  /// The values that it takes when the counts are `usual`, but for those given.
  [[nodiscard]] Range over_regimes(const Expression& value, double usual,
                                   const ProbedState& given = {}) const {
    Range range{kInfinity, -kInfinity};
    for (ProbedState state : regimes_) {
      state.insert(given.begin(), given.end());
      for (const std::size_t index : read_) state.try_emplace(index, usual);
      const double found = substitute(value, state).value();
      if (std::isnan(found)) return {found, found};
      range = hull(range, {found, found});
    }
    return range;
  }

  [[nodiscard]] TwoWayRates split_sum(const Expression& factor, const Expression& others) const {
    std::vector<Expression> terms;
    collect_terms(factor, 1, terms);
    std::vector<Expression> gains;
    std::vector<Expression> losses;
    for (const Expression& term : terms)
      (over_regimes(others * term, kUsual).low < 0 ? losses : gains).push_back(term);
    return {others * sum(gains), others * -sum(losses)};
  }

  using Side = std::map<std::size_t, double>;

  [[nodiscard]] bool suits(const Expression& rate, const Side& used, const Side& made) const {
    const auto vanishes = [&](std::size_t variable, double count) {
      return over_regimes(rate, kUsual, {{variable, count}}).magnitude() == 0;
    };
    // With a species on both sides, firing on too few would drive no count below zero, and so
    // would go unnoticed.
    const auto needs = [&](const Side::value_type& part) {
      return vanishes(part.first, 0) &&
             (!made.contains(part.first) || vanishes(part.first, part.second - 1));
    };
    const auto needs_wrongly = [&](const Side::value_type& part) {
      return !used.contains(part.first) && vanishes(part.first, 0);
    };
    return over_regimes(rate, kUsual).high > 0 && is_never_negative(rate) &&
           std::ranges::all_of(used, needs) && std::ranges::none_of(made, needs_wrongly);
  }

  Expression law_;
  const ReactionSides* sides_;
  std::set<std::size_t> read_;
  std::vector<ProbedState> regimes_;
};

}  // namespace

std::optional<TwoWayRates> split_net_rate(const Expression& law, const ReactionSides& sides,
                                          std::span<const Variable> variables) {
  const LawProbe probe{law, sides, variables};
  if (probe.is_never_negative(law)) return TwoWayRates{law, 0};
  const std::vector<TwoWayRates> splits = probe.splits();
  return splits.size() == 1 ? std::optional{splits.front()} : std::nullopt;
}

}  // namespace zerovar::detail
