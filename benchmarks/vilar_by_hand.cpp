#include "vilar_by_hand.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <random>

namespace zerovar::benchmarks {
namespace {

/// xoshiro256+ (Blackman and Vigna), among the fastest generators that are fit for doubles.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) {
    std::mt19937_64 seeder{seed};
    for (std::uint64_t& word : state_) word = seeder();
  }

  /// In [0, 1).
  double uniform() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t bits = a + d;
    const std::uint64_t shifted = b << 17U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return static_cast<double>(bits >> 11U) * 0x1p-53;
  }

 private:
  std::array<std::uint64_t, 4> state_{};
};

struct Counts {
  double da = 1, dr = 1, dpa = 0, dpr = 0, ma = 0, mr = 0, act = 0, rep = 0, cpx = 0;
};

/// The rates of all the reactions, gathered by species.
double total_rate(const Counts& x) {
  return (x.act * (x.da + x.dr + 2 * x.rep + 1) + (60 * x.ma + 5.5 * x.mr)) +
         ((50 * x.da + 550 * x.dpa) + (0.01 * x.dr + 150 * x.dpr) + (x.cpx + 0.2 * x.rep));
}

/// Fires the reaction that lies at `point` when the rates are laid end to end. Trying the frequent
/// ones first is faster than a search without branches. Each rate is zero where its guard fails.
void react(Counts& x, double point) {
  const auto at = [&point](double rate) { return (point -= rate) < 0; };
  // clang-format off
  if      (at(50 * x.ma))                { ++x.act; }
  else if (at(2 * x.act * x.rep))        { --x.act; --x.rep; ++x.cpx; }
  else if (at(x.cpx))                    { --x.cpx; ++x.rep; }
  else if (at(x.act))                    { --x.act; }
  else if (at(5 * x.mr))                 { ++x.rep; }
  else if (at(0.2 * x.rep))              { --x.rep; }
  else if (at(10 * x.ma))                { --x.ma; }
  else if (at(50 * x.da + 500 * x.dpa))  { ++x.ma; }
  else if (at(x.da * x.act))             { --x.da; --x.act; ++x.dpa; }
  else if (at(50 * x.dpa))               { --x.dpa; ++x.da; ++x.act; }
  else if (at(x.dr * x.act))             { --x.dr; --x.act; ++x.dpr; }
  else if (at(100 * x.dpr))              { --x.dpr; ++x.dr; ++x.act; }
  else if (at(0.01 * x.dr + 50 * x.dpr)) { ++x.mr; }
  else if (at(0.5 * x.mr))               { --x.mr; }
  // clang-format on
}

}  // namespace

VilarPath simulate_vilar_by_hand(double horizon, std::uint64_t seed) {
  Generator generator{seed};
  Counts counts;
  double time = 0;
  for (std::uint64_t events = 0;; ++events) {
    const double total = total_rate(counts);
    time -= std::log(1 - generator.uniform()) / total;
    if (time > horizon) return {.repressor = counts.rep, .events = events};
    react(counts, generator.uniform() * total);
  }
}

}  // namespace zerovar::benchmarks
