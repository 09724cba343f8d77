#include "walk/weighted_draw.hpp"

#include <cmath>

namespace zerovar::detail {

Bins::Bins(const Quadrature& law, double width) : law_(&law) {
  const auto atoms = law.atoms();
  const double run_width = atoms.size() > 64 ? width / 2 : 0;
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    if (bins_.empty() || atoms[i] - bins_.back().range.low > run_width)
      bins_.push_back({{atoms[i], atoms[i]}, 0, nullptr, i});
    Bin& bin = bins_.back();
    bin.range.high = atoms[i];
    bin.last_atom = i;
    within_bin_.push_back(bin.bound += law.atom_weights()[i]);
  }
  for (const Quadrature::Panel& panel : law.panels()) {
    const double wanted = std::ceil(panel.range.width() / width);
    const int parts =
        static_cast<int>(std::clamp(wanted, 2.0, law.panels().size() < 8 ? 128.0 : 6.0));
    const double step = panel.range.width() / parts;
    for (int i = 0; i < parts; ++i) {
      const Range range{panel.range.low + i * step, panel.range.low + (i + 1) * step};
      const auto shape = Polynomial<14>::of(
          [&](double t) { return panel.density(middle_of(range) + t * range.width() / 2); });
      bins_.push_back({range, (shape.at(0) + shape.swing()) * range.width(), &panel});
    }
  }
  std::ranges::sort(bins_, {}, [](const Bin& bin) { return middle_of(bin.range); });
}

Bins::Envelope Bins::envelope(Range window,
                              const std::function<double(Range)>& ceiling_over) const {
  auto bin = std::ranges::lower_bound(bins_, window.low, {},
                                      [](const Bin& each) { return each.range.high; });
  Envelope envelope{static_cast<std::size_t>(bin - bins_.begin())};
  for (; bin != bins_.end() && bin->range.low <= window.high; ++bin) {
    const double ceiling = std::max(ceiling_over(bin->range), 0.0);
    envelope.ceilings.push_back(ceiling);
    envelope.cumulative.push_back(envelope.total() + ceiling * bin->bound);
  }
  return envelope;
}

double Bins::atom_in(const Bin& bin, Dice& dice) const {
  if (const double power = law_->lump_power(bin.range.low); power > 0)
    return bin.range.low * std::exp(-power * dice.exponential());
  if (bin.first_atom == bin.last_atom) return bin.range.low;
  const auto chances =
      std::span{within_bin_}.subspan(bin.first_atom, bin.last_atom - bin.first_atom);
  const auto found = std::ranges::lower_bound(chances, dice.uniform() * bin.bound);
  return law_->atoms()[bin.first_atom + static_cast<std::size_t>(found - chances.begin())];
}

}  // namespace zerovar::detail
