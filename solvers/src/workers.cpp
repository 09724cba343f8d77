#include "workers.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace zerovar::detail {

struct Workers::Arena {
  explicit Arena(unsigned count) : threads(static_cast<int>(count)) {}

  tbb::task_arena threads;
};

Workers::Workers(unsigned threads) {
  if (threads > 1)
    threads = std::min(threads, static_cast<unsigned>(tbb::info::default_concurrency()));
  if (threads > 1) arena_ = std::make_unique<Arena>(threads);
}

Workers::~Workers() = default;

void Workers::run(std::size_t parts, const std::function<void(std::size_t)>& job) const {
  if (arena_ && parts > 1) {
    arena_->threads.execute([&] { tbb::parallel_for(std::size_t{0}, parts, job); });
    return;
  }
  for (std::size_t part = 0; part < parts; ++part) job(part);
}

}  // namespace zerovar::detail
