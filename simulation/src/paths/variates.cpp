// Highway includes this file once for each instruction set, and picks the best at run time.
#include "paths/variates.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "paths/variates.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>
// After the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace zerovar::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using WordTag = hn::RebindToUnsigned<Tag>;
using Vector = hn::Vec<Tag>;

/// In (0, 1), from the highest bits: the middle of one of 2^Bits equal cells.
template <int Bits>
HWY_INLINE Vector uniform(hn::Vec<WordTag> word) {
  const auto fraction = hn::ShiftLeft<52 - Bits>(hn::ShiftRight<64 - Bits>(word));
  const Vector from_one = hn::Or(hn::BitCast(Tag{}, fraction), hn::Set(Tag{}, 1));
  return hn::Sub(from_one, hn::Set(Tag{}, 1 - 0.5 / static_cast<double>(1ULL << Bits)));
}

/// Taylor's series of cos(x) if `Odd` is 0, and of sin(x) / x if it is 1.
template <int Odd>
HWY_INLINE Vector series(Vector square) {
  const Vector one = hn::Set(Tag{}, 1);
  Vector sum = one;
  HWY_UNROLL(6)
  for (int n = 12 + Odd; n > 1; n -= 2)
    sum = hn::MulAdd(hn::Mul(square, hn::Set(Tag{}, -1.0 / (n * (n - 1)))), sum, one);
  return sum;
}

/// Box and Muller's pair. The radius takes 44 bits, which reach 7.9, and the angle takes 20.
HWY_INLINE void store_normals(hn::Vec<WordTag> word, double* first, double* second) {
  const Tag tag;
  const Vector radius = hn::Sqrt(hn::Mul(hn::Set(tag, -2), hn::Log(tag, uniform<44>(word))));
  const Vector quarter = hn::Mul(hn::Sub(uniform<20>(hn::ShiftLeft<44>(word)), hn::Set(tag, 0.5)),
                                 hn::Set(tag, std::numbers::pi / 2));
  const Vector square = hn::Mul(quarter, quarter);
  Vector cosine = series<0>(square);
  Vector sine = hn::Mul(quarter, series<1>(square));
  for (int doubling = 0; doubling < 2; ++doubling) {
    const Vector product = hn::Mul(sine, cosine);
    cosine = hn::NegMulAdd(sine, sine, hn::Mul(cosine, cosine));
    sine = hn::Add(product, product);
  }
  hn::Store(hn::Mul(radius, cosine), tag, first);
  hn::Store(hn::Mul(radius, sine), tag, second);
}

HWY_INLINE void store_exponentials(hn::Vec<WordTag> word, double* first, double* second) {
  const Tag tag;
  hn::Store(hn::Neg(hn::Log(tag, uniform<32>(word))), tag, first);
  hn::Store(hn::Neg(hn::Log(tag, uniform<32>(hn::ShiftLeft<32>(word)))), tag, second);
}

void draw_variates(Law law, LaneStreams& streams, std::size_t lanes, FourVariates& variates) {
  const std::size_t count = hwy::RoundUpTo(lanes, 8);
  const Stream stream = streams.stream;
  const Purpose purpose = streams.purpose;
  std::array<Lanes<std::uint64_t>, 2> words;
  for (std::size_t i = 0; i < count; ++i) {
    const auto bits = draw_bits(stream, purpose, streams.paths[i], streams.counters[i]++);
    words[0][i] = bits[0];
    words[1][i] = bits[1];
  }
  for (std::size_t half = 0; half < 2; ++half) {
    for (std::size_t i = 0; i < count; i += hn::Lanes(Tag{})) {
      const auto word = hn::Load(WordTag{}, &words[half][i]);
      if (law == Law::normal) {
        store_normals(word, &variates[2 * half][i], &variates[2 * half + 1][i]);
      } else if (law == Law::exponential) {
        store_exponentials(word, &variates[2 * half][i], &variates[2 * half + 1][i]);
      } else {
        hn::Store(uniform<32>(word), Tag{}, &variates[2 * half][i]);
        hn::Store(uniform<32>(hn::ShiftLeft<32>(word)), Tag{}, &variates[2 * half + 1][i]);
      }
    }
  }
}

}  // namespace
}  // namespace zerovar::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zerovar::detail {

HWY_EXPORT(draw_variates);

void draw_four(Law law, LaneStreams& streams, std::size_t lanes, FourVariates& variates) {
  HWY_DYNAMIC_DISPATCH(draw_variates)(law, streams, lanes, variates);
}

}  // namespace zerovar::detail
#endif
