#include "truncation/table_exits.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "linear/passage.hpp"
#include "table/region.hpp"

namespace zerovar::detail {
namespace {

/// Inverts a distribution that is seen once, parcel by parcel, for many uniform numbers together.
class Inversion {
 public:
  Inversion(std::span<const ExitLaw::Uniforms> uniforms, double total)
      : uniforms_(uniforms), total_(total), order_(uniforms.size()), exits_(uniforms.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    std::ranges::sort(order_, {}, [&](std::size_t i) { return uniforms[i][0]; });
  }

  /// Passes over a parcel if no draw falls in it, and says whether it did.
  bool skip(double mass) {
    if (falls_below(seen_ + mass)) return false;
    seen_ += mass;
    return true;
  }

  /// `make` gives the exit from a draw's second uniform number.
  template <class Make>
  void offer(double mass, Make make) {
    seen_ += mass;
    for (; falls_below(seen_); ++next_) exits_[order_[next_]] = make(uniforms_[order_[next_]][1]);
    if (mass > heaviest_) {
      heaviest_ = mass;
      fallback_ = make(0.5);
    }
  }

  std::vector<Exit> finish() && {
    // Rounding can leave the parcels just short of the total.
    for (; next_ < order_.size(); ++next_) exits_[order_[next_]] = fallback_;
    return std::move(exits_);
  }

 private:
  [[nodiscard]] bool falls_below(double mass) const {
    return next_ < order_.size() && uniforms_[order_[next_]][0] * total_ < mass;
  }

  std::span<const ExitLaw::Uniforms> uniforms_;
  double total_;
  std::vector<std::size_t> order_;
  std::vector<Exit> exits_;
  std::size_t next_ = 0;
  double seen_ = 0;
  double heaviest_ = 0;
  Exit fallback_;
};

/// When step k (from 0) of a piece ends, given that it does so within the piece.
double time_of(const SteppedChain& chain, const Piece& piece, std::uint64_t k, double uniform) {
  const auto steps = static_cast<double>(k + 1);
  if (chain.clock_rate == 0) return steps;
  // The time of that tick has a gamma distribution.
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const double in_time = boost::math::gamma_p(steps, chain.clock_rate * piece.length, Policy{});
  return boost::math::gamma_p_inv(steps, uniform * in_time, Policy{}) / chain.clock_rate;
}

/// Under a discount, what an exit is worth changes with its time by as much as its mass does, one
/// way or the other. So the draws are shared among three guesses at that worth: the same at all
/// times, as for a running reward; the inverse of the discount so far, as for a terminal one; and
/// the inverse of the mass in the table, which spreads them over all times.
class TimeTilt {
 public:
  explicit TimeTilt(const SteppedChain& chain)
      : growth_(chain.growth.high),
        per_step_(chain.clock_rate > 0 ? std::log1p(growth_ / chain.clock_rate) : growth_) {}

  void count(const Piece& piece, std::uint64_t k, const Vector& mass, double flow) {
    if (flow == 0) return;
    total_ += flow;
    const Guesses worth = guesses(piece, k, mass);
    for (std::size_t i = 0; i < worth.size(); ++i) sums_[i] += flow * worth[i];
  }

  /// The chance of drawing an exit, over its share of the flow. It is 1 if nothing was counted.
  [[nodiscard]] Number at(const Piece& piece, std::uint64_t k, const Vector& mass) const {
    if (total_ == 0 || mass.isZero(0)) return 1;
    const Guesses worth = guesses(piece, k, mass);
    Number favour = 0;
    for (std::size_t i = 0; i < worth.size(); ++i) favour += worth[i] / sums_[i];
    return favour * total_ / worth.size();
  }

 private:
  using Guesses = std::array<Number, 3>;

  /// For a unit of the piece's mass.
  [[nodiscard]] Guesses guesses(const Piece& piece, std::uint64_t k, const Vector& mass) const {
    const double power = growth_ * piece.start + per_step_ * static_cast<double>(k);
    return {piece.unit, piece.unit * Number::exp(-power), Number{1} / mass.sum()};
  }

  double growth_;
  double per_step_;
  double total_ = 0;
  Guesses sums_{};
};

class TableExits final : public ExitLaw {
 public:
  TableExits(std::shared_ptr<const StateTable> table, std::vector<ValueTable> phases, Flow flow,
             std::vector<double> promise)
      : table_(std::move(table)),
        phases_(std::move(phases)),
        flow_(std::move(flow)),
        tilt_(std::move(promise)) {
    const double mean =
        std::inner_product(tilt_.begin(), tilt_.end(), flow_.exits.begin(), 0.0) / flow_.split.flow;
    for (double& tilt : tilt_) tilt = mean > kTiny ? (1 + tilt / mean) / 2 : 1;
  }

  [[nodiscard]] double work() const override {
    return 10 * static_cast<double>(tilt_.size()) + flow_.stepping_work;
  }

