// Exact draws from a law times a weight, by rejection under an envelope that is constant on bins.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "walk/dice.hpp"
#include "walk/quadrature.hpp"

namespace zerovar::detail {

class Bins {
 public:
  /// For one weight, or for any that stays below the same ceilings.
  struct Envelope {
    std::size_t first = 0;  // Of its bins.
    std::vector<double> ceilings{};
    std::vector<double> cumulative{};

    /// Over the mean weight, this is the mean number of tries for a draw.
    [[nodiscard]] double total() const { return cumulative.empty() ? 0 : cumulative.back(); }
  };

  /// The weights are expected to change little over `width`. The law must outlive the bins.
  Bins(const Quadrature& law, double width);

  /// Over the bins that meet `window`.
  [[nodiscard]] Envelope envelope(Range window,
                                  const std::function<double(Range)>& ceiling_over) const;

  template <class Weight>
  double draw(const Envelope& envelope, Weight weight, Dice& dice) const {
    while (true) {
      const auto index = static_cast<std::size_t>(
          std::ranges::lower_bound(envelope.cumulative, dice.uniform() * envelope.total()) -
          envelope.cumulative.begin());
      const Bin& bin = bins_[envelope.first + index];
      const double x = bin.panel != nullptr ? bin.range.low + dice.uniform() * bin.range.width()
                                            : atom_in(bin, dice);
      const double share =
          bin.panel != nullptr ? bin.panel->density(x) * bin.range.width() / bin.bound : 1;
      if (dice.uniform() * envelope.ceilings[index] < share * weight(x)) return x;
    }
  }

 private:
  struct Bin {
    Range range;
    double bound;                    // On its chance: for a panel, width times the highest density.
    const Quadrature::Panel* panel;  // Null for atoms.
    std::size_t first_atom = 0;
    std::size_t last_atom = 0;
  };

  [[nodiscard]] double atom_in(const Bin& bin, Dice& dice) const;

  const Quadrature* law_;
  std::vector<Bin> bins_;
  std::vector<double> within_bin_;  // For each atom, the chance up to it.
};

}  // namespace zerovar::detail
