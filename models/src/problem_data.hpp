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

}  // namespace zerovar::detail
