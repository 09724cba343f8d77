#include <algorithm>
#include <array>
#include <cmath>

#include "diffusion/diffusion_kind.hpp"
#include "discount.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

namespace {

std::vector<double> typical_moments(const Problem& problem, std::size_t count) {
  std::vector<double> moments = problem.data().diffusion->start();
  const std::size_t width = moments.size();
  Run run{{.threads = 1}};
  const auto visits =
      kind_of(problem.data()).pilot(problem, run)->visit({.visits = count, .free_steps = 2000});
  const std::size_t stride = visits ? visits->size() / count + 1 : 1;
  for (std::size_t i = 0; visits && i < visits->size() && moments.size() < count * width;
       i += stride) {
    if (visits->visits[i].kind != Visit::Kind::stay) continue;
    moments.insert(moments.end(), visits->state(i).begin(), visits->state(i).end());
    moments.push_back(visits->visits[i].time);
  }
  return moments;
}

}  // namespace

std::vector<Residual> DiffusionKind::residuals(const ApproximationData& u, std::size_t most) const {
  constexpr std::size_t kMostStates = 10'000;
  if (most == 0) return {};
  const ProblemData& problem = u.problem.data();
  const Fit& fit = u.fit.value();
  const std::size_t width = problem.diffusion->size() + 1;
  std::vector<double> moments = typical_moments(u.problem, std::min(most, kMostStates));
  for (std::size_t i = width - 1; i < moments.size(); i += width) moments[i] = 0;

  const Expression running = lasting_phase(problem).running;
  const Expression residual = running + fit.drift.value() - fit.average;
  // u over the time in which it changes stands for the size of the terms that cancel.
  const Expression rate = absolute(discount_of(problem)) + 1 / lasting_phase(problem).length;
  const Expression size =
      absolute(running) + std::abs(fit.average) + absolute(residual) + rate * absolute(fit.u) +
      (problem.total() != nullptr ? dot(fit.noise, fit.noise) / (absolute(fit.u) + 1e-300) : 0);
  const Columns columns =
      tabulate(compile(std::array{fit.u, residual, size}, width), moments, width);

  std::vector<Residual> residuals;
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    if (!std::isfinite(columns[0][i] + columns[1][i])) continue;
    const double relative = columns[2][i] > 0 ? std::abs(columns[1][i]) / columns[2][i] : 0;
    residuals.push_back({as_written(*problem.diffusion, std::span{moments}.subspan(i * width)),
                         columns[0][i], relative < 1e-12 ? 0 : columns[1][i],
                         relative < 1e-12 ? 0 : relative});
  }
  return residuals;
}

ValuesOfU DiffusionKind::values(const ApproximationData& u, std::span<const double> states) const {
  const ProblemData& problem = u.problem.data();
  const Diffusion& diffusion = *problem.diffusion;
  std::vector<double> moments;
  for (std::size_t first = 0; first < states.size(); first += diffusion.size()) {
    std::ranges::copy(as_stepped(diffusion, states.subspan(first)), std::back_inserter(moments));
    moments.push_back(0);
  }
  const Phase phase = lasting_phase(problem);
  const Expression value = select(phase.until, phase.exit, u.fit.value().u);
  const std::size_t width = diffusion.size() + 1;
  const Columns columns = tabulate(compile({&value, 1}, width), moments, width);
  return {columns[0].begin(), columns[0].end()};
}

}  // namespace zerovar::detail
