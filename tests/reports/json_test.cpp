#include <nlohmann/json.hpp>

#include <gmock/gmock.h>

#include "examples.hpp"

namespace zerovar {
namespace {

using Json = nlohmann::json;

Json json_of(const Result& result) {
  return Json::parse(to_json({&result, 1})).at("results").at(0);
}

TEST(ResultJson, HasEveryField) {
  EXPECT_EQ(json_of(overflow_result()), Json::parse(R"({
    "name": "overflow", "question": "P=? [ F q>=40 ]",
    "estimate": 1.03412e-24, "std_error": 3.04e-27, "interval": [1.02816e-24, 1.04008e-24],
    "confidence": 0.95, "status": "converged", "method": "importance",
    "solver": {"name": "truncation", "resolution": 1600, "value": 9.8e-25, "residual": 0.04,
               "seconds": 0.02},
    "choice": "the least work",
    "samples": 4096, "steps": 512000, "step_size": null, "step_bias": null,
    "variance": 3.8e-50, "seconds": 0.05, "seed": 7,
    "warnings": []})"));
}

TEST(ResultJson, NamesItsFormatAndVersion) {
  EXPECT_EQ(Json::parse(to_json(std::span<const Result>{})),
            (Json{{"format", 1}, {"version", version()}, {"results", Json::array()}}));
}

TEST(ResultJson, KeepsEveryDigit) {
  EXPECT_EQ(json_of({.estimate = 0.1 + 0.2}).at("estimate"), 0.1 + 0.2);
}

TEST(ResultJson, WritesTheUnknownAsNullAndInfinitiesAsStrings) {
  const Json json = json_of({});
  for (const char* field : {"name", "estimate", "std_error", "variance", "solver"}) {
    EXPECT_EQ(json.at(field), nullptr) << field;
  }
  EXPECT_EQ(json.at("interval"), Json::array({"-inf", "inf"}));
  EXPECT_EQ(json_of({.method = Method::automatic}).at("method"), nullptr);
}

TEST(ResultJson, HasNoSolverUnderPlain) {
  Result result = overflow_result();
  result.method = Method::plain;
  EXPECT_EQ(json_of(result).at("solver"), nullptr);
}

TEST(ResultJson, SpellsVerdicts) {
  EXPECT_EQ(json_of({.verdict = Verdict::holds}).at("verdict"), "true");
  EXPECT_EQ(json_of({.verdict = Verdict::fails}).at("verdict"), "false");
  EXPECT_EQ(json_of({.verdict = Verdict::undecided}).at("verdict"), "undecided");
}

TEST(ResultJson, GivesARefusalAMessageAndNoAnswer) {
  const Json json = json_of({.status = Status::refused, .message = "no filters"});
  EXPECT_EQ(json.at("status"), "refused");
  EXPECT_EQ(json.at("message"), "no filters");
  for (const char* field : {"estimate", "interval", "method"}) {
    EXPECT_EQ(json.at(field), nullptr) << field;
  }
}

TEST(ResultJson, SurvivesAnyBytesInAName) {
  const Result result{.name = "\xff|\x1b|\xc2\x9b|é"};
  EXPECT_THAT(to_json({&result, 1}), testing::HasSubstr(R"("\ufffd|\u001b|\u009b|\u00e9")"));
}

TEST(ResultJson, WritesWhatADoubleCannotHoldAsAStringAndALogarithm) {
  const Json json = json_of({.estimate = huge_number(), .variance = 1 / huge_number()});
  EXPECT_THAT(json.at("estimate").get<std::string>(), testing::EndsWith("e+602"));
  EXPECT_THAT(json.at("variance").get<std::string>(), testing::EndsWith("e-603"));
  EXPECT_NEAR(json.at("log10_estimate"), 2000 * std::log10(2), 1e-12);
}

TEST(SolutionJson, HasEveryField) {
  const std::vector solutions{queue_solution(),
                              Solution{.status = Status::refused, .warnings = {"no filters"}}};
  const Json results = Json::parse(to_json(solutions)).at("results");
  EXPECT_EQ(results.at(0), Json::parse(R"({
    "name": "overflow", "question": "P=? [ F q>=40 ]", "status": "solved",
    "solver": {"name": "truncation", "resolution": 1600, "value": 9.8e-25, "residual": 0.04,
               "seconds": 0.02},
    "value": 9.8e-25, "residual": 0.04, "bounds": [9.8e-25, 0.04],
    "guarantees": [
      {"method": "plain", "variance": 1e-24, "variance_bound": null, "completion": null,
       "mean_steps": null, "note": null},
      {"method": "importance", "variance": "inf", "variance_bound": null, "completion": 0.75,
       "mean_steps": "inf", "note": "paths may not end"}],
    "warnings": []})"));
  EXPECT_EQ(results.at(1).at("status"), "refused");
  EXPECT_EQ(results.at(1).at("message"), "no filters");
}

TEST(StudyJson, ListsTheRowsOfAllStudies) {
  std::vector studies{queue_study(), queue_study()};
  studies[1].constants = {{"N", "4"}};
  const Json rows = Json::parse(to_json(studies)).at("rows");
  ASSERT_EQ(rows.size(), 6);
  EXPECT_EQ(rows[3], Json::parse(R"({
    "name": "mean", "question": "R=? [ S ]", "label": "N=4", "constants": {"N": 4}, "solver": "truncation",
    "resolution": 10, "method": "control", "solver_value": 1.5, "solver_error": 0.5,
    "solver_error_is_bound": false, "relative_error": 0.25, "residual": 0.5, "variance": 0.25,
    "variance_is_bound": false, "predicted_variance": 0.3125, "variance_ratio": 16,
    "variance_ratio_is_bound": false, "solve_seconds": 0.25, "seconds_to_target": 2,
    "estimate": 2.005, "interval": [1.995, 2.015], "samples": 10000, "status": "converged",
    "recommended": false, "warnings": []})"));
  EXPECT_EQ(rows[4].at("recommended"), true);
  EXPECT_EQ(rows[5].at("variance_is_bound"), true);
  EXPECT_EQ(rows[5].at("predicted_variance"), nullptr);
}

TEST(StudyJson, SumsUpEachStudy) {
  Json json = Json::parse(to_json(std::vector{queue_study()})).at("studies").at(0);
  EXPECT_EQ(json.at("plain").at("solver"), nullptr);
  EXPECT_EQ(json.at("plain").at("variance"), 4);
  json.erase("plain");
  EXPECT_EQ(json, Json::parse(R"({
    "name": "mean", "question": "R=? [ S ]", "label": null, "target": "1% at 95% confidence",
    "reference": {"value": 2, "interval": [1.9999, 2.0001], "proved": true,
                  "source": "a larger table"},
    "slopes": [{"solver": "truncation", "method": "control", "slope": 2, "std_error": null,
                "points": 2}],
    "recommendation": {"solver": "truncation", "resolution": 100, "method": "control",
                       "seconds_to_target": 0.5, "plain_is_faster": false},
    "status": "converged", "warnings": [], "seconds": 1.5})"));
}

TEST(ModelJson, HasEveryField) {
  const Json json = Json::parse(to_json(queue_model()));
  EXPECT_EQ(json.at("model"), Json::parse(R"({
    "type": "ctmc",
    "variables": [{"name": "q", "range": "int", "start": "0"},
                  {"name": "up", "range": "bool", "start": "true"}],
    "commands": 3, "actions": ["arrive", "serve"], "labels": [], "rewards": ["", "cost"],
    "noises": [], "description": ""})"));
  EXPECT_EQ(json.at("questions"), Json::parse(R"json([
    {"name": "odd", "question": "filter(min, q)", "status": "refused", "message": "no filters"}
  ])json"));
}

}  // namespace
}  // namespace zerovar
