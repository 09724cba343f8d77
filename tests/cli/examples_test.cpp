// Runs every command that the example studies give in their comments.
#include <gmock/gmock.h>

#include <fstream>
#include <iomanip>
#include <nlohmann/json.hpp>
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
      if (command[0] == "study") expect_study_as_predicted(nlohmann::json::parse(outcome.out));
    }
  }
  EXPECT_GE(commands, 12);
}

}  // namespace
}  // namespace zerovar::cli
