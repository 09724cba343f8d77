#include "sbml/net_rate.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "substitution.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostLawParts =
    64;  // Factors or terms. Shared formulas could make very many.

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

/// Judges formulas by their values in a few states. A rate that turns out to be negative in some
/// other state is an error there, so a wrong judgement is not silent.
class LawProbe {
 public:
  LawProbe(const Expression& law, const ReactionSides& sides, std::span<const Variable> variables)
      : law_(law), sides_(&sides), variables_(variables), read_(variables_read(law)) {}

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
    if (read_.empty() || read_.size() > kMostLawParts)
      return rate.is_constant() && rate.value() >= 0;
    for (const std::size_t variable : read_) {
      for (const double others : {1.0, kUsual, 1e6}) {
        for (const double own : {0.0, 1.0, 2.0, 1e6}) {
          if (!(at(rate, others, {{variable, own}}) >= 0)) return false;
        }
      }
    }
    return true;
  }

 private:
  static constexpr double kUsual = 101;

  /// A variable that counts no molecules stays at its start.
  [[nodiscard]] double at(const Expression& value, double usual,
                          std::map<std::size_t, Expression> state = {}) const {
    for (const std::size_t index : read_) {
      const Variable& variable = variables_[index];
      if (variable.lowest != 0 || variable.highest != kLargestInteger)
        state[index] = variable.start;
      state.try_emplace(index, usual);
    }
    return substitute(value, state).value();
  }

  [[nodiscard]] TwoWayRates split_sum(const Expression& factor, const Expression& others) const {
    std::vector<Expression> terms;
    collect_terms(factor, 1, terms);
    std::vector<Expression> gains;
    std::vector<Expression> losses;
    for (const Expression& term : terms)
      (at(others * term, kUsual) < 0 ? losses : gains).push_back(term);
    return {others * sum(gains), others * -sum(losses)};
  }

  [[nodiscard]] bool suits(const Expression& rate, const std::set<std::size_t>& used,
                           const std::set<std::size_t>& made) const {
    const auto needs = [&](std::size_t variable) { return at(rate, kUsual, {{variable, 0}}) == 0; };
    const auto needs_wrongly = [&](std::size_t variable) {
      return !used.contains(variable) && needs(variable);
    };
    return at(rate, kUsual) > 0 && is_never_negative(rate) && std::ranges::all_of(used, needs) &&
           std::ranges::none_of(made, needs_wrongly);
  }

  Expression law_;
  const ReactionSides* sides_;
  std::span<const Variable> variables_;
  std::set<std::size_t> read_;
};

}  // namespace

std::optional<TwoWayRates> split_net_rate(const Expression& law, const ReactionSides& sides,
                                          std::span<const Variable> variables) {
  const LawProbe probe{law, sides, variables};
  const std::vector<TwoWayRates> splits = probe.splits();
  if (splits.size() == 1) return splits.front();
  if (splits.empty() && probe.is_never_negative(law)) return TwoWayRates{law, 0};
  return std::nullopt;
}

}  // namespace zerovar::detail
