// Highway includes this file once for each instruction set, and picks the best at run time.
#include "chain/plain/plain_step.hpp"

#include <algorithm>

#include "chain/plain/shift_table.hpp"
#include "chain/plain/sparse_lanes.hpp"
#include "question.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "chain/plain/plain_step.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace zerovar::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;

/// What is drawn and summed on the way to a step.
struct Scratch {
  Lanes<double> choice;  // Uniform, and then the move that it chooses.
  Lanes<double> clock;   // Uniform, and then standard exponential.
  Lanes<double> total;   // Of the moves' weights.
};

HWY_INLINE hn::Mask<Tag> is_set(const double* flags) {
  return hn::Gt(hn::Load(Tag{}, flags), hn::Zero(Tag{}));
}

void draw_uniforms(PlainLanes& lanes, Lanes<double>& uniforms, std::size_t count) {
  auto& [a, b, c, d] = lanes.generator;
  for (std::size_t i = 0; i < count; ++i)
    uniforms[i] = to_uniform(quick_bits(a[i], b[i], c[i], d[i]));
}

void make_exponential(Lanes<double>& uniforms, std::size_t count) {
  const Tag tag;
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
    const Vector above_zero = hn::Sub(hn::Set(tag, 1), hn::Load(tag, &uniforms[i]));
    hn::Store(hn::Neg(hn::Log(tag, above_zero)), tag, &uniforms[i]);
  }
}

/// Chooses moves for the lanes from i on, `Ways` vectors at a time so that their sums overlap.
template <std::size_t Ways>
HWY_INLINE void choose_moves(const StepInputs& inputs, Scratch& scratch, std::size_t i) {
  const Tag tag;
  const auto lane = [&](std::size_t way) { return i + way * hn::MaxLanes(tag); };
  std::array<Vector, Ways> sum;
  sum.fill(hn::Zero(tag));
  for (const auto [values, scale] : inputs.weights) {
    for (std::size_t way = 0; way < Ways; ++way) {
      sum[way] = hn::MulAdd(hn::Set(tag, scale), hn::Load(tag, values + lane(way)), sum[way]);
    }
  }
  // The sums are formed again in the same order, so they end at the total, above the target.
  std::array<Vector, Ways> target;
  const hn::RebindToSigned<Tag> count_tag;
  std::array<hn::Vec<decltype(count_tag)>, Ways> passed;
  for (std::size_t way = 0; way < Ways; ++way) {
    hn::Store(sum[way], tag, &scratch.total[lane(way)]);
    target[way] = hn::Mul(sum[way], hn::Load(tag, &scratch.choice[lane(way)]));
    sum[way] = hn::Zero(tag);
    passed[way] = hn::Zero(count_tag);
  }
  for (const auto [values, scale] : inputs.weights) {
    for (std::size_t way = 0; way < Ways; ++way) {
      sum[way] = hn::MulAdd(hn::Set(tag, scale), hn::Load(tag, values + lane(way)), sum[way]);
      // As an integer, a mask that holds is -1.
      const auto is_passed = hn::VecFromMask(tag, hn::Le(sum[way], target[way]));
      passed[way] = hn::Sub(passed[way], hn::BitCast(count_tag, is_passed));
    }
  }
  for (std::size_t way = 0; way < Ways; ++way)
    hn::Store(hn::ConvertTo(tag, passed[way]), tag, &scratch.choice[lane(way)]);
}

/// Advances the clocks and rewards of one vector of lanes. Returns a bit for each that pauses.
HWY_INLINE std::uint64_t stay(const StepInputs& inputs, PlainLanes& lanes, const Scratch& scratch,
                              std::size_t i) {
  const Tag tag;
  const Vector one = hn::Set(tag, 1);
  const Vector infinity = hn::Set(tag, kInfinity);
  const Vector total = hn::Load(tag, &scratch.total[i]);
  hn::Store(total, tag, &lanes.total[i]);
  const Vector running = hn::Load(tag, inputs.running + i);
  const Vector time_left = hn::Load(tag, &lanes.time_left[i]);
  const Vector draws = hn::Load(tag, &lanes.draws[i]);

  const auto is_timed = is_set(&lanes.is_timed[i]);
  const Vector clock = hn::IfThenElse(is_timed, hn::Load(tag, &scratch.clock[i]), one);
  const Vector holding = inputs.is_discrete ? one : hn::Div(clock, total);
  const Vector tick = hn::IfThenElse(is_timed, holding, one);

  // Written so that a NaN pauses too.
  auto goes = hn::And(hn::Le(tick, time_left), hn::Lt(draws, hn::Load(tag, &lanes.checkpoint[i])));
  goes =
      hn::And(goes, hn::And(hn::Gt(total, hn::Set(tag, kSmallestTotal)), hn::Lt(total, infinity)));
  for (const double* weight : inputs.signed_weights)
    goes = hn::And(goes, hn::Ge(hn::Load(tag, weight + i), hn::Zero(tag)));
  goes = hn::And(goes, hn::Lt(hn::Abs(running), infinity));
  goes = hn::AndNot(hn::Or(is_set(inputs.until + i), is_set(inputs.fault + i)), goes);

  const auto add = [&](Lanes<double>& sums, Vector amount) HWY_ATTR {
    hn::Store(hn::Add(hn::Load(tag, &sums[i]), hn::IfThenElseZero(goes, amount)), tag, &sums[i]);
  };
  add(lanes.reward, hn::Mul(running, holding));
  add(lanes.elapsed, holding);
  add(lanes.time_left, hn::Neg(tick));
  hn::Store(hn::Add(draws, one), tag, &lanes.draws[i]);
  const hn::Rebind<std::int32_t, Tag> index_tag;
  const Vector move =
      hn::IfThenElse(goes, hn::Load(tag, &scratch.choice[i]), hn::Set(tag, kNoMove));
  hn::Store(hn::DemoteTo(index_tag, move), index_tag, &lanes.move[i]);

  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(tag, hn::Not(goes), bits.data());
  return std::uint64_t{bits[0]} << i;
}

std::uint64_t step_lanes(const StepInputs& inputs, PlainLanes& lanes, std::size_t count) {
  const std::size_t width = hn::Lanes(Tag{});
  const std::size_t padded = count <= 8 ? 8 : (count + 31) / 32 * 32;
  Scratch scratch;
  draw_uniforms(lanes, scratch.choice, padded);
  if (inputs.has_timed_phase) {
    draw_uniforms(lanes, scratch.clock, padded);
    make_exponential(scratch.clock, padded);
  }
  if (inputs.sparse != nullptr) {
    std::fill_n(scratch.total.begin(), padded, 0);
    inputs.sparse->choose(scratch.choice, scratch.total);
  } else if (padded == 8) {
    for (std::size_t i = 0; i < padded; i += width) choose_moves<1>(inputs, scratch, i);
  } else {
    for (std::size_t i = 0; i < padded; i += 4 * width) choose_moves<4>(inputs, scratch, i);
  }
  std::uint64_t paused = 0;
  for (std::size_t i = 0; i < count; i += width) paused |= stay(inputs, lanes, scratch, i);
  return paused & (~std::uint64_t{0} >> (kLanes - count));
}

}  // namespace
}  // namespace zerovar::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zerovar::detail {

HWY_EXPORT(step_lanes);

std::uint64_t plain_step(const StepInputs& inputs, PlainLanes& lanes, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(step_lanes)(inputs, lanes, count);
}

}  // namespace zerovar::detail
#endif
