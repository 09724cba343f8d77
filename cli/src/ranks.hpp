// The processes that mpirun or srun has started, or else just this one. Rank 0 does all the
// printing. They meet before each question and at the end, so that they also stop together.
#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <zerovar/simulation/options.hpp>

#include "exit_status.hpp"
#include "mpi_link.hpp"

namespace zerovar::cli {

struct Ending {
  ExitStatus status = ExitStatus::done;
  std::string error{};
};

class Ranks {
 public:
  /// Joins the others, if a launcher has started any and there is `shared_work`.
  explicit Ranks(bool shared_work);

  [[nodiscard]] bool is_first() const { return rank_ == 0; }
  /// Whether this one has any part in the work. Without MPI, only the first has.
  [[nodiscard]] bool takes_part() const { return is_first() || link_; }
  [[nodiscard]] Team team();

  // Each throws InputError unless all ranks have the same.
  void compare_arguments(std::span<const char* const> arguments);
  void compare_contents(const std::set<std::filesystem::path>& files);
  /// Whether to begin the next question: not if any rank was interrupted, or has ended.
  [[nodiscard]] bool go_on();
  /// Whether any rank is known to have been interrupted, or to have failed.
  [[nodiscard]] bool should_stop();
  /// For rank 0, its own ending or else another's failure. For the others, nothing to report.
  [[nodiscard]] Ending end(const Ending& own);

 private:
  struct Word;
  std::vector<Word> meet(const Word& own);
  bool all_have(std::size_t hash);

  unsigned rank_ = 0;
  std::unique_ptr<MpiLink> link_;
  bool has_met_for_good_ = false;
  Ending failure_;  // Of another rank.
};

}  // namespace zerovar::cli
