// What the program needs of MPI. It lives in a module of its own, which is loaded only under a
// launcher, so that any other run pays nothing for it.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace zerovar::cli {

class MpiLink {
 public:
  MpiLink() = default;
  MpiLink(const MpiLink&) = delete;
  MpiLink& operator=(const MpiLink&) = delete;
  /// All ranks part together.
  virtual ~MpiLink() = default;

  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned size() const = 0;

  /// As Team::gather. Calls `meanwhile` every so often while it waits.
  virtual void gather(std::span<const std::byte> own, std::span<std::byte> all,
                      const std::function<void()>& meanwhile) = 0;

  /// Whether any rank is known to want to stop. This one does if `wants_to`. It never waits.
  virtual bool should_stop(bool wants_to) = 0;
};

/// The module's one function. The caller owns the result.
using JoinMpi = MpiLink* (*)();
inline constexpr const char* kJoinMpi = "zerovar_join_mpi";

}  // namespace zerovar::cli
