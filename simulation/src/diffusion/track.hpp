// A block of paths that follow one scheme.
#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "approximation/pilot.hpp"
#include "diffusion/scheme.hpp"
#include "paths/batch.hpp"
#include "paths/variates.hpp"

namespace zerovar::detail {

using LaneSet = std::uint64_t;
static_assert(kLanes <= 64);

/// Hears of the visits of a pilot's paths, on any thread.
struct Onlooker {
  std::function<void(const Visit&, std::span<const double> state)> note;
  std::uint64_t spacing = 1;       // It sees one step in so many.
  double most_ticks = kInfinity;   // A path is dropped after these.
  bool wants_round_times = false;  // Then no path starts at a random tick.
};

class Track {
 public:
  enum class Role : std::uint8_t { main, partner };

  /// `onlooker` may be null.
  Track(const Course& course, const Scheme& scheme, Role role, Batch& batch,
        const Onlooker* onlooker);

  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }
  [[nodiscard]] LaneSet running() const { return running_; }
  /// Where the random numbers of a lap's piece go: the normal ones, and then the exponential ones.
  [[nodiscard]] std::span<Lanes<double>> draws(std::size_t piece);

  void start(std::size_t lane, std::size_t slot, double tick, double luck);
  void step(std::size_t lanes);
  /// Writes the outcomes of the paths that have ended. Throws PathFault.
  void settle();

 private:
  void set_aside(std::size_t lane);
  void settle_one(std::size_t index);
  void show_stay(std::size_t lane);
  void show(Visit visit, std::span<const Lanes<double>> registers, std::span<const Register> moment,
            std::size_t lane);

  const Course* course_;
  const Scheme* scheme_;
  Role role_;
  Batch* batch_;
  const Onlooker* onlooker_;

  std::vector<Lanes<double>> registers_;
  std::array<std::size_t, kLanes> slots_{};
  LaneSet running_ = 0;
  // Paths that have ended wait here until they fill a block.
  std::vector<Lanes<double>> ended_;
  LaneStreams ended_streams_;
  std::size_t ended_count_ = 0;
  std::vector<double> state_;
};

}  // namespace zerovar::detail
