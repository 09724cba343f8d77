// Several u as joint controls. The martingale is linear in u, so their best combination is one u,
// whose coefficients come from a regression over pilot paths that the estimate does not reuse.
#include <Eigen/Cholesky>

#include <algorithm>
#include <array>
#include <utility>

#include "approximation/approximation_data.hpp"
#include "expression/substitution.hpp"
#include "fit/fit_solver.hpp"
#include "fit/terms.hpp"
#include "fit/visit_reader.hpp"

namespace zerovar::detail {
namespace {

class Joint final : public FitSolver {
 public:
  Joint(const Problem& problem, std::shared_ptr<Pilot> pilot,
        std::vector<std::unique_ptr<Solver>> parts)
      : FitSolver(problem, joined_names(parts)),
        pilot_(std::move(pilot)),
        parts_(std::move(parts)) {}

  [[nodiscard]] Ladder ladder() const override { return leader().ladder(); }

 private:
  static std::string joined_names(const std::vector<std::unique_ptr<Solver>>& parts) {
    std::string name;
    for (const auto& part : parts) name += (name.empty() ? "" : "+") + part->summary().name;
    return name;
  }

  /// The resolution is this one's. The others keep their usual ones.
  [[nodiscard]] Solver& leader() const { return *parts_.front(); }

  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    if (leader().can_refine()) leader().refine(resolution, budget);
    std::vector<Fit> fits;
    fits.reserve(parts_.size());
    for (const auto& part : parts_) fits.push_back(with_drift(usual_fit(*part, budget), *part));
    const Eigen::VectorXd coefficients = regress(fits, budget);

    Fit sum{.u = 0, .drift = 0, .grids = grids_of(data(), 32)};
    for (Eigen::Index i = 0; i < std::ssize(fits); ++i) {
      sum.u = add_product(sum.u, coefficients[i], fits[i].u);
      sum.drift = add_product(*sum.drift, coefficients[i], fits[i].drift.value());
    }
    if (data().total() == nullptr) sum.average = coefficients[coefficients.size() - 1];
    std::string doubt;
    for (const auto& part : parts_) {
      if (doubt.empty()) doubt = part->approximate(budget).data().doubt;
    }
    return {std::move(sum), leader().summary().resolution, !leader().can_refine(),
            std::move(doubt)};
  }

  [[nodiscard]] Fit with_drift(Fit fit, const Solver& source) const {
    if (fit.drift) return fit;
    const std::set<std::size_t> read = variables_read(fit.u);
    if (read.lower_bound(data().chain->variables.size()) != read.end()) {
      throw SolverFailure{"the u of '" + source.summary().name +
                          "' reads the time, and has no derivative in it"};
    }
    const Generator generator{data()};
    return generator.sum_of(std::array{Summand{{}, generator.term_of(fit.u)}});
  }

  /// The last coefficient is that of the time, which in the long run is the average.
  [[nodiscard]] Eigen::VectorXd regress(const std::vector<Fit>& fits, Budget& budget) const {
    const bool is_long_run = data().total() == nullptr;
    std::vector<Expression> outputs;
    for (const Fit& fit : fits)
      outputs.insert(outputs.end(), {fit.drift.value(), is_long_run ? 0 : fit.u});
    outputs.insert(outputs.end(), {is_long_run ? -1.0 : 0.0, 0, running_of(data()), 0});
    const Program program = compile(outputs, data().chain->variables.size() + 2);
    const double work_per_visit = 100 + work_per_state(program);
    const Visits visits =
        run_pilot(*pilot_, {.visits = 100'000, .work_per_visit = work_per_visit}, budget);
    budget.spend(work_per_visit * static_cast<double>(visits.size()));

    // A row for each path: what each u adds to its sample, then the time, then its reward.
    Eigen::MatrixXd sums =
        Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(visits.paths), std::ssize(outputs) / 2);
    VisitReader reader{program, visits};
    reader.for_each([&](std::size_t index, std::size_t lane) {
      const Visit& visit = visits.visits[index];
      const std::size_t side = visit.kind == Visit::Kind::stay ? 0 : 1;
      for (Eigen::Index i = 0; i < sums.cols(); ++i)
        sums(visit.path, i) += visit.weight * reader.output(2 * i + side)[lane];
      sums(visit.path, sums.cols() - 1) += visit.paid;
    });
    if (!sums.allFinite()) throw SolverFailure{"a u is not finite on its paths"};
    if (!is_long_run) sums.rowwise() -= sums.colwise().mean().eval();
    const Eigen::MatrixXd controls = sums.leftCols(sums.cols() - 1);
    Eigen::MatrixXd normal = controls.transpose() * controls;
    // Two u may be the same, and one may be constant.
    normal.diagonal() *= 1 + 1e-12;
    normal.diagonal().array() += 1e-14 * sums.rightCols(1).squaredNorm();
    return normal.ldlt().solve(-controls.transpose() * sums.col(sums.cols() - 1));
  }

  std::shared_ptr<Pilot> pilot_;
  std::vector<std::unique_ptr<Solver>> parts_;
};

}  // namespace

std::unique_ptr<Solver> make_joint(const Problem& problem, std::shared_ptr<Pilot> pilot,
                                   std::vector<std::unique_ptr<Solver>> parts) {
  return std::make_unique<Joint>(problem, std::move(pilot), std::move(parts));
}

}  // namespace zerovar::detail
