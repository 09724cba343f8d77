#include <gmock/gmock.h>

#include "examples.hpp"

namespace zerovar {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

/// What follows the header.
std::string csv_line_of(const Result& result) {
  const std::string csv = to_csv({&result, 1});
  return csv.substr(csv.find('\n') + 1);
}

TEST(ResultCsv, HasALineForEachQuestion) {
  EXPECT_EQ(to_csv(std::vector{overflow_result()}),
            "name,question,estimate,log10_estimate,std_error,interval_low,interval_high,confidence,"
            "verdict,status,message,method,solver,resolution,solver_value,residual,solve_seconds,"
            "choice,samples,steps,step_size,step_bias,variance,seconds,seed,warnings\n"
            "overflow,P=? [ F q>=40 ],1.03412e-24,,3.04e-27,1.02816e-24,1.04008e-24,0.95,"
            ",converged,,importance,truncation,1600,9.8e-25,0.04,0.02,"
            "the least work,4096,512000,,,3.8e-50,0.05,7,\n");
}

TEST(ResultCsv, KeepsTextAsText) {
  const std::vector<std::pair<std::string, std::string>> table{
      {"a,b", R"("a,b")"},   {R"(R{"x"})", R"("R{""x""}")"},
      {"a\nb", "\"a\nb\""},  {"=1+1", "'=1+1"},
      {"+1", "'+1"},         {"-x", "'-x"},
      {"@a", "'@a"},         {"\ta", "' a"},
      {"\ra", "' a"},        {" =1", "' =1"},
      {"a;=1", R"("a;=1")"}, {"\x1b", "?"}};
  for (const auto& [name, cell] : table) {
    EXPECT_THAT(csv_line_of({.name = name}), StartsWith(cell + ','));
  }
}

TEST(ResultCsv, LeavesNumbersAsNumbers) {
  EXPECT_THAT(csv_line_of({.estimate = -0.5}), StartsWith(",,-0.5,,,-inf,inf,"));
  EXPECT_THAT(csv_line_of({.estimate = -huge_number()}),
              AllOf(StartsWith(",,-1.148130695274254"), HasSubstr("e+602,602.0599")));
}

TEST(SolutionCsv, ListsTheStates) {
  std::vector solutions{queue_solution()};
  EXPECT_EQ(to_csv(solutions), "q,up,u,residual\n0,1,9.8e-25,0\n1,1,0.5,-0.25\n");

  solutions.push_back({.question = "F u", .variables = {"u"}, .states = {{{7}, 1, 0}}});
  EXPECT_THAT(to_csv(solutions),
              AllOf(StartsWith("question,q,up,u (variable),u,residual\noverflow,0,1,,9.8e-25,0\n"),
                    EndsWith("\nF u,,,7,1,0\n")));
}

TEST(StudyCsv, PutsPlainBesideEachRow) {
  EXPECT_THAT(
      to_csv(std::vector{queue_study()}),
      StartsWith("name,question,label,solver,resolution,method,solver_value,solver_error,"
                 "solver_error_is_bound,relative_error,residual,variance,variance_is_bound,"
                 "predicted_variance,variance_ratio,variance_ratio_is_bound,solve_seconds,"
                 "seconds_to_target,estimate,interval_low,interval_high,samples,status,recommended,"
                 "warnings,plain_variance,plain_variance_is_bound,plain_seconds_to_target\n"
                 "mean,R=? [ S ],,truncation,10,control,1.5,0.5,false,0.25,0.5,0.25,false,0.3125,"
                 "16,false,0.25,2,2.005,1.995,2.015,10000,converged,false,,4,false,8\n"));
}

}  // namespace
}  // namespace zerovar
