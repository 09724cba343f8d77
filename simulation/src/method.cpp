#include <array>

#include <zerovar/simulation/options.hpp>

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

}  // namespace zerovar
