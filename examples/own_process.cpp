// A process given as callables: the chance that a sum of 50 standard normal steps reaches 40.
#include <cmath>
#include <exception>
#include <iostream>
#include <random>

#include <zerovar/zerovar.hpp>

int main() try {
  constexpr double kDrift = 40.0 / 50;  // Under the new measure, the sum ends near the level.
  const auto normal = [](zerovar::Random& random) { return std::normal_distribution{}(random); };

  zerovar::Process<double> sum;
  sum.step = [=](double x, zerovar::Random& random) { return x + normal(random); };
  sum.horizon = 50;
  sum.terminal = [](double x) { return x >= 40 ? 1.0 : 0.0; };
  sum.tilted_step = [=](double x, zerovar::Random& random) {
    const double step = kDrift + normal(random);
    return zerovar::Process<double>::TiltedStep{x + step, std::exp(kDrift * (kDrift / 2 - step))};
  };

  std::cout << zerovar::to_text(zerovar::estimate(zerovar::make_problem(sum), {.rel_error = 0.02}));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
