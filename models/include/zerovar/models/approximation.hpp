#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/models/number.hpp>

namespace zerovar {

namespace detail {
struct ApproximationData;
}

/// What a solver did.
struct SolverSummary {
  std::string name{};
  /// The size it reached, in its own unit, such as states or basis functions; 0 for "formula".
  std::uint64_t resolution = 0;
  /// Its own answer to the question, with no simulation.
  std::optional<Number> value{};
  /// How far u is from solving the full equations. For "truncation", the probability that a path
  /// (in the long run, a cycle) leaves the table; for the others, the largest relative residual.
  std::optional<double> residual{};
  double seconds = 0;
  std::vector<std::string> warnings{};
};

/// An approximate solution u of one problem, ready for a simulator. Immutable and cheap to copy.
class Approximation {
 public:
  /// What the solver did, and its own answer.
  [[nodiscard]] const SolverSummary& summary() const;

  // For zerovar's own layers; not part of the public interface.
  explicit Approximation(detail::ApproximationData data);
  [[nodiscard]] const detail::ApproximationData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ApproximationData> data_;
};

}  // namespace zerovar
