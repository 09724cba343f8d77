// Normal, exponential and uniform numbers for a block of paths at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "expression/program.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

enum class Law : std::uint8_t { normal, exponential, uniform };

/// Where each lane is in its path's stream.
struct LaneStreams {
  Stream stream;
  Purpose purpose;
  Lanes<std::uint64_t> paths{};
  Lanes<std::uint64_t> counters{};
};

using FourVariates = std::array<Lanes<double>, 4>;

/// Moves each counter on by one.
void draw_four(Law law, LaneStreams& streams, std::size_t lanes, FourVariates& variates);

/// Several times as fast as an assignment, which the compiler writes without vector code.
inline void copy_lanes(const Lanes<double>& source, std::size_t lanes, Lanes<double>& target) {
  std::copy_n(source.begin(), lanes, target.begin());
}

/// Hands them out one at a time.
class Variates {
 public:
  explicit Variates(Law law) : law_(law) {}

  void fill(std::span<Lanes<double>> registers, LaneStreams& streams, std::size_t lanes) {
    for (Lanes<double>& target : registers) {
      if (left_ == 0) {
        draw_four(law_, streams, lanes, drawn_);
        left_ = drawn_.size();
      }
      copy_lanes(drawn_[--left_], lanes, target);
    }
  }
  /// Before any lane takes another path.
  void discard() { left_ = 0; }

 private:
  Law law_;
  std::size_t left_ = 0;
  FourVariates drawn_{};
};

}  // namespace zerovar::detail
