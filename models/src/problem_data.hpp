#pragma once

#include <memory>

#include <zerovar/models/problem.hpp>

#include "chain.hpp"
#include "question.hpp"
#include "range.hpp"

namespace zerovar::detail {

struct UserProcess;

struct ProblemData {
  std::shared_ptr<const Chain> chain;  // Shared by the questions of one file.
  Question question;
  /// In place of a chain. It pays its own rewards, so the question gives just the kind and length.
  std::shared_ptr<const UserProcess> process{};
  /// Holds the answer, and what a path is paid from any moment on. Problem fills it in.
  Range range{};

  [[nodiscard]] Time time() const { return chain ? chain->time : Time::discrete; }
  /// Null in the long run.
  [[nodiscard]] const Total* total() const { return std::get_if<Total>(&question.measure); }
};

/// Whether holding times have to be drawn. Elsewhere their means will do, with less variance.
inline bool is_timed(const Phase& phase, Time time) {
  return time == Time::continuous && phase.clock == Clock::time && phase.length < kInfinity;
}

}  // namespace zerovar::detail
