// The plots of the HTML reports.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/coupling/study.hpp>

namespace zerovar::detail {

struct Figure {
  std::string title{};
  std::string svg{};  ///< A document that can stand alone, or "" if there is nothing to plot.
  std::string caption{};
};

/// The interval, with the solver's own value beside it.
Figure answer_figure(const Result& result);
/// u, and its residual.
std::vector<Figure> solution_figures(const Solution& solution);

/// Variance against solver error.
Figure variance_figure(const Study& study);
/// Time to the target against resolution.
Figure time_figure(const Study& study);
/// For each solver and method, its intervals against the reference.
std::vector<Figure> interval_figures(const Study& study);
/// The estimates of one question against a constant, with a line for each value of the others.
std::vector<Figure> sweep_figures(std::span<const Result* const> results);
/// Variance and time against a constant, for each value of the others.
std::vector<Figure> sweep_figures(std::span<const Study* const> studies);

}  // namespace zerovar::detail
