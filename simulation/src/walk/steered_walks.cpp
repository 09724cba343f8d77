// Importance sampling of a walk: each reward is weighed by the likelihood ratio up to it (Awad et
// al. 2013, equation 5).
#include <cmath>
#include <deque>
#include <memory>

#include "expression/substitution.hpp"
#include "walk/ladder.hpp"
#include "walk/steered_step.hpp"
#include "walk/walk_cycles.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

class SteeredWalks {
 public:
  explicit SteeredWalks(const Design& design)
      : program_(design.experiment->problem()),
        fit_(design.u->fit->walk),
        small_share_(design.u->is_formula ? 1e-4 : 0.05),
        plain_(walk()),
        bins_{Bins{walk().summands[0].quadrature, walk().scale / 2},
              Bins{walk().summands[1].quadrature, walk().scale / 2}} {
    for (const Stage& stage : fit_->steering) steps_.emplace_back(stage, walk(), bins_, plain_);
    if (walk().starts_stationary && problem().total() != nullptr) records_.emplace(walk());
  }

  void run(Batch& batch) const {
    Dice dice{batch.plan().stream};
    Stretch stretch{program_};
    run_each_path(batch, dice, [&](std::uint64_t /*path*/) {
      const auto from = [&](double start) { return steer(start, stretch, dice, batch); };
      if (problem().total() != nullptr) return from_start(walk(), records_, dice, batch, from);
      Outcome outcome = from(0);
      if (outcome.is_finished) add_length(outcome, stretch, dice, batch);
      return outcome;
    });
  }

 private:
  [[nodiscard]] const ProblemData& problem() const { return program_.problem.data(); }
  [[nodiscard]] const Walk& walk() const { return *problem().walk; }

  /// What the path is paid if it ends here.
  [[nodiscard]] std::optional<double> final_reward(double w, double time, Stretch& stretch) const {
    if (problem().total() == nullptr) return w == 0 && time > 0 ? std::optional{0.0} : std::nullopt;
    stretch.evaluate_step(w, time, w);
    if (time == problem().total()->phases.front().length)
      return stretch.checked(WalkProgram::terminal, 0);
    if (stretch.output(WalkProgram::until)[0] != 0) return stretch.checked(WalkProgram::exit, 0);
    return std::nullopt;
  }

  Outcome steer(double w, Stretch& stretch, Dice& dice, Batch& batch) const {
    const bool is_endless = lasting_phase(problem()).length == kInfinity;
    Outcome outcome{.work = kWorkPerPath};
    Number weight = 1;
    Number first_worth = 0;
    auto step = steps_.begin();
    for (Pacer pacer; weight != 0; pacer.next()) {
      if (const auto paid = final_reward(w, outcome.steps, stretch)) {
        outcome.reward += weight * *paid;
        break;
      }
      if (outcome.steps > 0 && pacer.should_end(batch, outcome.work)) return outcome;
      while (std::next(step) != steps_.end() &&
             std::next(step)->stage().first_step() <= outcome.steps)
        ++step;
      const SteeredMove move = step->from(w, dice);
      if (reads_arrival_ || problem().total() == nullptr)
        stretch.evaluate_step(w, outcome.steps, move.position);
      outcome.reward +=
          weight * ((reads_arrival_ ? move.ratio : 1) * stretch.checked(WalkProgram::running, 0));
      weight *= move.ratio * stretch.checked(WalkProgram::discount, 0);
      w = move.position;
      ++outcome.steps;
      outcome.work += 60 + 8 * program_.work_per_step + move.work;

      const Number worth = weight * step->stage().u().at(w);
      outcome.slack += worth * move.error;
      if (first_worth == 0) first_worth = worth;
      if (!is_endless || worth >= small_share_ * first_worth) continue;
      // Under the new measure a path need never end, so roulette ends it. Paying u's worth for what
      // the gamble drops, and charging it for what it adds, leaves only the error of u as noise.
      const double factor = dice.uniform() < 0.25 ? 4 : 0;
      outcome.reward += (1 - factor) * worth;
      weight *= factor;
    }
    outcome.is_finished = true;
    return outcome;
  }

  /// The mean length of a cycle is no rare matter, and takes the control.
  void add_length(Outcome& outcome, Stretch& stretch, Dice& dice, Batch& batch) const {
    constexpr double kCycles = 16;
    const Stage* control = fit_->length.empty() ? nullptr : &fit_->length.front();
    const Cycles cycles = run_cycles({&plain_, control, 0, kCycles, true}, stretch, dice, batch);
    outcome.elapsed = (cycles.steps - cycles.gain.martingale) / kCycles;
    outcome.slack += outcome.reward.abs() * (cycles.gain.slack / cycles.steps);
    outcome.steps += cycles.steps;
    outcome.work += kWorkPerControlledStep * cycles.steps;
    outcome.is_finished = cycles.is_finished;
  }

  WalkProgram program_;
  std::shared_ptr<const WalkFit> fit_;
  /// Of what a path was worth at first. The user's u is followed for longer, as it was meant.
  double small_share_;
  bool reads_arrival_ = variables_read(lasting_phase(problem()).running + discount_of(problem()))
                            .contains(Walk::kNextValue);
  Increments plain_;
  std::array<Bins, 2> bins_;
  std::deque<SteeredStep> steps_;
  std::optional<RecordWalk> records_;
};

}  // namespace

WalkWorker steered_walks(const Design& design) {
  return
      [walks = std::make_shared<const SteeredWalks>(design)](Batch& batch) { walks->run(batch); };
}

}  // namespace zerovar::detail
