// How make_problem() hides the type of a Process's state. Not part of the public interface.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <zerovar/models/problem.hpp>

namespace zerovar {

class Random;
template <class State>
struct Process;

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

template <class State>
UserProcess erase_state(Process<State> process) {
  const auto kept = std::make_shared<const Process<State>>(std::move(process));
  return {.make_walker = [kept] { return std::make_unique<WalkerOf<State>>(*kept); },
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
          .has_tilted_step = bool{kept->tilted_step}};
}

}  // namespace detail
}  // namespace zerovar
