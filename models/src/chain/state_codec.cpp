#include "chain/state_codec.hpp"

#include <algorithm>

namespace zerovar::detail {

StateCodec::StateCodec(std::span<const Variable> variables) {
  std::uint32_t used = 0;
  for (const Variable& variable : variables) {
    const auto lowest = static_cast<std::int64_t>(variable.lowest);
    const auto span = static_cast<Word>(static_cast<std::int64_t>(variable.highest) - lowest);
    const auto bits = static_cast<std::uint32_t>(std::bit_width(span | 1U));
    if (used + bits > 64) {
      ++words_;
      used = 0;
    }
    owners_.resize(64 * words_);
    std::fill_n(&owners_[64 * (words_ - 1) + used], bits,
                static_cast<std::uint32_t>(fields_.size()));
    fields_.push_back(
        {static_cast<std::uint32_t>(words_ - 1), used, (Word{1} << bits) - 1, lowest});
    used += bits;
  }
}

std::vector<Word> StateCodec::pack(std::span<const double> values) const {
  std::vector<Word> state(words_);
  for (std::size_t i = 0; i < fields_.size(); ++i) set(state, i, values[i]);
  return state;
}

std::vector<double> StateCodec::unpack(PackedState state) const {
  std::vector<double> values(fields_.size());
  for (std::size_t i = 0; i < fields_.size(); ++i) values[i] = get(state, i);
  return values;
}

}  // namespace zerovar::detail
