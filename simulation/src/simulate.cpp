#include <zerovar/simulation/simulate.hpp>

#include "simulator.hpp"

namespace zerovar {

Result simulate_plain(const Problem& problem, const Options& options) {
  detail::Run run{options};
  return detail::simulate(problem, Method::plain, nullptr, run);
}

Result simulate_control(const Problem& problem, const Approximation& u, const Options& options) {
  detail::Run run{options};
  return detail::simulate(problem, Method::control, &u, run);
}

Result simulate_importance(const Problem& problem, const Approximation& u, const Options& options) {
  detail::Run run{options};
  return detail::simulate(problem, Method::importance, &u, run);
}

}  // namespace zerovar
