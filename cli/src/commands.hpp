// The commands. Each throws InputError for a fault that leaves nothing to report.
#pragma once

#include "arguments.hpp"
#include "exit_status.hpp"
#include "ranks.hpp"

namespace zerovar::cli {

/// Answers each question in turn.
ExitStatus run(const Request& request, Ranks& ranks);

/// Finds u for each question, and says what can be known of it without simulation.
ExitStatus solve(const Request& request);

/// Measures variance and cost against the solver's accuracy, for each question.
ExitStatus study(const Request& request, Ranks& ranks);

/// Writes paths, or exact draws of a queue's long run, as CSV.
ExitStatus sample(const Request& request);

/// Says what was understood of a model and its questions.
ExitStatus check(const Request& request);

}  // namespace zerovar::cli
