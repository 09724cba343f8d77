#include "walk/lattice.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace zerovar::detail {
namespace {

std::optional<Lattice> lattice_with(double denominator, std::span<const double> values,
                                    double most_points) {
  std::int64_t multiple = 0;
  for (const double value : values) {
    const double scaled = std::abs(value * denominator);
    if (scaled > most_points || std::abs(scaled - std::rint(scaled)) > 1e-14 * scaled)
      return std::nullopt;
    multiple = std::gcd(multiple, static_cast<std::int64_t>(std::llrint(scaled)));
  }
  return Lattice{denominator,
                 static_cast<double>(std::max<std::int64_t>(multiple, 1)) / denominator};
}

}  // namespace

std::optional<Lattice> lattice_of(std::span<const double> values) {
  constexpr int kMostParts = 1000;
  // Fractions come first, since their points are then the very doubles that a user writes.
  for (int parts = 1; parts <= kMostParts + 18; ++parts) {
    const double denominator = parts <= kMostParts ? parts : std::pow(10, 3 + parts - kMostParts);
    if (const auto found = lattice_with(denominator, values, 1e8)) return found;
  }
  const double least = std::abs(
      std::ranges::min(values, {}, [](double x) { return x != 0 ? std::abs(x) : HUGE_VAL; }));
  for (int parts = 1; parts <= kMostParts; ++parts) {
    if (const auto found = lattice_with(parts / least, values, 1e6)) return found;
  }
  return std::nullopt;
}

}  // namespace zerovar::detail
