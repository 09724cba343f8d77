#pragma once

#include <memory>

#include <zerovar/models/problem.hpp>

#include "chain.hpp"
#include "question.hpp"

namespace zerovar::detail {

struct ProblemData {
  std::shared_ptr<const Chain> chain;  // Shared by the questions of one file.
  Question question;
};

/// Whether holding times have to be drawn. Elsewhere their means will do, with less variance.
inline bool is_timed(const Phase& phase, const Chain& chain) {
  return chain.time == Time::continuous && phase.clock == Clock::time && phase.length < kInfinity;
}

}  // namespace zerovar::detail
