// A discrete-time process of your own, on any state type, given as callables.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include <zerovar/models/detail/walker.hpp>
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
  /// 64 random bits.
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

/// A problem for estimate() or study(). Throws InputError if the fields do not go together.
template <class State>
Problem make_problem(Process<State> process) {
  return detail::make_problem(detail::erase_state(std::move(process)));
}

}  // namespace zerovar
