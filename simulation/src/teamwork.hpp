// Shares batches of paths among the processes of a team. Each runs the whole question: choices
// count work and never time, so all solve for the same u and ask for the same batches. Each runs
// its share of a batch and is sent the other outcomes, and so all arrive at the digits of a single
// process.
//
// Only a deadline or a failure can put them out of step. So they compare plans before each batch.
// Once those differ, rank 0 goes on alone and the others give up.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <zerovar/simulation/options.hpp>

#include "paths/batch.hpp"

namespace zerovar::detail {

class Teamwork {
 public:
  Teamwork(Team team, Deadline& deadline, unsigned threads);
  Teamwork(const Teamwork&) = delete;
  Teamwork& operator=(const Teamwork&) = delete;
  /// Waits for the others.
  ~Teamwork();

  /// `design` holds numbers that differ between processes whose paths are not alike.
  Paths run(const BatchPlan& plan, std::span<const double> design, const Runner& runner);

 private:
  struct Report;

  template <class T>
  [[nodiscard]] std::vector<T> gather(std::span<const T> own) const;
  bool all_have(std::uint64_t fingerprint);
  Paths run_here(const BatchPlan& plan, const Runner& runner);
  Paths run_together(const BatchPlan& plan, const Runner& runner);
  [[nodiscard]] std::optional<Deadlock> first_deadlock(std::span<const Report> reports,
                                                       const Paths& own) const;

  Team team_;
  Deadline* deadline_;
  unsigned threads_;
  bool is_in_step_;
};

}  // namespace zerovar::detail
