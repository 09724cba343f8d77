#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include <zerovar/coupling/study.hpp>
#include <zerovar/formats/read.hpp>
#include <zerovar/simulation/options.hpp>

#include "flag_values.hpp"

namespace zerovar::cli {

enum class Command : std::uint8_t { run, solve, study, sample, check };

/// What a command line asks for.
struct Request {
  Command command = Command::run;
  std::filesystem::path model{};
  ReadOptions reading{};
  std::vector<SweptConstant> swept{};
  Options options{};
  bool json = false;
  std::filesystem::path csv{};  ///< Empty if it is not wanted, like the next.
  std::filesystem::path report{};

  bool guarantees = true;  ///< For solve.
  Sweep sweep{};           ///< For study.
};

/// Answers --help and --version itself, and then returns nothing. Throws InputError for bad usage.
std::optional<Request> parse_arguments(int argc, const char* const* argv);

}  // namespace zerovar::cli
