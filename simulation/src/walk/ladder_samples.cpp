// The estimators of E f(M) by Ensor and Glynn (2000). Z is the exponential level, with the rate
// theta, and R(t) is the last record at or below t.
//
//     maximum   f(R(Z))                              with the control f(Z)
//     ladder    theta * integral of f(R(t)) to Z     with the controls theta * integral of f, and Z
//     cramer    the mean of f(R(Z)) over Z, as far as the peak of the reward
#include <cmath>
#include <memory>

#include "walk/breaks.hpp"
#include "walk/ladder.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

/// A table of f stands in for it in the controls, so that their means are known to the last digit.
class LevelControls {
 public:
  LevelControls(const ProblemData& problem, double theta) : theta_(theta), f_(table_of(problem)) {
    const Quadrature level{{Distribution::Family::gamma, 1, theta}, 1};
    for_nodes_after(f_, level, 0, 0, [&](std::size_t i, double z, double weight) {
      mean_ += weight * f_.pieces()[i].at(z);
    });
    integrals_.push_back(0);
    for (std::size_t i = 0; i + 1 < f_.pieces().size(); ++i)
      integrals_.push_back(integrals_[i] + integral_within(i, f_.range_of_piece(i).high));
  }

  [[nodiscard]] double of_maximum(double z) const { return f_.at(z) - mean_; }
  [[nodiscard]] double of_ladder(double z) const {
    const std::size_t i = f_.index_of(z);
    return theta_ * (integrals_[i] + integral_within(i, z)) - mean_;
  }

 private:
  static Piecewise table_of(const ProblemData& problem) {
    const Prospect& prospect = *problem.prospect;
    const Expression reward = lasting_phase(problem).running;
    const auto f = [&](double w) {
      const double found = evaluate_at(reward, w);
      const double value = std::isfinite(found) ? found : 0;
      return Probe{value, 1e-8 * std::abs(value), 0, 200};
    };
    return fit_pieces(f, edges_around(prospect.breaks, *problem.walk, prospect.reach), {}, 1e6);
  }

  /// From the piece's left end, or from 0.
  [[nodiscard]] double integral_within(std::size_t i, double z) const {
    const Piecewise::Piece& piece = f_.pieces()[i];
    if (piece.per_half_width == 0)
      return piece.at(0) * (z - std::max(f_.range_of_piece(i).low, 0.0));
    Quintic integrated = piece.shape;  // Times t.
    for (std::size_t k = 0; k < kQuinticTerms; ++k)
      integrated.coefficients[k] /= static_cast<double>(k + 1);
    const double t = piece.local(z);
    return (t * integrated.at(t) + integrated.at(-1)) / piece.per_half_width;
  }

  double theta_;
  Piecewise f_;
  double mean_ = 0;                // Of f(Z), and so of theta times the integral of f up to Z.
  std::vector<double> integrals_;  // Up to each piece.
};

class LadderSamples {
 public:
  explicit LadderSamples(const Design& design)
      : method_(design.method),
        program_(design.experiment->problem()),
        walk_(*program_.problem.data().walk) {
    if (has_controls(design.method)) controls_.emplace(program_.problem.data(), walk_.root());
  }

  void run(Batch& batch) const {
    Dice dice{batch.plan().stream};
    Stretch stretch{program_};
    RecordWalk::Climb climb{walk_, dice, batch};
    run_each_path(batch, dice, [&](std::uint64_t /*path*/) {
      climb.restart();
      Outcome outcome =
          method_ == Method::cramer ? weighed(climb, stretch, dice) : drawn(climb, stretch, dice);
      outcome.steps = climb.steps();
      outcome.work = kWorkPerPath + kWorkPerPlainStep * climb.steps() +
                     (8 + program_.work_per_step) * static_cast<double>(climb.records().size());
      return outcome;
    });
  }

 private:
  /// The sum of f(record) * weight(record, next record), over all records but the last.
  template <class Weight>
  static Number sum_over(std::span<const double> records, Stretch& stretch, Weight weight) {
    Number sum = 0;
    for (std::size_t first = 0; first + 1 < records.size(); first += kLanes) {
      const std::size_t count = std::min(kLanes, records.size() - 1 - first);
      stretch.evaluate_at(records.subspan(first, count));
      for (std::size_t i = 0; i < count; ++i) {
        const double paid = stretch.checked(WalkProgram::running, i);
        if (paid != 0) sum += paid * weight(records[first + i], records[first + i + 1]);
      }
    }
    return sum;
  }

  /// The draw, if the level is the one last passed.
  static Number paid_at_maximum(const RecordWalk::Climb& climb, Stretch& stretch) {
    return sum_over(std::span{climb.records()}.last(2), stretch,
                    [](double /*low*/, double /*high*/) { return 1.0; });
  }

  Outcome drawn(RecordWalk::Climb& climb, Stretch& stretch, Dice& dice) const {
    const double theta = walk_.root();
    const double z = dice.exponential() / theta;
    if (!climb.pass(z)) return {};
    const bool is_ladder = averages_records(method_);
    const auto stay = [&](double low, double high) { return theta * (std::min(high, z) - low); };
    Outcome outcome{is_ladder ? sum_over(climb.records(), stretch, stay)
                              : paid_at_maximum(climb, stretch)};
    if (controls_)
      outcome.martingale = is_ladder ? controls_->of_ladder(z) : controls_->of_maximum(z);
    outcome.second_control = theta * z - 1;
    outcome.is_finished = true;
    return outcome;
  }

  /// For f = 1 above a level and 0 below, this is exp(-theta * the first record above it), which is
  /// Siegmund's estimator of a ruin probability.
  Outcome weighed(RecordWalk::Climb& climb, Stretch& stretch, Dice& dice) const {
    const double theta = walk_.root();
    if (!climb.pass(program_.problem.data().prospect->peak)) return {};
    const Number below = sum_over(climb.records(), stretch, [&](double low, double high) {
      return Number::exp(-theta * low) * -std::expm1(-theta * (high - low));
    });
    // Given that Z is above the last record, it is so by an exponential amount.
    const double last = climb.records().back();
    if (!climb.pass(last + dice.exponential() / theta)) return {};
    return {.reward = below + Number::exp(-theta * last) * paid_at_maximum(climb, stretch),
            .is_finished = true};
  }

  Method method_;
  WalkProgram program_;
  RecordWalk walk_;
  std::optional<LevelControls> controls_;
};

}  // namespace

WalkWorker ladder_samples(const Design& design) {
  return [samples = std::make_shared<const LadderSamples>(design)](Batch& batch) {
    samples->run(batch);
  };
}

}  // namespace zerovar::detail
