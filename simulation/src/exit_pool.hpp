#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "approximation/exit_law.hpp"
#include "deadline.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

/// Hands out independent exits, each once. A call to their law may cost as much as the solve did,
/// so the pool draws well ahead, and serves the pilots and the estimate alike.
class ExitPool {
 public:
  ExitPool(std::shared_ptr<const ExitLaw> law, Stream stream)
      : law_(std::move(law)), stream_(stream) {}

  [[nodiscard]] const ExitLaw* law() const { return law_.get(); }

  /// Empty if the deadline passes. The exits last until the next call.
  std::span<const Exit> take(std::size_t count, Deadline& deadline);

 private:
  std::shared_ptr<const ExitLaw> law_;
  Stream stream_;
  std::uint64_t drawn_ = 0;
  std::vector<Exit> exits_;
  std::size_t taken_ = 0;
};

}  // namespace zerovar::detail
