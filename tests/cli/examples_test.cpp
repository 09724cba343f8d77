// Runs every command that the example studies give in their comments.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "program.hpp"

namespace zerovar::cli {
namespace {

/// With the files' full paths.
std::vector<Arguments> commands_in(const std::filesystem::path& file) {
  std::vector<Arguments> commands;
  std::ifstream lines{file};
  for (std::string line; std::getline(lines, line);) {
    const std::size_t start = line.find("   zerovar ");
    if (start == std::string::npos) continue;
    std::istringstream words{line.substr(start)};
    Arguments command;
    for (std::string word; words >> std::quoted(word);) command.push_back(word);
    command.erase(command.begin());
    command.at(1) = file.parent_path() / command.at(1);
    command.emplace_back("--json");
    commands.push_back(command);
  }
  return commands;
}

/// Returns whether the row has both variances.
bool expect_as_predicted(const nlohmann::json& row) {
  if (row["status"] != "converged" || row["predicted_variance"].is_null()) return false;
  const double measured = row["variance"];
  const double predicted = row["predicted_variance"];
  if (row["variance_is_bound"] == true) {
    EXPECT_LE(predicted, measured) << row;
  } else {
    EXPECT_NEAR(measured / predicted, 1, 0.2) << row;
  }
  return true;
}

/// The variance of a fit has no prediction, so it has to fall with the resolution.
void expect_gain_from_resolution(const nlohmann::json& rows) {
  EXPECT_EQ(rows.back()["status"], "converged");
  EXPECT_LT(rows.back()["variance"].get<double>(), rows.front()["variance"].get<double>() / 3);
}

void expect_study_as_predicted(const nlohmann::json& document) {
  const std::string solver = document["rows"].back()["solver"];
  if (solver != "truncation" && solver != "perron" && solver != "formula" &&
      !solver.starts_with("truncation+")) {
    expect_gain_from_resolution(document["rows"]);
    return;
  }
  int compared = 0;
  for (const auto& row : document["rows"]) compared += expect_as_predicted(row) ? 1 : 0;
  for (const auto& study : document["studies"]) expect_as_predicted(study["plain"]);
  EXPECT_GE(2 * compared, document["rows"].size());
  EXPECT_GT(compared, 0);
}

/// The studies that compare methods, with the variance that theory gives each row, or 0.
std::vector<double> variances_in_theory(const std::filesystem::path& file, std::size_t rows) {
  const std::string name = file.stem();
  if (name == "heavy-traffic")
    return {1976, 15.625, 42.524, 35901, 24.691, 185.67, 0, 44.321, 771.93};
  if (name == "maximum-md1") return {23.25, 0.05477, 0.05464, 110.1, 0.1163, 0.02436};
  if (name == "maximum-dm1") return {25.82, 1, 0.9627, 110.8, 1.772, 0.5977};
  if (name == "maximum-mm1" && rows == 6) return {99, 1, 0.99, 457.2, 1.4, 0.4232};
  if (name == "maximum-mm1") return {99, 1, 0.4232, 0.1899, 1110, 1, 0, 0, 9999, 1, 0.2238, 0.0199};
  std::vector<double> variances;
  if (name != "overlapping") return variances;
  for (const double nu : {1, 3, 6, 10, 15}) {
    const double tail = std::pow(0.8, nu);
    variances.push_back(tail * (1 - tail));
    variances.push_back(variances.back() * (1.8 - 0.4 * nu * tail / (1 - tail)));
  }
  return variances;
}

void expect_study(const std::filesystem::path& file, const nlohmann::json& document) {
  const std::vector<double> expected = variances_in_theory(file, document["rows"].size());
  if (expected.empty()) return expect_study_as_predicted(document);
  ASSERT_EQ(document["rows"].size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double measured = document["rows"][i]["variance"];
    EXPECT_TRUE(expected[i] == 0 || std::abs(std::log(measured / expected[i])) < 0.35)
        << document["rows"][i];
  }
}

TEST(SlowExamples, RunAndShowTheVariancesThatWerePredicted) {
  std::ostringstream index;
  index << std::ifstream{example("README.md")}.rdbuf();
  int commands = 0;
  for (const auto& entry : std::filesystem::directory_iterator{example("studies")}) {
    for (const Arguments& command : commands_in(entry.path())) {
      SCOPED_TRACE(command.at(0) + ' ' + command.at(1));
      ++commands;
      EXPECT_THAT(index.str(), testing::HasSubstr(entry.path().filename()));
      const Outcome outcome = zerovar(command);
      ASSERT_EQ(outcome.status, 0) << outcome.err;
      if (command[0] == "study") expect_study(entry.path(), nlohmann::json::parse(outcome.out));
    }
  }
  EXPECT_GE(commands, 12);
}

}  // namespace
}  // namespace zerovar::cli
