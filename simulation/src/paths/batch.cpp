#include "paths/batch.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <exception>

namespace zerovar::detail {

Batch::Batch(const BatchPlan& plan, Deadline& deadline, unsigned threads)
    : plan_(plan),
      deadline_(&deadline),
      threads_(std::min(threads, static_cast<unsigned>(tbb::info::default_concurrency()))),
      outcomes_(plan.count),
      deadlock_slot_(plan.count) {}

void Batch::run(const std::function<void(Batch&)>& worker) {
  std::condition_variable done;
  int busy = 0;
  std::exception_ptr failure;
  const auto keeping_failure = [&](const auto& task) {
    try {
      task();
    } catch (...) {
      const std::scoped_lock lock{mutex_};
      if (!failure) failure = std::current_exception();
      ended_ = true;
    }
  };
  const auto work = [&] {
    std::unique_lock lock{mutex_};
    ++busy;
    lock.unlock();
    keeping_failure([&] { worker(*this); });
    lock.lock();
    --busy;
    done.notify_one();
  };
  const auto all_are_idle = [&] {
    std::unique_lock lock{mutex_};
    return done.wait_for(lock, std::chrono::milliseconds{20}, [&] { return busy == 0; });
  };

  tbb::task_arena{static_cast<int>(threads_)}.execute([&] {
    tbb::task_group others;
    for (unsigned i = 1; i < threads_; ++i) others.run(work);
    work();
    // Only this thread hears from the caller, so it keeps asking while the others finish.
    while (!all_are_idle()) keeping_failure([&] { deadline_->has_passed(); });
    others.wait();
  });
  if (failure) std::rethrow_exception(failure);
}

std::optional<std::size_t> Batch::Supply::take() {
  if (next_ == end_) {
    // Several at a time, so that threads with short paths do not fight over the counter.
    const std::size_t count = batch_->plan_.share.size_in(batch_->plan_.count);
    const std::size_t grain =
        std::clamp<std::size_t>(count / (4 * kLanes * batch_->threads_), 1, 64);
    next_ = std::min(batch_->taken_.fetch_add(grain), count);
    end_ = std::min(next_ + grain, count);
  }
  return next_ < end_ ? std::optional{batch_->plan_.share.slot(next_++)} : std::nullopt;
}

std::size_t Batch::lanes() const {
  return std::min(kLanes, (plan_.share.size_in(plan_.count) + threads_ - 1) / threads_);
}

Start Batch::start(std::size_t slot) const {
  if (!plan_.exits.empty()) {
    const Exit& exit = plan_.exits[slot];
    return {plan_.table->states()[exit.state], exit.phase, exit.time_left};
  }
  const Experiment& experiment = *plan_.experiment;
  double length = experiment.phases().front().length;
  if (experiment.kind() == Experiment::Kind::window) {
    // A warm-up of random length meets a periodic chain at every point of its period.
    const auto [first, second] = draw(plan_.stream, Purpose::start, plan_.first + slot, 0);
    length *= 1 - (first + second) / 3;
    if (experiment.time() == Time::discrete) length = std::ceil(length);
  }
  return {experiment.start(), 0, length};
}

void Batch::note_deadlock(std::size_t slot, const StateBlock& block, std::size_t lane) {
  if (slot >= deadlock_slot_) return;
  const std::scoped_lock lock{mutex_};
  if (slot >= deadlock_slot_) return;
  deadlock_slot_ = slot;
  deadlock_ = {slot, block.values(lane)};
}

}  // namespace zerovar::detail
