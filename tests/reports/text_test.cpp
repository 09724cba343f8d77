#include <gmock/gmock.h>

#include "examples.hpp"
#include "progress_text.hpp"
#include "terminal_safe.hpp"

namespace zerovar {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

TEST(ResultText, SaysWhatWasFoundAndHow) {
  EXPECT_EQ(to_text(overflow_result()),
            "overflow: P=? [ F q>=40 ]\n"
            "  estimate  1.0341e-24 +/- 0.58%\n"
            "  interval  [1.0281e-24, 1.0401e-24] at 95% confidence\n"
            "  method    importance sampling\n"
            "  solver    truncation, resolution 1,600\n"
            "  choice    the least work\n"
            "  samples   4,096 (512,000 steps, seed 7)\n"
            "  time      0.050 s\n");
}

TEST(ResultText, DoesNotCallASolversBoundAConfidenceInterval) {
  Result result = overflow_result();
  result.method = Method::numerical;
  EXPECT_THAT(to_text(result), AllOf(HasSubstr("bounds the solver's error"),
                                     Not(HasSubstr("confidence")), Not(HasSubstr("samples"))));
}

TEST(ResultText, CallsOnlyANumericalPointExact) {
  Result result = overflow_result();
  result.estimate = kInfinity;
  result.interval = {kInfinity, kInfinity};
  EXPECT_THAT(to_text(result), Not(HasSubstr("exact")));
  result.method = Method::numerical;
  EXPECT_THAT(to_text(result), HasSubstr("  estimate  inf (exact)\n  method "));
}

TEST(ResultText, GivesNoPercentageForALopsidedInterval) {
  for (const Interval interval : {Interval{0.99, 1.5}, Interval{0.5, kInfinity}, Interval{-1, 3}}) {
    EXPECT_THAT(to_text(Result{.estimate = 1, .interval = interval}), Not(HasSubstr("+/-")));
  }
  EXPECT_THAT(to_text(Result{.estimate = 0, .interval = {0, 1e-6}}), HasSubstr("estimate  0\n"));
}

TEST(ResultText, SaysWhatIsMissing) {
  const Result skipped{.question = "q", .status = Status::interrupted, .method = Method::automatic};
  EXPECT_EQ(to_text(skipped), "q\n  estimate  none\n  interval  none\n  status    interrupted\n");
}

TEST(ResultText, ShowsTheVerdictTheStatusAndEachWarningOnce) {
  Result result = overflow_result();
  result.verdict = Verdict::undecided;
  result.status = Status::unreliable;
  result.warnings = {"heavy tail", "small table"};
  result.solver->warnings = {"small table", "slow solve"};
  EXPECT_THAT(to_text(result), AllOf(HasSubstr("  verdict   undecided\n"),
                                     EndsWith("  status    unreliable: do not trust the interval\n"
                                              "  warning   heavy tail\n"
                                              "  warning   small table\n"
                                              "  warning   slow solve\n")));
}

TEST(ResultText, KeepsTheUnderlineOfARefusalAligned) {
  const Result result{
      .question = "F y", .status = Status::refused, .message = "unknown 'y'\nF y\n  ^"};
  EXPECT_EQ(to_text(result), "F y\n  refused   unknown 'y'\n            F y\n              ^\n");
}

TEST(ResultText, HoldsNoControlCharacters) {
  Result result = overflow_result();
  result.name = result.question = result.solver->name = "a\x1b[2J";
  result.warnings = {"a\x1b[2J"};
  EXPECT_THAT(to_text(result), Not(HasSubstr("\x1b")));
}

TEST(ResultText, ReachesBeyondADouble) {
  const Number value = huge_number();
  EXPECT_THAT(to_text(Result{.estimate = value, .interval = {0.99 * value, 1.01 * value}}),
              HasSubstr("1.148e+602 +/- 1.0%\n  interval  [1.136e+602, 1.160e+602] at"));
  EXPECT_THAT(detail::progress_text({.estimate = value, .half_width = value / 100}),
              HasSubstr("1.148e+602 +/- 1.1e+600"));
}

TEST(ResultText, GivesAFormulaNoResolution) {
  Result result = overflow_result();
  result.solver = {.name = "formula"};
  EXPECT_THAT(to_text(result), HasSubstr("  solver    formula\n"));
}

TEST(SolutionText, GivesTheValueAndTheGuarantees) {
  EXPECT_EQ(to_text(queue_solution()), R"(overflow: P=? [ F q>=40 ]
  solver    truncation, resolution 1,600
  value     9.80000e-25 at the start
  residual  0.040
  bounds    [9e-25, 0.040] proved
  time      0.020 s

  method      exact variance  Lyapunov bound  P(path ends)  mean steps
  plain                1e-24               -             -           -
  importance             inf               -          0.75         inf
  importance: paths may not end
)");
}

TEST(StudyText, IsATableAndWhatFollowsFromIt) {
  EXPECT_EQ(to_text(queue_study()), R"(mean: R=? [ S ]
  method   resolution    error  residual  variance  predicted   ratio  to solve  to target
  plain             -        -         -         4          -       -         -        8 s
  control          10      0.5       0.5      0.25      0.313      16    0.25 s        2 s
* control         100     0.13      0.13    0.0156     0.0195     260    0.25 s      0.5 s
  control       1,000  < 1e-10     1e-10   < 1e-20          -  > 4e20    0.25 s     0.75 s
  error: the solver's own; ratio: plain variance over the row's; * fastest row

  solver    truncation
  target    1% at 95% confidence
  reference 2.00000 in [1.99990, 2.00010] proved
            source: a larger table
  slope     2.00 for control with truncation (log variance on log error, 2 points)
  recommend control with truncation, resolution 100: 0.5 s to the target, against 8 s for plain
  time      1.5 s
)");
}

TEST(StudyText, SaysWhatCannotBeTrustedOrDoesNotPay) {
  Study study = queue_study();
  study.reference->is_proved = false;
  study.plain.seconds_to_target = 0.1;
  study.rows[0].result.status = Status::unreliable;
  study.rows[0].result.warnings = study.rows[2].result.warnings = {"heavy tail"};
  study.rows[2].result.solver = {.name = "formula"};
  EXPECT_THAT(to_text(study),
              AllOf(HasSubstr("\n! control truncation "), HasSubstr("\n  control formula "),
                    HasSubstr("] at 95% confidence\n"), HasSubstr("plain is faster"),
                    EndsWith("resolution 10, and 1 more: heavy tail\n")));
}

TEST(StudyText, OfARefusalIsItsReason) {
  const Study study{
      .question = "q", .constants = {{"N", "2"}}, .status = Status::refused, .warnings = {"no"}};
  EXPECT_EQ(to_text(study), "q (N=2)\n  refused   no\n");
}

TEST(ModelText, ListsThePartsAndTheQuestions) {
  EXPECT_EQ(to_text(queue_model()),
            "ctmc model\n"
            "  variables q : int init 0\n"
            "            up : bool init true\n"
            "  commands  3\n"
            "  actions   arrive, serve\n"
            "  labels    -\n"
            "  rewards   (unnamed), cost\n"
            "\n"
            "odd: filter(min, q)\n"
            "  refused   no filters\n");
}

TEST(ModelText, WrapsLongLists) {
  const std::string name(30, 'a');
  EXPECT_THAT(to_text(Model{.labels = {name, name, name}}),
              HasSubstr(name + ", " + name + ",\n            " + name + "\n"));
}

TEST(ProgressText, ShowsWhatIsKnown) {
  EXPECT_EQ(detail::progress_text({.stage = "solving", .seconds = 0.2}), "0 s  solving");
  EXPECT_EQ(detail::progress_text({"simulating", 81'920, 0.123456, 0.00212, 3.1}),
            "3 s  simulating  0.1235 +/- 0.0021  81,920 samples");
  EXPECT_EQ(detail::progress_text({"simulating", 0, 0.123456, kInfinity, 3.1}),
            "3 s  simulating  0.123");
}

TEST(TerminalSafe, KeepsUtf8AndReplacesWhatCouldAct) {
  using detail::terminal_safe_line;
  EXPECT_EQ(terminal_safe_line("größe ≥ 𝜆"), "größe ≥ 𝜆");
  EXPECT_EQ(terminal_safe_line("a\tb\r\nc"), "a b  c");
  EXPECT_EQ(terminal_safe_line("\x1b|\x7f|\xc2\x9b"), "?|?|?");
  // A stray byte, an overlong escape, a surrogate, and a character that is cut short.
  EXPECT_EQ(terminal_safe_line("\x9b|\xc0\x9b|\xed\xa0\x80|\xe2\x89"), "?|??|???|??");
}

}  // namespace
}  // namespace zerovar
