#include "walk/step_mean.hpp"

#include <cmath>
#include <utility>

namespace zerovar::detail {
namespace {

constexpr double kTableTolerance = 1e-9;

/// E function(x + Y) - `base`. Summing differences keeps the digits of a change that is small.
Probe mean_over(const Piecewise& function, const Quadrature& law, double x, double base) {
  const double usual = std::abs(function.at(x + law.typical()));
  const double negligible = std::min(1e-17 * usual / function.magnitude(), 1e-17);
  Probe probe{0, 0, 0, 100};
  double size = 0;
  for_nodes_after(function, law, x, negligible > 0 ? negligible : 0,
                  [&](std::size_t i, double place, double weight) {
                    const Piecewise::Piece& piece = function.pieces()[i];
                    const double difference = piece.at(place) - base;
                    probe.value += weight * difference;
                    size += std::abs(weight * difference);
                    probe.error += std::abs(weight) * piece.error;
                    probe.work += 6;
                  });
  probe.tolerance = kTableTolerance * size + 2e-15 * std::abs(base);
  probe.error += 1e-11 * size + 5e-16 * std::abs(base);
  return probe;
}

}  // namespace

EdgeGuess edges_after(const Piecewise& function, const Quadrature& law, Range range, double scale,
                      std::size_t most_kinks) {
  constexpr std::size_t kMostGuesses = 200;
  EdgeGuess guess;
  const auto add = [&](std::vector<double>& points, double x) {
    if (x > range.low && x < range.high) points.push_back(x);
  };
  if (function.kinks().size() * law.corners().size() <= 100 * most_kinks) {
    for (const double kink : function.kinks()) {
      for (const double corner : law.corners()) add(guess.kinks, kink - corner);
    }
    guess.kinks = distinct_points(std::move(guess.kinks), scale);
    if (guess.kinks.size() > most_kinks) guess.kinks.clear();
  }
  // The mean is smoother than the function, and shifted by about a usual step.
  const double shift = law.typical();
  const auto edges = function.edges();
  guess.edges = guess.kinks;
  for (std::size_t i = 0; i < edges.size(); i += 1 + edges.size() / kMostGuesses)
    add(guess.edges, edges[i] - shift);
  add(guess.edges, edges.back() - shift);
  // To the left, a long tail reaches the first edge from afar.
  for (int octave = 0; std::ldexp(scale, octave) < edges.front() - shift - range.low; ++octave)
    add(guess.edges, edges.front() - shift - std::ldexp(scale, octave));
  guess.edges.insert(guess.edges.end(), {range.low, range.high});
  guess.edges = distinct_points(std::move(guess.edges), scale);
  return guess;
}

Range halfway_range(const Walk& walk, double reach) {
  constexpr double kNever = 1e-20;
  const Range first = walk.summands[0].quadrature.holding_all_but(kNever);
  const Range second = walk.summands[1].quadrature.holding_all_but(kNever);
  // Beyond it, either no step leads there or the mean no longer changes.
  const double low = std::max(first.low, -second.high);
  const double high = reach + std::min(first.high, -second.low);
  return {std::min(low, high) - walk.scale, std::max(low, high) + walk.scale};
}

StepMean mean_after_step(const Piecewise& u, const Walk& walk, double most_work,
                         Deadline* deadline) {
  constexpr std::size_t kMostKinks = 30'000;
  const double reach = u.edges().back();
  const Quadrature& first = walk.summands[0].quadrature;
  const Quadrature& second = walk.summands[1].quadrature;

  const auto halfway_at = [&](double y) {
    // Any base will do, and one that is near the mean loses the fewest digits.
    const double base = u.at(y + second.typical());
    Probe probe = mean_over(u, second, y, base);
    probe.value += base;
    probe.tolerance +=
        kTableTolerance * std::min(std::abs(u.at(y + walk.scale) - u.at(y)), std::abs(probe.value));
    return probe;
  };
  // Each kink takes a piece of its own.
  const auto affordable = [&](const Probe& typical) {
    return static_cast<std::size_t>(std::min<double>(most_work / (25 * typical.work), kMostKinks));
  };
  EdgeGuess guess = edges_after(u, second, halfway_range(walk, reach), walk.scale,
                                affordable(halfway_at(walk.scale)));
  Piecewise halfway =
      fit_pieces(halfway_at, guess.edges, std::move(guess.kinks), most_work / 2, deadline);

  const auto change_at = [&](double w) {
    return mean_over(halfway, first, std::max(w, 0.0), u.at(w));
  };
  // A density that is infinite at 0 can keep a walk well inside the first piece of u.
  guess = edges_after(halfway, first, {0, reach}, walk.scale, affordable(change_at(0)));
  guess.edges.insert(guess.edges.end(), u.kinks().begin(), u.kinks().end());
  Piecewise change = fit_pieces(change_at, distinct_points(std::move(guess.edges), walk.scale), {},
                                most_work / 2, deadline);
  return {std::move(halfway), std::move(change)};
}

}  // namespace zerovar::detail
