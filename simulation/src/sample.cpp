#include <zerovar/simulation/sample.hpp>

#include "model_kind.hpp"

namespace zerovar {

std::vector<std::string> variable_names(const Problem& problem) {
  const auto chain = detail::traced_chain(problem.data());
  std::vector<std::string> names;
  for (const detail::Variable& variable :
       chain != nullptr ? std::span{chain->variables} : problem.data().variables())
    names.push_back(variable.name);
  return names;
}

Status sample(const Problem& problem, const Options& options,
              const std::function<void(const PathPoint&)>& take) {
  detail::Run run{options};
  run.progress().stage = "sampling";
  return kind_of(problem.data()).list_paths(problem, run, take);
}

}  // namespace zerovar
