// A diffusion written in C++. Its formulas are text, so that they can be differentiated and
// compiled.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include <zerovar/models/problem.hpp>

namespace zerovar {

/// The fields mean what the keys of a problem file do.
struct Diffusion {
  std::map<std::string, double> constants{};
  std::vector<std::pair<std::string, double>> start{};
  std::vector<std::string> equations{};  ///< Such as "dS = r*S*dt + 0.3*S*dW".
  /// Of the noises, in their order of first appearance. {{rho}} is that of every pair.
  std::vector<std::vector<double>> correlation{};
  std::map<std::string, std::pair<double, double>> reflect{};
};

/// `question` holds the keys of a [[question]]: {{"horizon", "1"}, {"terminal", "S"}}. Throws
/// InputError for any fault.
Problem make_problem(const Diffusion& diffusion,
                     const std::map<std::string, std::string>& question);

}  // namespace zerovar
