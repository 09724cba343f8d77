// The formula solver for a diffusion: the user's u, differentiated symbolically. Ito's formula
// needs u and its slopes to have no jump, so a u that has one where the pilot's paths go is
// refused.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "discount.hpp"
#include "expression/derivative.hpp"
#include "expression/program.hpp"
#include "fit/fit_solver.hpp"

namespace zerovar::detail {
namespace {

class JumpSearch {
 public:
  JumpSearch(const Expression& u, const Diffusion& diffusion, const Visits& visits)
      : width_(diffusion.size() + 1), moments_(visits.moments()), parts_{u} {
    // Along a variable without noise, a kink does no harm.
    for (const Expression& factor : noise_of(u, diffusion)) parts_.push_back(factor);
    for (std::size_t i = visits.size(); i-- > 0;) {
      if (visits.visits[i].kind == Visit::Kind::stay) stays_.push_back(i);
    }
    for (const std::vector<double>& column : tabulate(compile(parts_, width_), moments_, width_)) {
      double& size = sizes_.emplace_back();
      for (const std::size_t i : stays_)
        size += std::abs(column[i]) / static_cast<double>(stays_.size());
    }
  }

  /// A moment at which `function` changes and u or its noise jumps.
  [[nodiscard]] std::optional<std::vector<double>> at_switch(const Expression& function) const {
    const std::vector<double> values =
        tabulate(compile({&function, 1}, width_), moments_, width_).front();
    int tries = 0;
    for (std::size_t i = 1; i < stays_.size() && tries < 16; ++i) {
      if (values[stays_[i]] == values[stays_[i - 1]]) continue;
      ++tries;
      std::vector<double> near = moment(stays_[i]);
      std::vector<double> far = moment(stays_[i - 1]);
      for (int halving = 0; halving < 45; ++halving) {
        std::vector<double> middle = near;
        for (std::size_t k = 0; k < width_; ++k) middle[k] = (near[k] + far[k]) / 2;
        (evaluate(function, middle) == values[stays_[i]] ? near : far) = middle;
      }
      if (jumps_between(near, far)) return near;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::vector<double> moment(std::size_t visit) const {
    const auto values = std::span{moments_}.subspan(visit * width_, width_);
    return {values.begin(), values.end()};
  }

  [[nodiscard]] bool jumps_between(const std::vector<double>& a,
                                   const std::vector<double>& b) const {
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      if (std::abs(evaluate(parts_[i], a) - evaluate(parts_[i], b)) > 1e-6 * sizes_[i]) return true;
    }
    return false;
  }

  std::size_t width_;
  std::vector<double> moments_;
  std::vector<Expression> parts_;
  std::vector<std::size_t> stays_;
  std::vector<double> sizes_;  // Of the parts, on average.
};

/// A root has a kink where its argument touches 0, and there the argument's slope changes sign.
std::vector<Expression> kinks_to_try(const Expression& u) {
  std::vector<Expression> switches = switches_in(u);
  for (const Expression& part : parts_of(u)) {
    if (part.op() != Op::sqrt && part.op() != Op::quick_log) continue;
    for (const std::size_t i : variables_read(part))
      switches.push_back(less(0, Derivatives{}.of(part.operands().front(), i)));
  }
  return switches;
}

class DiffusionFormula final : public FitSolver {
 public:
  DiffusionFormula(const Problem& problem, std::shared_ptr<Pilot> pilot)
      : FitSolver(problem, "formula"), pilot_(std::move(pilot)) {}

  [[nodiscard]] Ladder ladder() const override { return {.first = 1, .usual = 1}; }

 private:
  Refinement improve(std::uint64_t /*resolution*/, Budget& budget) override {
    const Diffusion& diffusion = *data().diffusion;
    const Advice& advice = data().question.advice;
    const auto [u, motion] = quantity_of(advice.formulas.front(), diffusion);
    const Visits visits = run_pilot(*pilot_, {.visits = 8000, .free_steps = 2000}, budget);
    const JumpSearch search{u, diffusion, visits};
    for (const Expression& function : kinks_to_try(u)) {
      if (const auto moment = search.at_switch(function)) {
        throw error_at(
            advice.place,
            fmt::format("the approximation has a kink or a jump {}, which would bias the "
                        "estimate; smooth it",
                        describe_moment(diffusion, *moment)));
      }
    }
    Fit fit{.u = u,
            .drift = add_product(motion.drift, -discount_of(data()), u),
            .origin = Fit::Origin::user,
            .noise = motion.noise,
            .is_lopsided = is_lopsided(data(), visits)};
    if (data().total() == nullptr)
      fit.average = evaluate(lasting_phase(data()).running + *fit.drift, diffusion.start());
    return {std::move(fit), 0, true};
  }

  std::shared_ptr<Pilot> pilot_;
};

}  // namespace

std::unique_ptr<Solver> make_diffusion_formula(const Problem& problem,
                                               const std::shared_ptr<Pilot>& pilot) {
  return std::make_unique<DiffusionFormula>(problem, pilot);
}

}  // namespace zerovar::detail
