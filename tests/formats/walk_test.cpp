#include <fmt/format.h>

#include "data/data_table.hpp"
#include "reading.hpp"

namespace zerovar::detail {
namespace {

std::string with_service(const std::string& service, const std::string& more = "") {
  return "[model]\ntype = \"queue\"\ninterarrival = { distribution = \"exponential\", rate = 0.25 "
         "}\n"
         "service = { distribution = " +
         service + " }\n" + more;
}

/// Or "" if it is ready.
std::string refusal_of(const std::string& file,
                       const std::multimap<std::string, std::string>& keys) {
  return read_toml(file, {.question = keys}).queries.at(0).refusal;
}

std::string long_run_refusal(const std::string& service, const std::string& running) {
  return refusal_of(with_service(service), {{"measure", "long-run"}, {"running", running}});
}

TEST(Queue, SaysItsLoadAndItsTail) {
  EXPECT_EQ(read_toml(with_service(R"("exponential", rate = "1/2")")).description,
            "load 0.5, Cramer root 0.25");
  EXPECT_EQ(read_toml(with_service(R"("pareto", shape = 3, scale = 2)")).description,
            "load 0.75, heavy tail");
}

TEST(Queue, NamesTheCauseOfABadDistribution) {
  for (const auto& [text, message] : std::vector<BadInput>{
           {R"("exponentail", rate = 1)", "did you mean 'exponential'"},
           {R"("exponential", rate = -1)", "p.toml:4:50: 'rate' must be positive, but is -1"},
           {R"("exponential", rate = inf)", "'rate' must be at most 1e30"},
           {R"("exponential", mean = 1)", "unknown key 'mean'"},
           {R"("gamma", shape = 2)", "the distribution 'gamma' needs 'rate'"},
           {R"("deterministic", value = -1)", "'value' must not be negative"},
           {R"("uniform", min = 2, max = 1)", "'max' must be above 'min'"},
           {R"("normal", mean = 1, sd = 1e-12)", "too narrow"},
           {R"("lognormal", mu = 900, sigma = 1)", "not within 1e-30 to 1e30"},
           {R"("discrete", values = [1, 2], weights = [1])", "there are 1 weights, but 2 values"},
           {R"("discrete", values = [1], weights = [0])", "all weights are 0"},
           {R"("hyperexponential", rates = [], weights = [])", "'rates' is empty"},
           {R"("empirical", file = "absent.csv", column = 1)", "absent.csv"}}) {
    EXPECT_THAT(error_from([&, &service = text] { read_toml(with_service(service)); }),
                HasSubstr(message));
  }
}

TEST(Queue, NamesTheCauseOfABadStart) {
  const auto error = [](const std::string& service, const std::string& start) {
    return error_from([&] { read_toml(with_service(service, "start = " + start)); });
  };
  EXPECT_THAT(error(R"("exponential", rate = 1)", "-1"), HasSubstr("'w' must start between 0"));
  EXPECT_THAT(error(R"("exponential", rate = 1)", "{ x = 1 }"), HasSubstr("unknown key 'x'"));
  EXPECT_THAT(error(R"("lognormal", mu = 0, sigma = 1)", R"("stationary")"),
              HasSubstr("heavy tail"));
}

TEST(Queue, HasNoLongRunAtALoadOfOne) {
  EXPECT_THAT(long_run_refusal(R"("deterministic", value = 4)", "w"),
              HasSubstr("is 1, and not below 1"));
  EXPECT_THAT(long_run_refusal(R"("pareto", shape = 0.9, scale = 1)", "w > 1"),
              HasSubstr("is inf"));
  EXPECT_EQ(refusal_of(with_service(R"("deterministic", value = 5)"),
                       {{"horizon", "9"}, {"terminal", "w"}}),
            "");
}

TEST(Queue, TellsAnInfiniteExpectationFromAFiniteOneBesideIt) {
  struct Pair {
    const char* service;
    const char* finite;
    const char* infinite;
  };
  for (const auto& [service, finite, infinite] :
       {Pair{R"("pareto", shape = 2, scale = 1)", "w^0.9", "w"},
        Pair{R"("pareto", shape = 3.5, scale = 1)", "w^2", "w^2.5"},
        Pair{R"("exponential", rate = 1)", "exp(0.74*w)", "exp(0.75*w)"},
        Pair{R"("exponential", rate = 1)", "w^30", "exp(1e-9*w^2)"},
        Pair{R"("lognormal", mu = 0, sigma = 1)", "w^6", "exp(0.001*w)"},
        Pair{R"("weibull", shape = 0.8, scale = 1)", "exp(w^0.5)", "exp(0.001*w)"}}) {
    EXPECT_EQ(long_run_refusal(service, finite), "") << finite;
    EXPECT_THAT(long_run_refusal(service, infinite), HasSubstr("the expectation is infinite"))
        << infinite;
  }
  const std::string overloaded = with_service(R"("deterministic", value = 5)", "start = 1");
  EXPECT_THAT(refusal_of(overloaded, {{"until", "w <= 0"}, {"running", "1"}}),
              HasSubstr("does not drift down"));
  EXPECT_EQ(refusal_of(overloaded, {{"until", "w <= 0"}, {"exit", "1"}}), "");
  const std::string light = with_service(R"("exponential", rate = 1)", "start = 1");
  EXPECT_EQ(refusal_of(light, {{"horizon", "1"}, {"terminal", "exp(0.95*w)"}}), "");
  EXPECT_NE(refusal_of(light, {{"horizon", "1"}, {"terminal", "exp(1.05*w)"}}), "");
  // The least E exp(theta X) is 0.64 here, and 1 for a heavy tail.
  const auto growing = [](const std::string& file, const char* factor) {
    return refusal_of(file, {{"until", "w <= 0"}, {"exit", "1"}, {"discount_factor", factor}});
  };
  EXPECT_EQ(growing(light, "1.55"), "");
  EXPECT_THAT(growing(light, "1.57"), HasSubstr("infinite"));
  EXPECT_THAT(growing(with_service(R"("pareto", shape = 4, scale = 1)", "start = 1"), "1.001"),
              HasSubstr("infinite"));
  // One step has a finite mean where the long run has none.
  EXPECT_EQ(refusal_of(with_service(R"("pareto", shape = 2, scale = 1)"),
                       {{"horizon", "9"}, {"terminal", "w"}}),
            "");
}

TEST(Queue, RefusesKeysThatCannotBeMeant) {
  const std::string file = with_service(R"("exponential", rate = 1)");
  EXPECT_THAT(refusal_of(file, {{"running", "w"}}), HasSubstr("nothing ends a path"));
  EXPECT_THAT(refusal_of(file, {{"measure", "long-run"}, {"running", "w'"}}),
              HasSubstr("cannot read w'"));
  EXPECT_THAT(refusal_of(file, {{"measure", "long-run"}, {"running", "t"}}),
              HasSubstr("cannot read the time"));
  EXPECT_THAT(refusal_of(file, {{"quantile", "99"}}), HasSubstr("between 0 and 1"));
  EXPECT_THAT(refusal_of(file, {{"measure", "passage-time"}, {"until", "w > 1"}}),
              HasSubstr("is for chains"));
}

std::vector<double> column_in(const std::string& text, const std::string& column) {
  const DataTable table{std::make_shared<const Source>(Source{"d.csv", text})};
  return table.numbers(table.find(flag_value("column", "column", column)));
}

TEST(DataTable, ReadsAColumnHoweverItIsWritten) {
  for (const char* text :
       {"id,wait time\n1,0.5\n2,1.25\n", "Log of May\n\nid;\"wait time\"\n1;0,5\n2;1,25\n",
        "wait time\n0,5\n1,25", "Wait Time\n0.5\n1.25\n",
        "# note\nwait time\tother\n0.5\t1\n1.25\t2\n\t3\n"}) {
    EXPECT_THAT(column_in(text, "wait time"), ElementsAre(0.5, 1.25)) << text;
  }
  EXPECT_THAT(column_in("1,0.5\n2,1.25\n", "2"), ElementsAre(0.5, 1.25));
}

TEST(DataTable, LosesNoRowInSilence) {
  for (const auto& [text, message] : std::vector<BadInput>{
           {"a,b\n1,2\n,3\n4,5\n", "d.csv:3:1: a value is missing"},
           {"a,b\n1,2\nNA,3\n", "d.csv:3:1: expected a finite number"},
           {"a,b\n1,2\n#DIV/0!,3\n", "d.csv:3:1: expected a finite number"},
           {"a,b\n1,2\n1,2,3\n", "this row has 3 cells"},
           {"a;b\n1,250;2\n1.5;3\n", "has a comma, but the one at d.csv:3:1 has a point"},
           {"a;b\n1,250;2\n2,500;3\n", "may set off decimals or thousands"},
           {"a;b\n1.250;2\n900;3\n", "may set off decimals or thousands"},
           {"a,a\n1,2\n", "several columns"},
           {"b,c\n1,2\n", "unknown column 'a'"},
           {"1,2\n3,4\n", "no row of names"},
           {"a,b\n", "holds no data"}}) {
    EXPECT_THAT(error_from([&, &csv = text] { column_in(csv, "a"); }), HasSubstr(message)) << text;
  }
}

}  // namespace
}  // namespace zerovar::detail
