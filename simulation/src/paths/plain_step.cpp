// Highway includes this file once for each instruction set, and picks the best at run time.
#include "paths/plain_step.hpp"

#include <bit>

#include "question.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "paths/plain_step.cpp"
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
  Lanes<double> choice;  // Uniform.
  Lanes<double> clock;   // Uniform, and then standard exponential.
  Lanes<double> total;   // Of the moves' weights.
  Lanes<double> least;   // Of them.
};

HWY_INLINE hn::Mask<Tag> is_set(const double* flags) {
  return hn::Gt(hn::Load(Tag{}, flags), hn::Zero(Tag{}));
}

void draw_uniforms(Stream stream, const PlainLanes& lanes, Scratch& scratch, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto counter = std::bit_cast<std::uint64_t>(lanes.draws[i]);
    const auto uniforms = draw(stream, Purpose::step, lanes.path[i], counter);
    scratch.choice[i] = uniforms[0];
    scratch.clock[i] = uniforms[1];
  }
}

void make_exponential(Lanes<double>& uniforms, std::size_t count) {
  const Tag tag;
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
    const Vector above_zero = hn::Sub(hn::Set(tag, 1), hn::Load(tag, &uniforms[i]));
    hn::Store(hn::Neg(hn::Log(tag, above_zero)), tag, &uniforms[i]);
  }
}

/// Adds a weight to a running sum, and counts it as passed if the sum is still within the target.
HWY_INLINE void pass(const double* weight, Vector target, Vector& sum, Vector& passed) {
  const Tag tag;
  sum = hn::Add(sum, hn::Load(tag, weight));
  passed = hn::IfThenElse(hn::Le(sum, target), hn::Add(passed, hn::Set(tag, 1)), passed);
}

/// Chooses moves for the lanes from i on, two vectors at a time so that their additions overlap.
HWY_INLINE void choose_moves(const StepInputs& inputs, PlainLanes& lanes, Scratch& scratch,
                             std::size_t i) {
  const Tag tag;
  const std::size_t j = i + hn::Lanes(tag);
  Vector total_i = hn::Zero(tag);
  Vector total_j = hn::Zero(tag);
  Vector least_i = hn::Zero(tag);
  Vector least_j = hn::Zero(tag);
  for (const double* weight : inputs.weights) {
    total_i = hn::Add(total_i, hn::Load(tag, weight + i));
    total_j = hn::Add(total_j, hn::Load(tag, weight + j));
    least_i = hn::Min(least_i, hn::Load(tag, weight + i));
    least_j = hn::Min(least_j, hn::Load(tag, weight + j));
  }
  // The sums are formed again in the same order, so they end at the total, above the target.
  const Vector target_i = hn::Mul(total_i, hn::Load(tag, &scratch.choice[i]));
  const Vector target_j = hn::Mul(total_j, hn::Load(tag, &scratch.choice[j]));
  Vector sum_i = hn::Zero(tag);
  Vector sum_j = hn::Zero(tag);
  Vector passed_i = hn::Zero(tag);
  Vector passed_j = hn::Zero(tag);
  for (const double* weight : inputs.weights) {
    pass(weight + i, target_i, sum_i, passed_i);
    pass(weight + j, target_j, sum_j, passed_j);
  }
  const hn::Rebind<std::int32_t, Tag> index_tag;
  hn::Store(hn::DemoteTo(index_tag, passed_i), index_tag, &lanes.move[i]);
  hn::Store(hn::DemoteTo(index_tag, passed_j), index_tag, &lanes.move[j]);
  hn::Store(total_i, tag, &scratch.total[i]);
  hn::Store(total_j, tag, &scratch.total[j]);
  hn::Store(least_i, tag, &scratch.least[i]);
  hn::Store(least_j, tag, &scratch.least[j]);
}

/// Advances the clocks and rewards of one vector of lanes. Returns a bit for each that pauses.
HWY_INLINE std::uint64_t stay(const StepInputs& inputs, PlainLanes& lanes, const Scratch& scratch,
                              std::size_t i) {
  const Tag tag;
  const Vector one = hn::Set(tag, 1);
  const Vector infinity = hn::Set(tag, kInfinity);
  const Vector total = hn::Load(tag, &scratch.total[i]);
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
  goes = hn::And(goes, hn::Ge(hn::Load(tag, &scratch.least[i]), hn::Zero(tag)));
  goes = hn::And(goes, hn::Lt(hn::Abs(running), infinity));
  goes = hn::AndNot(hn::Or(is_set(inputs.until + i), is_set(inputs.fault + i)), goes);

  const auto add = [&](Lanes<double>& sums, Vector amount) HWY_ATTR {
    hn::Store(hn::Add(hn::Load(tag, &sums[i]), hn::IfThenElseZero(goes, amount)), tag, &sums[i]);
  };
  add(lanes.reward, hn::Mul(running, holding));
  add(lanes.elapsed, holding);
  add(lanes.time_left, hn::Neg(tick));
  hn::Store(hn::Add(draws, one), tag, &lanes.draws[i]);

  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(tag, hn::Not(goes), bits.data());
  return std::uint64_t{bits[0]} << i;
}

std::uint64_t step_lanes(const StepInputs& inputs, PlainLanes& lanes, std::size_t count) {
  const std::size_t width = hn::Lanes(Tag{});
  const std::size_t padded = (count + 15) / 16 * 16;
  Scratch scratch;  // NOLINT(cppcoreguidelines-pro-type-member-init): written before it is read.
  draw_uniforms(inputs.stream, lanes, scratch, padded);
  if (inputs.has_timed_phase) make_exponential(scratch.clock, padded);
  for (std::size_t i = 0; i < padded; i += 2 * width) choose_moves(inputs, lanes, scratch, i);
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
