#include "theory/importance_checks.hpp"

#include <algorithm>
#include <vector>

#include "table/least_solution.hpp"

namespace zerovar::detail {
namespace {

Moment endless_of(const StepLaws& laws) { return {laws.phases().size() - 1, kInfinity}; }

/// The least c with c * (v - kernel v) >= need in every state.
class LeastConstant {
 public:
  void require(Number v, Number kernel_v, Number need) {
    constexpr double kRounding = 1e-12;
    const Number room = v - kernel_v;
    if (need > 0 && room > 0) {
      least_ = std::max(least_, need / room);
    } else if (need > 0 || room < -kRounding * v) {
      is_possible_ = false;
    }
  }

  [[nodiscard]] std::optional<Number> value() const {
    return is_possible_ ? std::optional{least_} : std::nullopt;
  }

 private:
  Number least_;
  bool is_possible_ = true;
};

/// Calls `visit` with the chance of each way, what it pays (their g), and l u at its target.
template <class Visit>
void for_each_way(const StepLaw& law, const ValueTable& phase, const std::vector<Number>& u,
                  Visit visit) {
  const double paid = law.running * law.discount.mean_stay(law.plain_total);
  const double factor = law.discount.over_step(law.plain_total);
  for (const StepLaw::Way& way : law.ways) {
    if (way.rate == 0) continue;
    const double at_end = phase.roles[way.target] == Role::final ? phase.pay[way.target] : 0;
    visit(way.rate / law.total, way.likelihood_ratio * Number{paid + factor * at_end},
          way.likelihood_ratio * factor * u[way.target]);
  }
}

}  // namespace

Completion completion_of(StepLaws& laws, Budget& budget) {
  const ValueTable& phase = laws.phases().back();
  const std::size_t size = phase.roles.size();
  RowTable kernel{size};
  std::vector<double> ends(size);
  std::vector<double> steps(size);
  std::vector<StateId> targets;
  std::vector<double> chances;
  for (StateId state = 0; state < size; ++state) {
    ends[state] = phase.roles[state] == Role::final ? 1 : 0;
    if (phase.roles[state] != Role::inside) continue;
    const StepLaw& law = laws.counted(state, endless_of(laws));
    (law.total > 0 ? steps : ends)[state] = 1;
    targets.clear();
    chances.clear();
    for (const StepLaw::Way& way : law.ways) {
      if (way.rate == 0) continue;
      targets.push_back(way.target);
      chances.push_back(way.rate / law.total);
    }
    kernel.expand(state, {targets, chances, 1});
  }
  const double probability = least_solution(kernel, ends, budget)[0];
  if (probability < 1 - 1e-9) return {probability, kInfinity};
  return {1, least_solution(kernel, steps, budget)[0]};
}

std::optional<Number> lyapunov_bound(StepLaws& laws) {
  const ValueTable& phase = laws.phases().back();
  if (std::ranges::count(phase.roles, Role::outside) > 0 || phase.roles[0] != Role::inside)
    return std::nullopt;
  std::vector<StateId> inside;
  std::vector<Number> u(phase.roles.size());
  for (StateId state = 0; state < u.size(); ++state) {
    if (phase.roles[state] != Role::inside) continue;
    inside.push_back(state);
    u[state] = laws.counted(state, endless_of(laws)).to_come;
  }

  LeastConstant first;  // c1 u bounds the mean.
  for (const StateId state : inside) {
    Number later;
    Number reward;
    for_each_way(laws.counted(state, endless_of(laws)), phase, u,
                 [&](double chance, Number paid, Number worth) {
                   later += chance * worth;
                   reward += chance * paid;
                 });
    first.require(u[state], later, reward);
  }
  const std::optional<Number> c1 = first.value();
  if (!c1) return std::nullopt;

  LeastConstant second;
  for (const StateId state : inside) {
    Number later;
    Number reward;
    for_each_way(laws.counted(state, endless_of(laws)), phase, u,
                 [&](double chance, Number paid, Number worth) {
                   later += chance * worth * worth;
                   reward += chance * paid * (paid + 2 * *c1 * worth);
                 });
    second.require(u[state] * u[state], later, reward);
  }
  const std::optional<Number> c2 = second.value();
  return c2 ? std::optional{*c2 * u[0] * u[0]} : std::nullopt;
}

}  // namespace zerovar::detail
