#include "process/process_paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string_view>

#include <zerovar/models/process.hpp>

#include "paths/roulette.hpp"

namespace zerovar::detail {
namespace {

class PathRandom final : public Random {
 public:
  PathRandom(Stream stream, std::uint64_t path) : stream_(stream), path_(path) {}

  result_type operator()() override {
    if (drawn_ % 2 == 0) bits_ = draw_bits(stream_, Purpose::step, path_, drawn_ / 2);
    return bits_[drawn_++ % 2];
  }

 private:
  Stream stream_;
  std::uint64_t path_;
  std::uint64_t drawn_ = 0;
  std::array<std::uint64_t, 2> bits_{};
};

class ProcessRunner {
 public:
  ProcessRunner(Batch& batch, Method method)
      : batch_(&batch),
        experiment_(batch.plan().experiment),
        process_(experiment_->problem().data().process.get()),
        walker_(process_->make_walker()),
        method_(method),
        is_window_(experiment_->kind() == Experiment::Kind::window) {}

  void run() {
    Batch::Supply supply{*batch_};
    for (auto slot = supply.take(); slot && !has_ended_; slot = supply.take()) {
      outcome_ = {};
      walk(*slot);
      outcome_.is_finished = !has_ended_;
      batch_->outcomes()[*slot] = outcome_;
    }
  }

 private:
  using Field = Walker::Field;

  void walk(std::size_t slot) {
    const BatchPlan& plan = batch_->plan();
    PathRandom random{plan.stream, plan.first + slot};
    Draws draws{plan.stream, Purpose::part, plan.first + slot};
    walker_->restart();
    weight_ = 1;
    promised_ = 0;
    roulette_ = {};
    std::size_t phase = 0;
    double left = batch_->start(slot).time_left;
    while (count_work()) {
      if (walker_->has_arrived()) return pay(read(Field::exit, "exit"));
      if (left == 0) {
        if (!is_window_) return pay(read(Field::terminal, "terminal"));
        if (++phase + 1 == experiment_->phases().size()) return;
        outcome_.next_window();
        left = experiment_->phases()[phase].length;
      }
      if (left == kInfinity) play_roulette(draws);
      if (weight_ == 0) return;
      step(random);
      left -= 1;
    }
  }

  void step(Random& random) {
    const bool is_control = method_ == Method::control;
    const double factor = not_negative(walker_->read(Field::discount_factor), "discount_factor");
    const double expected = is_control ? read(Field::expected_u, "expected_u") : 0;
    // In a window the jumps of u cancel, which leaves the average of f + Pu - u.
    if (is_control && is_window_) outcome_.martingale += read(Field::u, "u") - expected;
    pay(read(Field::running, "running"));

    const Walker::Move move = walker_->step(random, method_ == Method::importance);
    weight_ *= not_negative(move.likelihood_ratio, "likelihood_ratio");
    pay(finite(move.transition, "transition"));
    weight_ *= factor;
    outcome_.steps += 1;
    if (is_control && !is_window_)
      outcome_.martingale += weight_ * (read(Field::u, "u") - expected);
  }

  void play_roulette(Draws& draws) {
    if (method_ == Method::importance && process_->has_u) return play_by_worth(draws);
    if (!process_->has_discount) return;
    const Number weight = roulette_.play(weight_, outcome_.reward, *experiment_, draws);
    if (method_ == Method::control && (weight != weight_ || promised_ == 0)) {
      const double u = read(Field::u, "u");
      if (promised_ == 0) promised_ = weight_ * std::abs(u);
      outcome_.martingale += (weight - weight_) * u;
      outcome_.has_run_away =
          roulette_.is_deep() && outgrows_discount(weight_ * u, promised_ + outcome_.reward.abs());
    }
    weight_ = outcome_.has_run_away ? Number{} : weight;
  }

  void play_by_worth(Draws& draws) {
    const double worth = read(Field::u, "u");
    if (!(worth > 0)) throw fault("u", worth, "positive for importance sampling");
    if (promised_ == 0) promised_ = worth;
    if (worth > kRunawayWorth) {
      outcome_.has_run_away = true;
      weight_ = 0;
    } else if (worth * weight_ < kNegligibleShare * std::max(promised_, outcome_.reward.abs())) {
      outcome_.has_faded = true;
      weight_ *= draws.next()[0] < 0.5 ? 0 : 2;
    }
  }

  void pay(double reward) { outcome_.reward += weight_ * reward; }

  [[nodiscard]] double read(Field field, std::string_view name) const {
    return finite(walker_->read(field), name);
  }
  [[nodiscard]] double finite(double value, std::string_view name) const {
    if (!std::isfinite(value)) throw fault(name, value, "finite");
    return value;
  }
  [[nodiscard]] double not_negative(double value, std::string_view name) const {
    if (value < 0) throw fault(name, value, "zero or more");
    return finite(value, name);
  }
  [[nodiscard]] InputError fault(std::string_view name, double value, std::string_view need) const {
    return InputError{
        fmt::format("the process's '{}' is {} after {} steps of a path, but must be {}", name,
                    value, outcome_.steps, need)};
  }

  /// Returns whether the batch goes on.
  bool count_work() {
    constexpr double kWorkPerStep = 100;
    constexpr unsigned kStepsBetweenLooks = 256;
    outcome_.work += kWorkPerStep;
    if (outcome_.work > batch_->plan().work_per_path) batch_->end_as_too_long();
    if (++steps_ % kStepsBetweenLooks == 0) has_ended_ = batch_->should_end();
    return !has_ended_;
  }

  Batch* batch_;
  const Experiment* experiment_;
  const UserProcess* process_;
  std::unique_ptr<Walker> walker_;
  Method method_;
  bool is_window_;
  unsigned steps_ = 0;
  bool has_ended_ = false;

  // Of the present path.
  Outcome outcome_;
  Number weight_;
  Number promised_;
  Roulette roulette_;
};

}  // namespace

void run_process_paths(Batch& batch, Method method) { ProcessRunner{batch, method}.run(); }

}  // namespace zerovar::detail
