#include <array>
#include <map>

#include "chain/chain_kind.hpp"
#include "chain/resets.hpp"
#include "chain/tracer.hpp"

namespace zerovar::detail {
namespace {

/// The phases that end with resets, by the time at which they end.
std::map<double, const Phase*> resets_by_time(const ProblemData& problem) {
  std::map<double, const Phase*> resets;
  if (problem.total() == nullptr) return resets;
  double time = 0;
  for (const Phase& phase : problem.total()->phases) {
    time += phase.length;
    if (!phase.resets.empty()) resets.emplace(time, &phase);
  }
  return resets;
}

}  // namespace

Status ChainKind::list_paths(const Problem& problem, Run& run, const TakePoint& take) const {
  const ProblemData& data = problem.data();
  const PathEnd end = end_of_paths(data);
  const CompiledChain compiled = compile(traced_chain(data), std::array{end.until});
  const std::map<double, const Phase*> resets = resets_by_time(data);
  Tracer tracer{compiled};
  const Stream stream = run.new_stream();
  return run_paths(run, [&](std::uint64_t path) {
    tracer.start(0, {stream, Purpose::step, path});
    double time = 0;
    while (!run.deadline().has_passed()) {
      tracer.evaluate(1);
      const std::vector<double> state = tracer.block().values(0);
      take({path, time, state});
      const bool is_absorbed = tracer.is_absorbed(0);
      const auto reset = resets.upper_bound(time);
      if (tracer.block().observed(0, 0) != 0 || time == end.horizon ||
          (is_absorbed && end.horizon == kInfinity && reset == resets.end()))
        return true;
      time += is_absorbed && data.time() == Time::continuous ? kInfinity : tracer.jump(0);
      if (reset != resets.end() && time > reset->first) {
        time = reset->first;
        tracer.place(0, after_resets(*data.chain, *reset->second, state));
      }
      if (time <= end.horizon) continue;
      take({path, end.horizon, state});
      return true;
    }
    return false;
  });
}

}  // namespace zerovar::detail
