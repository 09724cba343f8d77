#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace zerovar::detail {

/// Threads for a solver. A job is cut into a fixed number of parts, whatever the number of threads,
/// so that its result does not depend on them.
class Workers {
 public:
  explicit Workers(unsigned threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  /// Calls `job` with each number below `parts`.
  void run(std::size_t parts, const std::function<void(std::size_t)>& job) const;

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;  // Null for one thread.
};

}  // namespace zerovar::detail
