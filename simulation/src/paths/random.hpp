// The one place that makes random numbers. The generator is counter-based (Threefry; Salmon and
// others 2011): a draw is a function of the seed, the stream, the path and a counter, and so does
// not depend on which thread or lane runs the path. Where a step takes only nanoseconds, it seeds a
// quicker generator for each path.
#pragma once

#include <Random123/threefry.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace zerovar::detail {

/// One independent family of paths. Pilots and the estimate itself each have their own.
struct Stream {
  std::uint64_t seed;
  std::uint32_t number;
};

/// Draws for different purposes on the same path are independent.
enum class Purpose : std::uint8_t { step, start, part, quick };

/// In [0, 1), a multiple of 2^-52.
inline double to_uniform(std::uint64_t bits) {
  constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0);
  return std::bit_cast<double>(kOne | (bits >> 12U)) - 1;
}

/// Free of branches, so that a loop over lanes becomes vector code.
[[gnu::always_inline]] inline std::array<std::uint64_t, 2> draw_bits(Stream stream, Purpose purpose,
                                                                     std::uint64_t path,
                                                                     std::uint64_t counter) {
  const std::uint64_t family = stream.number | static_cast<std::uint64_t>(purpose) << 32U;
  const threefry2x64_ctr_t position{{path, counter}};
  const threefry2x64_key_t key{{stream.seed, family}};
  const auto bits = threefry2x64(position, key);
  return {bits.v[0], bits.v[1]};
}

/// Two uniform numbers.
[[gnu::always_inline]] inline std::array<double, 2> draw(Stream stream, Purpose purpose,
                                                         std::uint64_t path,
                                                         std::uint64_t counter) {
  const auto bits = draw_bits(stream, purpose, path, counter);
  return {to_uniform(bits[0]), to_uniform(bits[1])};
}

/// The successive draws of one path.
class Draws {
 public:
  Draws() = default;
  Draws(Stream stream, Purpose purpose, std::uint64_t path)
      : stream_(stream), purpose_(purpose), path_(path) {}

  std::array<double, 2> next() { return draw(stream_, purpose_, path_, counter_++); }
  std::uint64_t next_bits() { return draw_bits(stream_, purpose_, path_, counter_++)[0]; }

 private:
  Stream stream_{};
  Purpose purpose_ = Purpose::step;
  std::uint64_t path_ = 0;
  std::uint64_t counter_ = 0;
};

/// The next bits of xoshiro256+ (Blackman and Vigna 2021), whose state is the four words. All but
/// its lowest bits pass the usual batteries.
[[gnu::always_inline]] inline std::uint64_t quick_bits(std::uint64_t& a, std::uint64_t& b,
                                                       std::uint64_t& c, std::uint64_t& d) {
  const std::uint64_t bits = a + d;
  const std::uint64_t shifted = b << 17U;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = d << 45U | d >> 19U;
  return bits;
}

using QuickState = std::array<std::uint64_t, 4>;

inline QuickState quick_state(Stream stream, std::uint64_t path) {
  const auto first = draw_bits(stream, Purpose::quick, path, 0);
  const auto second = draw_bits(stream, Purpose::quick, path, 1);
  return {first[0], first[1], second[0], second[1]};
}

/// The first index at which the running sum of `weight(0)`, `weight(1)`, ... exceeds `target`.
/// If rounding leaves the sum short, the last index with a positive weight.
template <class Weight>
std::size_t choose(std::size_t count, Weight weight, double target) {
  std::size_t chosen = 0;
  for (std::size_t i = 0; i < count && target >= 0; ++i) {
    const double share = weight(i);
    chosen = share > 0 ? i : chosen;
    target -= share;
  }
  return chosen;
}

}  // namespace zerovar::detail
