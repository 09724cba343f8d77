#include "process/process_kind.hpp"

#include <zerovar/models/process.hpp>

#include "process/process_paths.hpp"

namespace zerovar::detail {

Runner ProcessKind::runner(const Design& design, const Options& /*options*/) const {
  return on_each_thread(
      [method = design.method](Batch& batch) { run_process_paths(batch, method); });
}

std::string_view ProcessKind::obstacle_to(Method method, const ProblemData& problem) const {
  if (method == Method::control && !problem.process->has_expected_u)
    return "the control needs a process with 'u' and 'expected_u'";
  if (method == Method::importance && !problem.process->has_tilted_step)
    return "importance sampling needs a process with 'tilted_step'";
  return "";
}

}  // namespace zerovar::detail
