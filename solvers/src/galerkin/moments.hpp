#pragma once

#include <Eigen/Core>

#include <vector>

#include "approximation/pilot.hpp"
#include "budget.hpp"
#include "expression/expression.hpp"

namespace zerovar::detail {

/// What the expressions that are summed over a pilot may read, beside the state and the time.
struct VisitFacts {
  explicit VisitFacts(const Visits& visits)
      : is_stay(Expression::variable(visits.variables + 2)),
        weight(Expression::variable(visits.variables + 3)),
        paid(Expression::variable(visits.variables + 4)),
        is_odd(Expression::variable(visits.variables + 5)) {}

  Expression is_stay;
  Expression weight;  // 0 unless the visit is a stay or an end.
  Expression paid;
  Expression is_odd;  // The path's number.
};

/// The sums of left_i * right_j over about `most` of the visits, evenly spread.
Eigen::MatrixXd sum_products(const Visits& visits, const std::vector<Expression>& left,
                             const std::vector<Expression>& right, Budget& budget,
                             std::size_t most = ~std::size_t{0});

}  // namespace zerovar::detail
