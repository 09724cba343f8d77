// The help of the commands in other forms, so that none of them can fall out of date.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace zerovar::cli {

struct FlagHelp {
  std::string name;
  std::string value;  // "" if it takes none.
  std::string help;
};

struct CommandHelp {
  std::string name;
  std::string summary;
  std::string notes;
  std::vector<FlagHelp> flags;
};

std::string man_page(const std::string& summary, std::span<const CommandHelp> commands);
std::string bash_completion(std::span<const CommandHelp> commands);
std::string zsh_completion(std::span<const CommandHelp> commands);

}  // namespace zerovar::cli
