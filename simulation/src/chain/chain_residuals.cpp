#include <algorithm>
#include <cmath>

#include "chain/chain_kind.hpp"
#include "chain/guided/lookout.hpp"

namespace zerovar::detail {
namespace {

/// The terms of an equation, which should add up to zero.
struct Terms {
  Number sum;
  Number size;

  void add(Number term) {
    sum += term;
    size += term.abs();
  }
};

class ResidualFinder {
 public:
  explicit ResidualFinder(const ApproximationData& u)
      : experiment_(u.problem.data().total() != nullptr ? Experiment::total(u.problem)
                                                        : Experiment::window(u.problem, 8)),
        guide_(experiment_, u, Method::control),
        lookout_(guide_),
        block_(experiment_.compiled()) {
    while (experiment_.phases()[now_.phase].length == 0) ++now_.phase;
    now_.left = experiment_.phases()[now_.phase].length;
  }

  /// Adds the states that it jumps to to `found`, unless that is null.
  Residual at(const std::vector<Word>& state, StateIndex* found) {
    experiment_.load(block_, 0, state, now_.phase);
    block_.evaluate(1);
    if (block_.observed(Experiment::until, 0) != 0)
      return {block_.values(0), experiment_.reward(block_, Experiment::exit, 0), 0, 0};
    const Successors& next = block_.successors(0, state);
    const StateId id = guide_.u().table->states().find(state);
    const Site site = guide_.site_in_lane(block_, 0, state, id, next, targets_);
    const ValueTable& table = guide_.table(now_.phase);
    if (table.role(site.state) == Role::final)
      return {block_.values(0), table.pay[site.state], 0, 0};

    const Number u = value(site, 0);
    const Terms terms = terms_at(site, u);
    const double relative = terms.size > 0 ? double{terms.sum.abs() / terms.size} : 0;
    const bool is_rounding = relative < (has_time_derivative() ? 1e-8 : 1e-12);
    for (std::size_t i = 0; found != nullptr && i < next.size(); ++i) found->insert(next.state(i));
    return {block_.values(0), u, is_rounding ? Number{} : terms.sum, is_rounding ? 0 : relative};
  }

  std::optional<Number> u_at(const std::vector<Word>& state) {
    const Number u = at(state, nullptr).u;
    const Role role = guide_.table(now_.phase).role(guide_.u().table->states().find(state));
    const bool is_known =
        role != Role::outside || guide_.formula() || block_.observed(Experiment::until, 0) != 0;
    return is_known ? std::optional{u} : std::nullopt;
  }

 private:
  [[nodiscard]] bool is_total() const { return experiment_.kind() == Experiment::Kind::total; }
  [[nodiscard]] bool has_time_derivative() const {
    return is_total() && guide_.is_timed(now_.phase);
  }

  Number value(const Site& site, double time) {
    const View& u = lookout_.at(site, {now_.phase, now_.left - time});
    return u.here * u.unit;
  }

  Terms terms_at(const Site& site, Number here) {
    Terms terms;
    terms.add(site.running);
    terms.add(-(site.total + site.discount.rate) * here);
    if (!is_total()) terms.add(-guide_.u().summary.value.value_or(0));
    if (has_time_derivative()) {
      const double step =
          std::min(1e-5 * now_.left, 1e-4 / (site.total + std::abs(site.discount.rate)));
      terms.add((4 * value(site, step) - value(site, 2 * step) - 3 * here) / (2 * step));
    }
    const bool is_counted = is_total() && !has_time_derivative();
    const View& u = is_counted ? lookout_.ahead(site, now_) : lookout_.at(site, now_);
    for (std::size_t i = 0; i < u.next.size(); ++i)
      terms.add(site.discount.factor * site.rates[i] * u.next[i] * u.unit);
    return terms;
  }

  Experiment experiment_;
  Guide guide_;
  Lookout lookout_;
  StateBlock block_;
  Moment now_;
  std::vector<StateId> targets_;
};

}  // namespace

std::vector<Residual> ChainKind::residuals(const ApproximationData& u, std::size_t most) const {
  constexpr std::size_t kMostOfAFormula = 100'000;
  if (u.phases.empty()) return {};
  ResidualFinder finder{u};
  StateIndex found{u.table->states()[0].size()};
  found.insert(u.table->states()[0]);
  const bool has_no_table = u.is_formula || u.is_all_fit();
  const StateIndex& states = has_no_table ? found : u.table->states();
  const std::size_t count = std::min(most, has_no_table ? kMostOfAFormula : states.size());

  std::vector<Residual> residuals;
  for (std::size_t i = 0; i < std::min(count, states.size()); ++i) {
    const PackedState state =
        states[static_cast<StateId>(has_no_table ? i : i * states.size() / count)];
    try {
      residuals.push_back(finder.at({state.begin(), state.end()}, has_no_table ? &found : nullptr));
    } catch (const InputError&) {
      if (i == 0) throw;
    }
  }
  return residuals;
}

ValuesOfU ChainKind::values(const ApproximationData& u, std::span<const double> states) const {
  const StateCodec codec{u.problem.data().chain->variables};
  ValuesOfU values(states.size() / codec.variables());
  if (u.phases.empty()) return values;
  ResidualFinder finder{u};
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = finder.u_at(codec.pack(states.subspan(i * codec.variables(), codec.variables())));
  return values;
}

}  // namespace zerovar::detail
