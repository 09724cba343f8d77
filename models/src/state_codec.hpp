// States packed into as few 64-bit words as their variables' ranges allow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "chain.hpp"

namespace zerovar::detail {

using Word = std::uint64_t;
using PackedState = std::span<const Word>;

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
  std::size_t words_ = 1;
};

}  // namespace zerovar::detail
