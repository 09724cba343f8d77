#pragma once

#include <cstdint>

#include "approximation/pilot.hpp"
#include "chain/state_block.hpp"

namespace zerovar::detail {

/// Hears of the visits of one thread's paths. It sees one step in `spacing`, from a random one on.
class Witness {
 public:
  explicit Witness(std::uint32_t spacing) : spacing_(spacing) {}
  Witness(const Witness&) = delete;
  Witness& operator=(const Witness&) = delete;
  virtual ~Witness() = default;

  [[nodiscard]] std::uint32_t spacing() const { return spacing_; }

  /// The visit's state is in `lane`.
  virtual void note(const Visit& visit, const StateBlock& block, std::size_t lane) = 0;

 private:
  std::uint32_t spacing_;
};

}  // namespace zerovar::detail
