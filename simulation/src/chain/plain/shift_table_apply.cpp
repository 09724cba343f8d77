// Highway includes this file once for each instruction set, and picks the best at run time.
#include "chain/plain/shift_table.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "chain/plain/shift_table_apply.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace zerovar::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;

/// Adds `sign` times each move's shifts.
void shift_lanes(const ShiftTable& table, const Lanes<std::int32_t>& moves, std::size_t count,
                 Lanes<double>* registers, double sign) {
  const Tag tag;
  const hn::RebindToUnsigned<Tag> word_tag;
  Lanes<std::uint64_t> words;
  for (const ShiftTable::Column& column : table.columns) {
    // A gather instruction measures slower than this.
    const std::uint64_t* by_move = &column.words[1];
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < count; ++i) words[i] = by_move[moves[i]];
    for (const auto [variable, mask, carrier, zero] : column.fields) {
      double* values = registers[variable].data();
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
        const auto bits = hn::And(hn::Load(word_tag, &words[i]), hn::Set(word_tag, mask));
        const auto shift =
            hn::Sub(hn::Or(hn::BitCast(tag, bits), hn::Set(tag, carrier)), hn::Set(tag, zero));
        hn::Store(hn::MulAdd(shift, hn::Set(tag, sign), hn::Load(tag, values + i)), tag,
                  values + i);
      }
    }
  }
}

bool are_in_range(const ShiftTable& table, std::size_t count, const Lanes<double>* registers) {
  const Tag tag;
  auto margin = hn::Zero(tag);
  for (const auto [variable, lowest, highest] : table.limits) {
    auto least = hn::Set(tag, lowest);
    auto most = hn::Set(tag, highest);
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
      least = hn::Min(least, hn::Load(tag, &registers[variable][i]));
      most = hn::Max(most, hn::Load(tag, &registers[variable][i]));
    }
    margin = hn::Min(margin, hn::Sub(least, hn::Set(tag, lowest)));
    margin = hn::Min(margin, hn::Sub(hn::Set(tag, highest), most));
  }
  return hn::AllTrue(tag, hn::Ge(margin, hn::Zero(tag)));
}

bool try_shifts(const ShiftTable& table, const Lanes<std::int32_t>& moves, std::size_t count,
                Lanes<double>* registers) {
  const std::size_t padded = hwy::RoundUpTo(count, hn::Lanes(Tag{}));
  shift_lanes(table, moves, padded, registers, 1);
  if (are_in_range(table, padded, registers)) return true;
  shift_lanes(table, moves, padded, registers, -1);
  return false;
}

}  // namespace
}  // namespace zerovar::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zerovar::detail {

HWY_EXPORT(try_shifts);

bool apply_shifts(const ShiftTable& table, const Lanes<std::int32_t>& moves, std::size_t count,
                  std::span<Lanes<double>> registers) {
  return HWY_DYNAMIC_DISPATCH(try_shifts)(table, moves, count, registers.data());
}

}  // namespace zerovar::detail
#endif
