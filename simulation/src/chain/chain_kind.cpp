#include "chain/chain_kind.hpp"

#include "chain/fitted/residual_control.hpp"
#include "chain/fitted/steered_paths.hpp"
#include "chain/guided/guided_paths.hpp"
#include "chain/plain/plain_paths.hpp"
#include "passage/passage_paths.hpp"

namespace zerovar::detail {

Runner ChainKind::runner(const Design& design, const Options& options) const {
  const Experiment& experiment = *design.experiment;
  const Method method = design.method;
  if (method == Method::overlapping) return on_each_thread(passage_worker(experiment.problem()));
  if (method == Method::plain) return on_each_thread([](Batch& batch) { run_plain_paths(batch); });

  const Fit* fit = design.u->is_all_fit() ? &design.u->fit.value() : nullptr;
  if (fit != nullptr && method == Method::importance) {
    return on_each_thread([steered = SteeredChain{experiment, *fit}](Batch& batch) {
      run_steered_paths(batch, steered);
    });
  }
  if (fit != nullptr && fit->drift)
    return [control = ResidualControl{experiment, *fit}](Batch& batch) { control.run(batch); };
  const double spare_bytes = static_cast<double>(options.memory_limit) / 8;
  return [paths = GuidedPaths{experiment, *design.u, method, spare_bytes}](Batch& batch) mutable {
    paths.run(batch);
  };
}

}  // namespace zerovar::detail