  /// One that has a time inverts a gamma distribution.
  [[nodiscard]] double work_per_exit() const override {
    return flow_.stepping_work > 0 ? 2500 : 150;
  }

  [[nodiscard]] std::vector<Exit> draw(std::span<const Uniforms> uniforms,
                                       Deadline& deadline) const override {
    Inversion inversion{uniforms, flow_.split.flow};
    for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
      const PhaseFlow& flow = flow_.phases[phase];
      offer_at_once(phase, flow.entry, inversion);
      if (phases_[phase].grid.kind == TimeGrid::Kind::none) {
        offer_at_once(phase, flow.exits, inversion);
      } else if (std::ranges::any_of(flow.exits, [](double mass) { return mass > 0; })) {
        Budget budget{deadline, 0};
        try {
          offer_step_by_step(phase, inversion, budget);
        } catch (const OutOfBudget&) {
          return {};
        }
      }
    }
    return std::move(inversion).finish();
  }

 private:
  [[nodiscard]] double tilt(std::size_t phase, StateId state) const {
    return phases_[phase].roles[state] == Role::outside ? tilt_[state] : 0;
  }

  /// For exits whose time is the start of the phase, or does not matter.
  void offer_at_once(std::size_t phase, std::span<const double> masses,
                     Inversion& inversion) const {
    for (StateId state = 0; state < masses.size(); ++state) {
      if (masses[state] == 0) continue;
      inversion.offer(masses[state] * tilt(phase, state), [&](double /*uniform*/) {
        return Exit{state, phase, phases_[phase].grid.length, 1 / tilt_[state]};
      });
    }
  }

  /// The flow by step and state is too large to keep, so the forward equations are run again.
  void offer_step_by_step(std::size_t phase, Inversion& inversion, Budget& budget) const {
    const TimeGrid& grid = phases_[phase].grid;
    const Region region{*table_, phases_[phase]};
    const SteppedChain chain = region.stepped(grid);
    const auto for_each_exit = [&](Eigen::Index i, auto visit) {
      const Row row = table_->row(region.states[i]);
      const double weight = chain.holding[i] * phases_[phase].discount(region.states[i]).factor;
      for (std::size_t jump = 0; jump < row.targets.size(); ++jump) {
        const StateId target = row.targets[jump];
        visit(target, weight * row.rates[jump] * tilt(phase, target));
      }
    };
    Vector leak = Vector::Zero(region.chain.size());
    for (Eigen::Index i = 0; i < leak.size(); ++i) {
      for_each_exit(i, [&](StateId /*target*/, double chance) { leak[i] += chance; });
    }

    const auto pass = [&](const PieceObserver& observe) {
      const double length = grid.kind == TimeGrid::Kind::steps ? grid.length - 1 : grid.length;
      const PhaseFlow& flow = flow_.phases[phase];
      pass_forward(chain, region.gather(flow.entry), {length, flow_.tail, flow.may_shrink}, budget,
                   observe);
    };
    TimeTilt by_time{chain};
    if (chain.is_discounted()) {
      pass([&](const Piece& piece, std::uint64_t k, const Vector& mass, double taken) {
        by_time.count(piece, k, mass, taken * mass.dot(leak));
      });
    }
    pass([&](const Piece& piece, std::uint64_t k, const Vector& mass, double taken) {
      const Number favour = by_time.at(piece, k, mass);
      const double share = taken * favour;
      if (inversion.skip(share * mass.dot(leak))) return;
      for (Eigen::Index i = 0; i < leak.size(); ++i) {
        if (inversion.skip(share * mass[i] * leak[i])) continue;
        for_each_exit(i, [&](StateId target, double chance) {
          inversion.offer(share * mass[i] * chance, [&](double uniform) {
            const double left = grid.length - piece.start - time_of(chain, piece, k, uniform);
            return Exit{target, phase, std::max(left, grid.length * kEpsilon),
                        piece.unit / favour / tilt_[target]};
          });
        });
      }
    });
  }

  std::shared_ptr<const StateTable> table_;
  std::vector<ValueTable> phases_;
  Flow flow_;
  std::vector<double> tilt_;  // The chance of drawing an exit, over its share of the flow.
};

}  // namespace

double largest_exit_weight(const ProblemData& problem) {
  const Total* total = problem.total();
  if (total == nullptr || !total->discount || total->is_endless()) return 2;
  return may_grow(problem) ? kInfinity : 6;
}

std::shared_ptr<const ExitLaw> make_exit_law(std::shared_ptr<const StateTable> table,
                                             std::vector<ValueTable> phases, Flow flow,
                                             std::vector<double> promise) {
  return std::make_shared<const TableExits>(std::move(table), std::move(phases), std::move(flow),
                                            std::move(promise));
}

}  // namespace zerovar::detail
