#include "paths/guided_step.hpp"

namespace zerovar::detail {

Guide::Guide(const Experiment& experiment, const ApproximationData& u, Method method)
    : experiment_(&experiment), u_(&u) {
  const bool is_steered = method == Method::importance && !u.steering.empty();
  switch (experiment.kind()) {
    case Experiment::Kind::total:
      for (const ValueTable& phase : is_steered ? u.steering : u.phases) tables_.push_back(&phase);
      break;
    case Experiment::Kind::cycle:
      tables_ = {&u.phases.front(),
                 is_steered ? &u.steering.front() : &u.regeneration.value().excess};
      break;
    case Experiment::Kind::window:
      tables_.assign(experiment.phases().size(), &u.phases.front());
      break;
  }
}

Reading Guide::after_step(std::size_t phase, double time_left) const {
  time_left -= 1;
  while (time_left <= 0) time_left = experiment_->phases()[++phase].length;
  return Reading::at(table(phase), time_left);
}

}  // namespace zerovar::detail
