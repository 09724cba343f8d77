#include "methods.hpp"

#include <array>

namespace zerovar {

std::string_view name_of(Method method) {
  constexpr std::array kNames{"auto",
                              "plain",
                              "control",
                              "importance",
                              "numerical",
                              "minh-sorli",
                              "cramer",
                              "maximum",
                              "maximum-difference",
                              "maximum-control",
                              "ladder",
                              "ladder-difference",
                              "ladder-control",
                              "ladder-controls",
                              "simple",
                              "overlapping"};
  static_assert(kNames.size() == static_cast<std::size_t>(Method::overlapping) + 1);
  return kNames.at(static_cast<std::size_t>(method));
}

namespace detail {
namespace {

std::vector<Method> methods_to_ask_for() {
  std::vector<Method> methods;
  for (int number = 0; number <= static_cast<int>(Method::overlapping); ++number) {
    if (static_cast<Method>(number) != Method::numerical)
      methods.push_back(static_cast<Method>(number));
  }
  return methods;
}

}  // namespace

std::optional<Method> method_named(std::string_view name) {
  for (const Method method : methods_to_ask_for()) {
    if (name_of(method) == name) return method;
  }
  return std::nullopt;
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method method : methods_to_ask_for()) names.emplace_back(name_of(method));
  return names;
}

MethodDoesNotApply signed_rewards(const Question& question) {
  return MethodDoesNotApply{message_at(
      question.place,
      "importance sampling needs rewards that are never negative; use the control method")};
}

}  // namespace detail
}  // namespace zerovar
