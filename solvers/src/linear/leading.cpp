#include "linear/leading.hpp"

#include "linear/endless.hpp"

namespace zerovar::detail {
namespace {

/// The kernel as seen through a positive vector v: entry (x, y) is multiplied by v(y) / v(x).
struct Tilted {
  Tilted(const Kernel& kernel, const Vector& v)
      : chain{.rates = v.cwiseInverse().asDiagonal() * kernel.off_diagonal * v.asDiagonal(),
              .leave = Vector::Zero(v.size()),
              .starts = kernel.starts},
        row_sums(chain.departure_rates() + kernel.diagonal) {}

  /// Its generator is the tilted kernel less `shift`, which must exceed every row sum.
  const TransientChain& shifted(double shift) {
    chain.leave = shift - row_sums.array();
    return chain;
  }

  TransientChain chain;
  Vector row_sums;
};

Vector with_largest_one(const Vector& v) { return (v / v.maxCoeff()).cwiseMax(kTiny); }

}  // namespace

Leading find_leading(const Kernel& kernel, double scale, Budget& budget) {
  constexpr int kMostRounds = 2000;
  const Vector ones = Vector::Ones(kernel.diagonal.size());
  Leading leading{ones, {}};
  for (int round = 0, stalls = 0; round < kMostRounds && stalls < 3; ++round) {
    Tilted tilted{kernel, leading.right};
    const Range sums{tilted.row_sums.minCoeff(), tilted.row_sums.maxCoeff()};
    // The high end converges first, and in a reducible matrix alone.
    const bool has_stalled = leading.value.high - sums.high <= 1e-13 * scale &&
                             sums.width() > 0.99 * leading.value.width();
    stalls = has_stalled ? stalls + 1 : 0;
    leading.value = sums;
    if (sums.width() <= 1e-13 * scale || round + 1 == kMostRounds || stalls == 3) break;
    const double shift = sums.high + std::max(1e-6 * sums.width(), 1e-13 * scale);
    leading.right = with_largest_one(
        leading.right.cwiseProduct(reward_until_leaving(tilted.shifted(shift), ones, budget)));
  }
  return leading;
}

Vector resolvent(const Kernel& kernel, const Leading& leading, double gap, Budget& budget) {
  Tilted tilted{kernel, leading.right};
  const Vector ones = leading.right.minCoeff() * leading.right.cwiseInverse();
  return with_largest_one(leading.right.cwiseProduct(
      reward_until_leaving(tilted.shifted(leading.value.high + gap), ones, budget)));
}

Vector tilted_occupation(const Kernel& kernel, const Vector& right, Eigen::Index start, double gap,
                         Budget& budget) {
  Tilted tilted{kernel, right};
  const TransientChain& chain = tilted.shifted(tilted.row_sums.maxCoeff() + gap);
  Vector time = Vector::Unit(right.size(), start);
  // Each pass forgets more of the start.
  for (int pass = 0; pass < 3; ++pass) {
    time = time_until_leaving(chain, time, budget).x;
    time /= time.sum();
  }
  return time;
}

}  // namespace zerovar::detail
