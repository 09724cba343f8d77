#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include <zerovar/formats/read.hpp>
#include <zerovar/simulation/options.hpp>

namespace zerovar::cli {

enum class Command : std::uint8_t { run, check };

/// What a command line asks for.
struct Request {
  Command command = Command::run;
  std::filesystem::path model{};
  ReadOptions reading{};
  Options options{};
  bool json = false;
};

/// Answers --help and --version itself, and then returns nothing. Throws InputError for bad usage.
std::optional<Request> parse_arguments(int argc, const char* const* argv);

}  // namespace zerovar::cli
