// The random numbers of one path, made in batches by vector code and handed out one at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "paths/variates.hpp"

namespace zerovar::detail {

class Dice {
 public:
  explicit Dice(Stream stream) : streams_{stream, Purpose::step} {}

  void start(std::uint64_t path) {
    path_ = path;
    counter_ = 0;
    for (Store& store : stores_) store.left = store.lanes = 0;
  }

  double normal() { return next(Law::normal); }
  double exponential() { return next(Law::exponential); }
  /// In (0, 1).
  double uniform() { return next(Law::uniform); }

  // For Boost.Random.
  using result_type = std::uint32_t;  // NOLINT(readability-identifier-naming)
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() { return static_cast<result_type>(uniform() * 0x1p32); }

 private:
  struct Store {
    std::array<double, 4 * kLanes> numbers{};
    std::size_t left = 0;
    std::size_t lanes = 0;
  };

  double next(Law law) {
    Store& store = stores_[static_cast<std::size_t>(law)];
    if (store.left == 0) [[unlikely]]
      refill(law, store);
    return store.numbers[--store.left];
  }

  /// Batches grow, so that a short path wastes few numbers.
  [[gnu::noinline]] void refill(Law law, Store& store) {
    store.lanes = std::clamp<std::size_t>(2 * store.lanes, 8, kLanes);
    for (std::size_t i = 0; i < store.lanes; ++i) {
      streams_.paths[i] = path_;
      streams_.counters[i] = counter_ + i;
    }
    counter_ += store.lanes;
    draw_four(law, streams_, store.lanes, drawn_);
    for (const Lanes<double>& row : drawn_) {
      std::copy_n(row.begin(), store.lanes, store.numbers.begin() + store.left);
      store.left += store.lanes;
    }
  }

  LaneStreams streams_;
  FourVariates drawn_{};
  std::array<Store, 3> stores_{};
  std::uint64_t path_ = 0;
  std::uint64_t counter_ = 0;
};

}  // namespace zerovar::detail
