// The commands. Each throws InputError for a fault that leaves nothing to report.
#pragma once

#include <cstdint>

#include "arguments.hpp"

namespace zerovar::cli {

enum class ExitStatus : std::uint8_t { done = 0, failure = 1, bad_input = 2, falls_short = 3 };

/// Answers each question in turn.
ExitStatus run(const Request& request);

/// Finds u for each question, and says what can be known of it without simulation.
ExitStatus solve(const Request& request);

/// Measures variance and cost against the solver's accuracy, for each question.
ExitStatus study(const Request& request);

/// Writes paths, or exact draws of a queue's long run, as CSV.
ExitStatus sample(const Request& request);

/// Says what was understood of a model and its questions.
ExitStatus check(const Request& request);

}  // namespace zerovar::cli
