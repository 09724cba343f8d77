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

  /// Its generator is the tilted kernel less `shift`, which must exceed the leading eigenvalue.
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
  constexpr int kMostRounds = 500;
  const Vector ones = Vector::Ones(kernel.diagonal.size());
  Leading leading{ones, {}};
  for (int round = 1;; ++round) {
    Tilted tilted{kernel, leading.right};
    leading.value = {tilted.row_sums.minCoeff(), tilted.row_sums.maxCoeff()};
    // An entry that belongs at zero falls a millionfold each round, once the high end is close.
    const bool has_zero = leading.right.minCoeff() <= kTiny;
    const double rounding = 1e-13 * std::max({scale, std::abs(leading.value.high), 1e-100});
    if (leading.value.width() <= rounding || has_zero || round == kMostRounds) return leading;
    const double shift = leading.value.high + std::max(1e-6 * leading.value.width(), rounding);
    leading.right = with_largest_one(
        leading.right.cwiseProduct(reward_until_leaving(tilted.shifted(shift), ones, budget)));
  }
}

Vector resolvent(const Kernel& kernel, double shift, Budget& budget) {
  const Vector ones = Vector::Ones(kernel.diagonal.size());
  TransientChain chain = Tilted{kernel, ones}.shifted(shift);
  chain.departure = shift - kernel.diagonal.array();
  chain.cancelled = kernel.diagonal.cwiseAbs().cwiseMax(kTiny);
  return with_largest_one(reward_until_leaving(chain, ones, budget));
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
