// Small models with known answers, for the tests of solvers and simulators.
#pragma once

#include <cmath>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

#include <zerovar/formats/read.hpp>

#include "model_text.hpp"

namespace zerovar::testing {

inline std::shared_ptr<const detail::Source> source_of(const std::string& name,
                                                       const std::string& text) {
  return std::make_shared<const detail::Source>(detail::Source{name, text});
}

inline Problem only_problem(const Model& model) {
  const Query& query = model.queries.at(0);
  if (!query.problem) throw std::invalid_argument{query.refusal};
  return *query.problem;
}

inline Problem problem_of(const std::string& model, const std::string& property) {
  return only_problem(
      detail::read_model_text(source_of("model.prism", model), nullptr, {.property = property}));
}

/// The keys of a question.
using Keys = std::multimap<std::string, std::string>;

inline Problem asked(const std::string& model, const Keys& keys) {
  return only_problem(
      detail::read_model_text(source_of("model.prism", model), nullptr, {.question = keys}));
}

inline Problem asked_of_matrix(const std::string& type, const std::string& rows, const Keys& keys,
                               int start = 0) {
  const std::string text =
      "[model]\ntype = '" + type + "'\nmatrix = " + rows + "\nstart = " + std::to_string(start);
  return only_problem(
      detail::read_problem_file(source_of("problem.toml", text), {}, {.question = keys}));
}

/// Three states with the rewards 1, 2 and 4.
inline constexpr const char* kThreeStateDtmc = R"(
  dtmc
  module m
    x : [0..2];
    [] x=0 -> 0.5 : true + 0.3 : (x'=1) + 0.2 : (x'=2);
    [] x=1 -> 0.2 : (x'=0) + 0.5 : true + 0.3 : (x'=2);
    [] x=2 -> 0.1 : (x'=0) + 0.3 : (x'=1) + 0.6 : true;
  endmodule
  rewards true : pow(2, x); endrewards
)";

inline constexpr const char* kThreeStateCtmc = R"(
  ctmc
  module m
    x : [0..2];
    [] x=0 -> 2 : (x'=1) + 1 : (x'=2);
    [] x=1 -> 1 : (x'=0) + 1 : (x'=2);
    [] x=2 -> 2 : (x'=0) + 2 : (x'=1);
  endmodule
  rewards true : pow(2, x); endrewards
)";

/// An infinite M/M/1 queue at load 1/2, with one customer at the start.
inline constexpr const char* kQueue = R"(
  ctmc
  module m
    q : int init 1;
    [arrive] true -> 1 : (q'=q+1);
    [serve] q>0 -> 2 : (q'=q-1);
  endmodule
  rewards "length" true : q; endrewards
  rewards "served" [serve] true : 1; endrewards
)";

/// The chance that kQueue reaches `level` before it empties (the gambler's ruin).
inline double queue_overflow(int level) { return 1 / (std::pow(2, level) - 1); }

/// A walk on all the integers that steps up with probability 0.3 and else down.
inline constexpr const char* kWalk = R"(
  dtmc
  module m
    x : int init 0;
    [] true -> 0.3 : (x'=x+1) + 0.7 : (x'=x-1);
  endmodule
  rewards "square" true : x*x; endrewards
  rewards "position" true : x; endrewards
)";

/// An M/M/infinity queue: at time t, n is Poisson with mean 4 (1 - exp(-t)).
inline constexpr const char* kImmigration = R"(
  ctmc
  module m
    n : int init 0;
    [] true -> 4 : (n'=n+1);
    [] n>0 -> n : (n'=n-1);
  endmodule
  rewards true : n; endrewards
)";

/// E exp(theta * integral of n up to `horizon`) for kImmigration, as its logarithm.
inline double log_immigration_moment(double theta, double horizon) {
  const double decay = 1 - theta;
  return 4 * theta / decay * (horizon + std::expm1(-decay * horizon) / decay);
}

/// P(N >= least) for a Poisson N.
inline double poisson_tail(double mean, int least) {
  double tail = 0;
  for (int k = least; k < least + 500; ++k) {
    tail += std::exp(k * std::log(mean) - mean - std::lgamma(k + 1.0));
  }
  return tail;
}

/// Two infinite queues in tandem. In the long run they are independent, at loads 1/2 and 1/3.
inline constexpr const char* kTandem = R"(
  ctmc
  module m
    a : int init 1;
    b : int init 0;
    [] true -> 1 : (a'=a+1);
    [] a>0 -> 2 : (a'=a-1) & (b'=b+1);
    [] b>0 -> 3 : (b'=b-1);
  endmodule
  rewards true : a+b; endrewards
)";

/// Ends up, with probability 1/4, in a class where x averages 1.5, and else in one where it
/// averages 3.75.
inline constexpr const char* kTwoClasses = R"(
  ctmc
  module m
    x : [0..4];
    [] x=0 -> 1 : (x'=1) + 3 : (x'=3);
    [] x=1 -> 5 : (x'=2);
    [] x=2 -> 5 : (x'=1);
    [] x=3 -> 0.3 : (x'=4);
    [] x=4 -> 0.1 : (x'=3);
  endmodule
  rewards true : x; endrewards
)";
inline constexpr double kTwoClassesAverage = 0.25 * 1.5 + 0.75 * 3.75;

/// Independent switches x0, x1, ..., each on half of the time, to make a chain large.
inline std::string switches(int count) {
  std::string text = " module s0 x0 : [0..1]; [] true -> 1 : (x0'=1-x0); endmodule";
  for (int i = 1; i < count; ++i) {
    text += " module s" + std::to_string(i) + " = s0 [ x0=x" + std::to_string(i) + " ] endmodule";
  }
  return text;
}

/// Switches, and a flag that fails for good at `rate`.
inline std::string failing(const std::string& rate, int count) {
  return "ctmc module flag f : bool; [] !f -> " + rate + " : (f'=true); endmodule" +
         switches(count);
}

}  // namespace zerovar::testing
