// The library from C++. Run it in this folder.
#include <exception>
#include <iostream>

#include <zerovar/zerovar.hpp>

int main() try {
  const auto problem = zerovar::read_problem("tandem.prism", {.property = "R=? [ S ]"});
  const auto result = zerovar::estimate(problem, {.rel_error = 0.01});
  std::cout << zerovar::to_text(result);

  // Or layer by layer.
  const auto u = zerovar::solve_truncation(problem, {.states = 1'000});
  const auto controlled = zerovar::simulate_control(problem, u, {.samples = 10'000});
  std::cout << zerovar::to_text(controlled);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
