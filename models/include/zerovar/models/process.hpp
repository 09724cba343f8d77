// A discrete-time process of your own, on any state type, given as callables.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <zerovar/models/problem.hpp>

namespace zerovar {

/// The random numbers of one path. It suits the distributions of <random>; make those afresh in
/// each step, since some keep a spare draw.
class Random {
 public:
  using result_type = std::uint64_t;  // NOLINT(readability-identifier-naming)
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  virtual ~Random() = default;
  virtual result_type operator()() = 0;
  /// In [0, 1).
  double uniform() { return static_cast<double>((*this)() >> 11U) * 0x1p-53; }
};

/// Only `step` and one reward are needed. The question's fields mean what the keys of a problem
/// file do. The callables are called from several threads at once, so they must share no state that
/// they change. What they throw reaches the caller of estimate().
template <class State>
struct Process {
  State start{};
  std::function<State(const State&, Random&)> step{};

  // The question.
  std::string name{};
  /// The long-run average of `running` and `transition`, in place of a total.
  bool long_run = false;
  std::function<bool(const State&)> until{};
  std::optional<std::uint64_t> horizon{};
  std::function<double(const State&)> running{};
  std::function<double(const State& from, const State& to)> transition{};
  std::function<double(const State&)> exit{};
  std::function<double(const State&)> terminal{};
  std::function<double(const State&)> discount_factor{};

  /// An approximate solution. If it depends on time, make the time part of the state.
  std::function<double(const State&)> u{};
  /// For the control: the exact mean of u after one step from the state.
  std::function<double(const State&)> expected_u{};

  struct TiltedStep {
    State state;
    double likelihood_ratio;  ///< The step's density under `step` over that under the tilt.
  };
  /// For importance sampling: a step under the new measure. It must be able to go wherever `step`
  /// can and a reward may follow.
  std::function<TiltedStep(const State&, Random&)> tilted_step{};
};

namespace detail {

/// One thread's path through a Process, with the state's type hidden.
class Walker {
 public:
  /// A missing reward is 0, and a missing factor 1.
  enum class Field : std::uint8_t { running, exit, terminal, discount_factor, u, expected_u };
  struct Move {
    double transition;
    double likelihood_ratio;
  };

  virtual ~Walker() = default;
  virtual void restart() = 0;
  [[nodiscard]] virtual bool has_arrived() const = 0;
  [[nodiscard]] virtual double read(Field field) const = 0;
  virtual Move step(Random& random, bool is_tilted) = 0;
};

template <class State>
class WalkerOf final : public Walker {
 public:
  explicit WalkerOf(const Process<State>& process) : process_(&process), state_(process.start) {}

  void restart() override { state_ = process_->start; }
  [[nodiscard]] bool has_arrived() const override {
    return process_->until && process_->until(state_);
  }

  [[nodiscard]] double read(Field field) const override {
    const auto value = [&](const auto& function, double otherwise) {
      return function ? function(state_) : otherwise;
    };
    // clang-format off
    switch (field) {
      case Field::running:         return value(process_->running, 0);
      case Field::exit:            return value(process_->exit, 0);
      case Field::terminal:        return value(process_->terminal, 0);
      case Field::discount_factor: return value(process_->discount_factor, 1);
      case Field::u:               return value(process_->u, 0);
      case Field::expected_u:      break;
    }
    // clang-format on
    return value(process_->expected_u, 0);
  }

  Move step(Random& random, bool is_tilted) override {
    using TiltedStep = typename Process<State>::TiltedStep;
    TiltedStep next = is_tilted ? process_->tilted_step(state_, random)
                                : TiltedStep{process_->step(state_, random), 1};
    const double transition = process_->transition ? process_->transition(state_, next.state) : 0;
    state_ = std::move(next.state);
    return {transition, next.likelihood_ratio};
  }

 private:
  const Process<State>* process_;
  State state_;
};

/// What the library needs to know of a Process.
struct UserProcess {
  std::function<std::unique_ptr<Walker>()> make_walker;
  std::string name;
  std::optional<std::uint64_t> horizon;
  bool is_long_run;
  // Which callables there are.
  bool has_step, has_until, has_step_reward, has_exit, has_terminal, has_discount;
  bool has_u, has_expected_u, has_tilted_step;
};

Problem make_problem(UserProcess process);

}  // namespace detail

/// A problem for estimate() or study(). Throws InputError if the fields do not go together.
template <class State>
Problem make_problem(Process<State> process) {
  const auto kept = std::make_shared<const Process<State>>(std::move(process));
  return detail::make_problem(
      {.make_walker = [kept] { return std::make_unique<detail::WalkerOf<State>>(*kept); },
       .name = kept->name,
       .horizon = kept->horizon,
       .is_long_run = kept->long_run,
       .has_step = bool{kept->step},
       .has_until = bool{kept->until},
       .has_step_reward = kept->running || kept->transition,
       .has_exit = bool{kept->exit},
       .has_terminal = bool{kept->terminal},
       .has_discount = bool{kept->discount_factor},
       .has_u = bool{kept->u},
       .has_expected_u = bool{kept->expected_u},
       .has_tilted_step = bool{kept->tilted_step}});
}

}  // namespace zerovar
