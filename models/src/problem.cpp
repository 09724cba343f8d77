#include <zerovar/models/problem.hpp>

#include <utility>

#include "problem_data.hpp"

namespace zerovar {

Problem::Problem(detail::ProblemData data) {
  if (!data.process) data.range = range_of(data.question, data.time(), data.variables());
  data_ = std::make_shared<const detail::ProblemData>(std::move(data));
}

const std::string& Problem::name() const { return data_->question.name; }

const std::string& Problem::question() const { return data_->question.text; }

}  // namespace zerovar
