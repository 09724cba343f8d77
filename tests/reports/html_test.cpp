#include <gmock/gmock.h>

#include "examples.hpp"
#include "plots/axis.hpp"

namespace zerovar {
namespace {

using detail::Axis;
using detail::Scale;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::vector<std::string> tick_labels(const std::vector<Number>& values, Scale scale) {
  const Axis axis{values, scale};
  std::vector<std::string> labels;
  for (const Axis::Tick& tick : axis.ticks()) labels.push_back(tick.label);
  return labels;
}

TEST(Axis, HasRoundTicks) {
  EXPECT_THAT(tick_labels({0, 2}, Scale::linear), ElementsAre("0", "1", "2"));
  EXPECT_THAT(tick_labels({-0.1, 0.1}, Scale::linear),
              ElementsAre("-0.1", "-0.05", "0", "0.05", "0.1"));
  EXPECT_THAT(tick_labels({1e-20, 1}, Scale::log),
              ElementsAre("1e-20", "1e-15", "1e-10", "1e-5", "1"));
  EXPECT_THAT(tick_labels({30}, Scale::log), ElementsAre("10", "20", "50"));
}

TEST(Axis, ReachesBeyondADouble) {
  EXPECT_THAT(tick_labels({1 / huge_number(), huge_number()}, Scale::log),
              ElementsAre("1e-600", "1e-400", "1e-200", "1", "1e200", "1e400", "1e600"));
  EXPECT_THAT(tick_labels({0, 2 * huge_number()}, Scale::linear),
              ElementsAre("0", "5e601", "1e602", "1.5e602", "2e602"));
}

TEST(Axis, SetsZeroAndInfinityApart) {
  const std::vector<Number> values{0, 1, 1000, kInfinity};
  EXPECT_THAT(tick_labels(values, Scale::log), ElementsAre("0", "1", "10", "100", "1000", "inf"));
  const Axis axis{values, Scale::log};
  ASSERT_EQ(axis.breaks().size(), 2);
  EXPECT_LT(axis.place(0), axis.breaks()[0]);
  EXPECT_GT(axis.place(1), axis.breaks()[0]);
  EXPECT_GT(axis.place(kInfinity), axis.breaks()[1]);
}

TEST(StudyHtml, HasEveryPlotAndShowsBoundsAsBounds) {
  const std::string html = to_html(std::vector{queue_study()});
  for (const char* part :
       {"<title>Variance against solver error", "<title>Time to the target",
        "<title>Intervals against", "<title>Widths", "<title>The approximation",
        "<title>The residual", "control, slope 2.00", ">best: control<", ">predicted<",
        ">upper bound<", "<td>&lt; 1e-20</td>", "<td>&gt; 4e20</td>"}) {
    EXPECT_THAT(html, HasSubstr(part));
  }
}

TEST(StudyHtml, PlotsAgainstASweptConstant) {
  std::vector studies{queue_study(), queue_study()};
  studies[0].constants = {{"N", "2"}};
  studies[1].constants = {{"N", "4"}};
  EXPECT_THAT(to_html(studies), HasSubstr("<title>Variance against N</title>"));
}

TEST(ResultHtml, ShowsTheSolverBesideTheEstimate) {
  const std::vector results{overflow_result()};
  EXPECT_THAT(to_html(results), AllOf(HasSubstr("solver alone 9.8"), Not(HasSubstr("residual"))));
  EXPECT_THAT(to_html(results, std::vector{queue_solution()}), HasSubstr("<title>The residual"));
}

TEST(Html, SaysWhenThereIsNothingToPlot) {
  const auto is_empty = AllOf(HasSubstr("Nothing to plot"), Not(HasSubstr("<svg")));
  EXPECT_THAT(to_html(std::vector{Result{}}), is_empty);
  EXPECT_THAT(to_html(std::vector{Solution{.solver = {.name = "formula"}}}), is_empty);
  EXPECT_THAT(to_html(std::vector{Study{.rows = {StudyRow{}}}}), is_empty);
}

TEST(Html, PlacesAnyNumber) {
  const Number vast{1, 10'000'000'000};
  for (const Number value : std::vector<Number>{0, -1, 5e-324, kInfinity, vast, 1 / vast, -vast}) {
    Study study = queue_study();
    StudyRow& row = study.rows[0];
    row.solver_error = row.variance = {value.abs()};
    row.result.estimate = row.result.solver->value = study.reference->value = value;
    row.result.interval = study.reference->interval = {value, value};
    study.solution->states = {{{0, 0}, value, value}};
    EXPECT_THAT(to_html(std::vector{study}) + to_html({&row.result, 1}),
                Not(testing::ContainsRegex("nan|[\"MLHV]-?inf")));
  }
}

}  // namespace
}  // namespace zerovar
