#include "passage/passage_paths.hpp"

#include <memory>

#include "chain/tracer.hpp"
#include "passage/passage_reward.hpp"

namespace zerovar::detail {
namespace {

class PassageBlock {
 public:
  PassageBlock(const Question& question, const CompiledChain& compiled, Batch& batch)
      : batch_(&batch),
        supply_(batch),
        tracer_(compiled),
        reward_(question, compiled.chain->variables.size()),
        work_per_step_(40 + work_per_state(compiled.program) +
                       4 * static_cast<double>(compiled.moves.size())),
        paths_(batch.lanes()) {}

  void run() {
    for (std::size_t lane = 0; lane < paths_.size(); ++lane) take(lane);
    for (unsigned round = 1; running_ > 0; ++round) {
      if (round % 64 == 0 && batch_->should_end()) break;
      tracer_.evaluate(paths_.size());
      for (std::size_t lane = 0; lane < paths_.size(); ++lane) {
        if (paths_[lane].slot) step(lane);
      }
    }
    for (const Path& path : paths_) {
      if (path.slot) store(path, {});
    }
  }

 private:
  struct Path {
    std::optional<std::size_t> slot;
    double time = 0;
    double steps = 0;
    std::vector<double> visits;  // The times at which it was at the start.
  };

  void take(std::size_t lane) {
    Path& path = paths_[lane];
    path.slot = supply_.take();
    path.time = path.steps = 0;
    path.visits.clear();
    tracer_.start(
        lane, {batch_->plan().stream, Purpose::step, batch_->plan().first + path.slot.value_or(0)});
    if (path.slot) ++running_;
  }

  void store(const Path& path, Outcome outcome) {
    outcome.steps = path.steps;
    outcome.work = work_per_step_ * (path.steps + 3);
    batch_->outcomes()[*path.slot] = outcome;
  }

  void step(std::size_t lane) {
    Path& path = paths_[lane];
    if (tracer_.is_at_start(lane)) path.visits.push_back(path.time);
    const bool has_arrived = tracer_.block().observed(0, lane) != 0;
    // Absorption is looked for only now and then, since nothing follows it.
    const bool is_lost = !has_arrived && static_cast<std::uint64_t>(path.steps) % 32 == 31 &&
                         tracer_.is_absorbed(lane);
    if (has_arrived || is_lost) {
      store(path,
            reward_.of(path.visits, is_lost ? kInfinity : path.time, tracer_.block().values(lane)));
      --running_;
      take(lane);
      return;
    }
    path.time += tracer_.jump(lane);
    if (++path.steps * work_per_step_ > batch_->plan().work_per_path) batch_->end_as_too_long();
  }

  Batch* batch_;
  Batch::Supply supply_;
  Tracer tracer_;
  PassageReward reward_;
  double work_per_step_;
  std::vector<Path> paths_;
  std::size_t running_ = 0;
};

}  // namespace

std::function<void(Batch&)> passage_worker(const Problem& problem) {
  const PassageTime& passage = *problem.data().question.passage;
  const auto compiled =
      std::make_shared<const CompiledChain>(compile(passage.chain, std::array{passage.target}));
  return [problem, compiled](Batch& batch) {
    PassageBlock{problem.data().question, *compiled, batch}.run();
  };
}

}  // namespace zerovar::detail
