// A table, with another solver's u outside it. The resolution is the table's.
#include <utility>

#include "approximation/approximation_data.hpp"
#include "solver.hpp"

namespace zerovar::detail {
namespace {

class Extension final : public Solver {
 public:
  Extension(std::unique_ptr<Solver> table, std::unique_ptr<Solver> outer)
      : table_(std::move(table)), outer_(std::move(outer)) {}

  void refine(std::uint64_t resolution, Budget& budget) override {
    usual_fit(*outer_, budget);
    table_->refine(resolution, budget);
  }

  [[nodiscard]] bool is_complete() const override { return table_->is_complete(); }
  [[nodiscard]] bool can_refine() const override { return table_->can_refine(); }
  [[nodiscard]] bool is_exact() const override { return table_->is_exact(); }
  [[nodiscard]] bool has_solution() const override { return outer_->has_solution(); }
  [[nodiscard]] Interval bounds() const override { return table_->bounds(); }
  [[nodiscard]] SolverSummary summary() const override {
    return joined(table_->summary(), *outer_);
  }

  [[nodiscard]] Approximation approximate(Budget& budget) const override {
    return extend(*table_, *outer_, budget);
  }

  static SolverSummary joined(SolverSummary summary, const Solver& outer) {
    summary.name += "+" + outer.summary().name;
    summary.seconds += outer.summary().seconds;
    return summary;
  }

 private:
  std::unique_ptr<Solver> table_;
  std::unique_ptr<Solver> outer_;
};

}  // namespace

Approximation extend(const Solver& table, const Solver& outer, Budget& budget) {
  ApproximationData u = table.approximate_within(outer.fit(), budget).data();
  u.summary = Extension::joined(u.summary, outer);
  if (u.fit) u.doubt = outer.approximate(budget).data().doubt;
  return Approximation{std::move(u)};
}

std::unique_ptr<Solver> make_extension(std::unique_ptr<Solver> table,
                                       std::unique_ptr<Solver> outer) {
  return std::make_unique<Extension>(std::move(table), std::move(outer));
}

}  // namespace zerovar::detail
