#pragma once

#include <cstdint>
#include <functional>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>

namespace zerovar {

/// How far a table may grow.
struct TruncationOptions {
  /// The most states whose jumps are tabulated.
  std::uint64_t states = 10'000;
  /// In seconds.
  double time_limit = 600;
  /// In bytes.
  std::uint64_t memory_limit = std::uint64_t{2} << 30U;
  /// Return true to stop growing the table.
  std::function<bool()> should_stop{};
};

/// Tabulates the states that matter most to the question, and solves it exactly on them. A limit
/// gives a smaller table and a warning in the summary. Throws InputError if the model misbehaves
/// in a state that it reaches.
Approximation solve_truncation(const Problem& problem, const TruncationOptions& options = {});

}  // namespace zerovar
