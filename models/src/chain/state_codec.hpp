// States packed into as few 64-bit words as their variables' ranges allow.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "chain/chain.hpp"

namespace zerovar::detail {

using Word = std::uint64_t;
using PackedState = std::span<const Word>;

/// Faster than a call to memmove, for the word or two that most states take.
inline void copy_state(PackedState from, std::span<Word> to) {
  to[0] = from[0];
  for (std::size_t i = 1; i < from.size(); ++i) to[i] = from[i];
}

class StateCodec {
 public:
  explicit StateCodec(std::span<const Variable> variables);

  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] std::size_t variables() const { return fields_.size(); }

  [[nodiscard]] double get(PackedState state, std::size_t variable) const {
    const Field& field = fields_[variable];
    const auto code = static_cast<std::int64_t>((state[field.word] >> field.shift) & field.mask);
    return static_cast<double>(code + field.lowest);
  }

  /// `value` must be in the variable's range.
  void set(std::span<Word> state, std::size_t variable, double value) const {
    const Field& field = fields_[variable];
    const auto code = static_cast<Word>(static_cast<std::int64_t>(value) - field.lowest);
    state[field.word] = (state[field.word] & ~(field.mask << field.shift)) | (code << field.shift);
  }

  /// Calls `visit` with each variable in which the two states differ.
  template <class Visit>
  void for_each_difference(PackedState first, PackedState second, Visit visit) const {
    for (std::size_t word = 0; word < words_; ++word) {
      for (Word differs = first[word] ^ second[word]; differs != 0;) {
        const std::size_t variable = owners_[64 * word + std::countr_zero(differs)];
        differs &= ~(fields_[variable].mask << fields_[variable].shift);
        visit(variable);
      }
    }
  }

  [[nodiscard]] std::vector<Word> pack(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> unpack(PackedState state) const;

 private:
  struct Field {
    std::uint32_t word;
    std::uint32_t shift;
    Word mask;
    std::int64_t lowest;
  };

  std::vector<Field> fields_;
  std::vector<std::uint32_t> owners_;  // The variable that each bit belongs to.
  std::size_t words_ = 1;
};

}  // namespace zerovar::detail
