#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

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
    "samples": 4096, "steps": 512000, "variance": 3.8e-50, "seconds": 0.05, "seed": 7,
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

TEST(ModelJson, HasEveryField) {
  const Json json = Json::parse(to_json(queue_model()));
  EXPECT_EQ(json.at("model"), Json::parse(R"({
    "type": "ctmc",
    "variables": [{"name": "q", "range": "int", "start": "0"},
                  {"name": "up", "range": "bool", "start": "true"}],
    "commands": 3, "actions": ["arrive", "serve"], "labels": [], "rewards": ["", "cost"]})"));
  EXPECT_EQ(json.at("questions"), Json::parse(R"json([
    {"name": "odd", "question": "filter(min, q)", "status": "refused", "message": "no filters"}
  ])json"));
}

}  // namespace
}  // namespace zerovar
