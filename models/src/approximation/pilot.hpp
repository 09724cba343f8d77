// How a solver that learns from paths gets them, without knowing how they are run.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <zerovar/models/number.hpp>

#include "approximation/fit.hpp"

namespace zerovar::detail {

/// A moment of a path. With the residual r = f + drift of any u, the sum over a path's visits of
///
///     weight * (r for a stay, and else u) + paid
///
/// has the path's expected reward as its mean.
struct Visit {
  enum class Kind : std::uint8_t {
    stay,   // One of the path's steps, which stands for those that were skipped too.
    start,  // Of the path. In a plain path of a total with stages, of each phase too.
    end,
  };

  Kind kind = Kind::stay;
  std::uint32_t path = 0;
  std::uint32_t phase = 0;
  std::uint64_t copy = 0;  // Tells the copies of a path apart, if it has split.
  double time = 0;         // Since the last phase that has a length began.
  /// The expected time of the stay, or 1 at the start and -1 at the end. It includes the discount
  /// and the likelihood ratio.
  Number weight = 0;
  Number paid = 0;  // At the end.
};

struct Visits {
  std::size_t variables = 0;
  std::size_t paths = 0;
  /// Of the paths. For a diffusion, as many equal rewards would vary as much as theirs do.
  std::size_t rewarded = 0;
  bool is_infinite = false;     // What one of them was paid.
  std::vector<Visit> visits{};  // Path by path.
  std::vector<double> states{};
  double work = 0;

  [[nodiscard]] std::size_t size() const { return visits.size(); }
  [[nodiscard]] std::span<const double> state(std::size_t visit) const {
    return std::span{states}.subspan(visit * variables, variables);
  }
  [[nodiscard]] bool is_rare() const { return 20 * rewarded < paths; }
  /// Each state followed by its time.
  [[nodiscard]] std::vector<double> moments() const {
    std::vector<double> all;
    all.reserve(states.size() + size());
    for (std::size_t i = 0; i < size(); ++i) {
      all.insert(all.end(), state(i).begin(), state(i).end());
      all.push_back(visits[i].time);
    }
    return all;
  }
};

struct PilotRequest {
  std::size_t visits = 0;  // Roughly.
  /// That the solver will spend on each. About as much goes into the steps between two.
  double work_per_visit = 0;
  double most_work = kInfinity;
  /// If given, paths follow its steering, and in the long run are cycles from its home. Otherwise
  /// they are plain, and in the long run they are windows without their warm-up.
  const Fit* guide = nullptr;
  /// If not 0, steered paths go where the steering takes them, with no splitting or roulette, for
  /// at most this many steps of a phase without end. They then reach the reward however poor it is,
  /// and their visits carry no likelihood ratio. For a diffusion it only limits the steps, of plain
  /// paths too.
  double free_steps = 0;
};

class Pilot {
 public:
  Pilot() = default;
  Pilot(const Pilot&) = delete;
  Pilot& operator=(const Pilot&) = delete;
  virtual ~Pilot() = default;

  /// Each call runs new paths. Nothing if they would take too much work, or the deadline passes.
  virtual std::optional<Visits> visit(const PilotRequest& request) = 0;

  /// Whether some hundred paths from the start all come to `state`, within `most_work` together.
  virtual bool is_reached(std::span<const double> state, double most_work) = 0;
};

}  // namespace zerovar::detail
