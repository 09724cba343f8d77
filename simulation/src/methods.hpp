// What the methods are called, and what they have in common.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zerovar/models/input_error.hpp>
#include <zerovar/simulation/options.hpp>

#include "question.hpp"

namespace zerovar::detail {

/// Of the methods that can be asked for.
std::optional<Method> method_named(std::string_view name);
std::vector<std::string> method_names();

constexpr bool is_among(Method method, std::initializer_list<Method> methods) {
  return std::ranges::find(methods, method) != methods.end();
}

constexpr bool needs_u(Method method) {
  return is_among(method, {Method::control, Method::importance});
}

/// Whether it regresses a walk's reward on functions of the exponential level.
constexpr bool fits_level_controls(Method method) {
  using enum Method;
  return is_among(method, {maximum_control, ladder_control, ladder_controls});
}

/// Whether something with the mean 0 is taken off each reward.
constexpr bool has_controls(Method method) {
  using enum Method;
  return is_among(method, {control, maximum_difference, ladder_difference}) ||
         fits_level_controls(method);
}

/// Whether a sample is an average over all the records up to that level.
constexpr bool averages_records(Method method) {
  using enum Method;
  return is_among(method, {ladder, ladder_difference, ladder_control, ladder_controls});
}

/// Whether it draws on the records of the tilted walk in the long run.
constexpr bool climbs_ladder(Method method) {
  using enum Method;
  return is_among(method, {cramer, maximum, maximum_difference, maximum_control}) ||
         averages_records(method);
}

class MethodDoesNotApply : public InputError {
 public:
  using InputError::InputError;
};

/// The error for a negative reward under importance sampling.
MethodDoesNotApply signed_rewards(const Question& question);

}  // namespace zerovar::detail
