#include "approximation/advice.hpp"

namespace zerovar::detail {

Expression region_number(const Advice& advice) {
  Expression number = advice.regions.empty() ? 0 : kNoRegion;
  for (std::size_t i = advice.regions.size(); i-- > 0;) {
    // Regions that share one formula are one region.
    const double own = advice.formulas.size() > 1 ? static_cast<double>(i) : 0;
    number = select(advice.regions[i], own, number);
  }
  return number;
}

Expression formula_in(const Advice& advice, const Expression& region) {
  Expression formula = advice.formulas.back();
  for (std::size_t i = advice.formulas.size() - 1; i-- > 0;) {
    formula = select(equal(region, static_cast<double>(i)), advice.formulas[i], formula);
  }
  return formula;
}

}  // namespace zerovar::detail
