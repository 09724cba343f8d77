#include "model_kind.hpp"

#include "chain/chain_kind.hpp"
#include "diffusion/diffusion_kind.hpp"
#include "process/process_kind.hpp"
#include "walk/walk_kind.hpp"

namespace zerovar::detail {

std::string_view ModelKind::obstacle_to(Method /*method*/, const ProblemData& /*problem*/) const {
  return "";
}

Pace ModelKind::pace(const ProblemData& /*problem*/, Method /*method*/,
                     const Options& /*options*/) const {
  return {};
}

Survey ModelKind::survey(const Problem& /*problem*/, Run& /*run*/) const { return {}; }

std::shared_ptr<Pilot> ModelKind::pilot(const Problem& /*problem*/, Run& /*run*/) const {
  return nullptr;
}

bool ModelKind::is_deterministic(const ProblemData& /*problem*/) const { return false; }

double ModelKind::out_of_reach(const Design& /*design*/, double /*estimate*/) const { return 0; }

double ModelKind::unseen_reward(const Series& /*series*/) const { return 0; }

std::vector<Residual> ModelKind::residuals(const ApproximationData& /*u*/,
                                           std::size_t /*most*/) const {
  return {};
}

ValuesOfU ModelKind::values(const ApproximationData& /*u*/,
                            std::span<const double> /*states*/) const {
  return {};
}

Status ModelKind::list_paths(const Problem& problem, Run& /*run*/,
                             const TakePoint& /*take*/) const {
  throw error_at(problem.data().question.place,
                 "paths can be sampled from a chain, a diffusion, a queue or a walk");
}

const ModelKind& kind_of(const ProblemData& problem) {
  static const ChainKind chain;
  static const DiffusionKind diffusion;
  static const WalkKind walk;
  static const ProcessKind process;
  if (problem.chain) return chain;
  if (problem.diffusion) return diffusion;
  if (problem.walk) return walk;
  return process;  // Or an observed path, which has no simulator either way.
}

}  // namespace zerovar::detail
