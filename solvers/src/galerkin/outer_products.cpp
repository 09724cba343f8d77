// Highway includes this file once for each instruction set, and picks the best at run time.
#include "galerkin/outer_products.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "galerkin/outer_products.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace zerovar::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;

constexpr std::size_t kTile = OuterProducts::kTile;

/// `Rows` rows of the sums, four vectors wide, stay in registers over all the states.
template <std::size_t Rows>
HWY_INLINE void add_patch(const Lanes<double>* left, const double* right, std::size_t count,
                          double* sums) {
  const Tag tag;
  const auto place = [&](std::size_t k) { return k / 4 * kTile + k % 4 * hn::MaxLanes(tag); };
  std::array<hn::Vec<Tag>, 4 * Rows> patch;
  HWY_UNROLL(16)
  for (std::size_t k = 0; k < patch.size(); ++k) patch[k] = hn::LoadU(tag, sums + place(k));
  for (std::size_t state = 0; state < count; ++state) {
    HWY_UNROLL(16)
    for (std::size_t k = 0; k < patch.size(); ++k) {
      patch[k] = hn::MulAdd(hn::Set(tag, left[k / 4][state]),
                            hn::Load(tag, right + state * kTile + place(k % 4)), patch[k]);
    }
  }
  HWY_UNROLL(16)
  for (std::size_t k = 0; k < patch.size(); ++k) hn::StoreU(patch[k], tag, sums + place(k));
}

/// `right` holds one tile, state by state.
void add_tile(std::span<const Lanes<double>> left, const double* right, std::size_t count,
              double* sums) {
  constexpr std::size_t kRows = hn::MaxLanes(Tag{}) == 8 ? 4 : 2;  // As the registers allow.
  for (std::size_t column = 0; column < kTile; column += 4 * hn::MaxLanes(Tag{})) {
    std::size_t row = 0;
    for (; row + kRows <= left.size(); row += kRows)
      add_patch<kRows>(&left[row], right + column, count, sums + row * kTile + column);
    for (; row < left.size(); ++row)
      add_patch<1>(&left[row], right + column, count, sums + row * kTile + column);
  }
}

}  // namespace
}  // namespace zerovar::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zerovar::detail {

HWY_EXPORT(add_tile);

OuterProducts::OuterProducts(std::size_t rows, std::size_t columns)
    : rows_(rows), sums_(rows * ((columns + kTile - 1) / kTile * kTile)) {}

void OuterProducts::add(std::span<const Lanes<double>> left, std::span<const Lanes<double>> right,
                        std::size_t count) {
  alignas(64) std::array<double, kLanes * kTile> tile{};
  for (std::size_t first = 0; first < right.size(); first += kTile) {
    for (std::size_t column = first; column < std::min(first + kTile, right.size()); ++column) {
      for (std::size_t state = 0; state < count; ++state)
        tile[state * kTile + column - first] = right[column][state];
    }
    HWY_DYNAMIC_DISPATCH(add_tile)(left, tile.data(), count, &sums_[first * rows_]);
  }
}

}  // namespace zerovar::detail
#endif
