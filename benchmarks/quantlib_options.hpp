// Four options, priced by QuantLib's Monte Carlo engines.
#pragma once

#include <cstddef>
#include <cstdint>

namespace zerovar::benchmarks {

enum class Contract : std::uint8_t { european, barrier, heston, basket };

struct Price {
  double value;
  double std_error;
};

Price price_with_quantlib(Contract contract, std::size_t steps, std::size_t samples);

}  // namespace zerovar::benchmarks
