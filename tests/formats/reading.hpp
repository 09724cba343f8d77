// Reading models from strings, and looking at what was read.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "chain/state_block.hpp"
#include "model_text.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

using State = std::vector<double>;
using testing::ElementsAre;
using testing::HasSubstr;

inline Model read_text(const std::string& model, const std::string& properties = "",
                       const ReadOptions& options = {}) {
  return read_model_text(std::make_shared<const Source>(Source{"model", model}),
                         std::make_shared<const Source>(Source{"props", properties}), options);
}

inline Model read_toml(const std::string& text, const ReadOptions& options = {}) {
  return read_problem_file(std::make_shared<const Source>(Source{"p.toml", text}), "", options);
}

/// Throws the refusal, if there is one.
inline ProblemData data_of(const Query& query) {
  if (!query.problem) throw InputError{query.refusal};
  return query.problem->data();
}

inline ProblemData problem_of(const std::string& model, const std::string& property,
                              const ReadOptions& options = {}) {
  return data_of(read_text(model, property, options).queries.at(0));
}

inline Chain chain_of(const std::string& model, const ReadOptions& options = {}) {
  return *problem_of(model, "S=? [ true ]", options).chain;
}

/// What a long-run property averages.
inline Expression averaged(const std::string& model, const std::string& property) {
  return std::get<LongRun>(problem_of(model, property).question.measure).running;
}

/// The probability or rate of each next state, as solvers and simulators see it.
inline std::map<State, double> jumps_from(const std::shared_ptr<const Chain>& chain,
                                          const State& state) {
  const CompiledChain compiled = compile(chain, {});
  StateBlock block{compiled};
  const std::vector<Word> packed = compiled.codec.pack(state);
  block.load(0, packed);
  block.evaluate(1);
  const Successors& next = block.successors(0, packed);
  std::map<State, double> jumps;
  for (std::size_t i = 0; i < next.size(); ++i)
    jumps[compiled.codec.unpack(next.state(i))] += next.rates[i];
  return jumps;
}

inline auto jump_to(const State& state, double weight) {
  return testing::Pair(state, testing::DoubleNear(weight, 1e-14));
}

/// The message of the InputError that `read` throws.
template <typename Read>
std::string error_from(const Read& read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

inline std::string error_in(const std::string& model, const ReadOptions& options = {}) {
  return error_from([&] { read_text(model, "", options); });
}

/// Some input, and part of the message that it must cause.
struct BadInput {
  std::string text;
  std::string message;
};

/// Throws if the part is not there.
inline std::string replaced(std::string text, const std::string& part, const std::string& by) {
  return text.replace(text.find(part), part.size(), by);
}

inline std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

}  // namespace zerovar::detail
