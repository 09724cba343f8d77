#include "teamwork.hpp"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <exception>
#include <type_traits>
#include <utility>

#include <zerovar/models/input_error.hpp>

namespace zerovar::detail {
namespace {

constexpr std::uint64_t kHasLeft = 0;  // In place of a fingerprint.

std::uint64_t fingerprint_of(const BatchPlan& plan, std::span<const double> design) {
  std::size_t hash = boost::hash_range(design.begin(), design.end());
  const auto add = [&](auto... values) { (boost::hash_combine(hash, values), ...); };
  add(plan.stream.seed, plan.stream.number, plan.first, plan.count, plan.work_per_path);
  add(static_cast<int>(plan.experiment->kind()));
  for (const Word word : plan.experiment->start()) add(word);
  for (const Phase& phase : plan.experiment->phases()) add(phase.length);
  for (const Exit& exit : plan.exits) add(exit.state, exit.phase, exit.time_left);
  return hash | 1U;
}

}  // namespace

/// How a process fared with its share.
struct Teamwork::Report {
  bool has_failed = false;
  bool was_too_long = false;
  bool is_late = false;
  bool was_interrupted = false;
  std::uint32_t deadlock_variables = 0;
  std::size_t deadlock_slot = 0;  // Past the last if there is none.
};

Teamwork::Teamwork(Team team, Deadline& deadline, unsigned threads)
    : team_(std::move(team)), deadline_(&deadline), threads_(threads), is_in_step_(team_.size > 1) {
  if (team_.rank >= team_.size || (is_in_step_ && !team_.gather))
    throw InputError{"a team needs a rank below its size, and a way to gather"};
}

Teamwork::~Teamwork() {
  try {
    if (is_in_step_) all_have(kHasLeft);
  } catch (...) {  // NOLINT(bugprone-empty-catch): no one is left to tell.
  }
}

template <class T>
std::vector<T> Teamwork::gather(std::span<const T> own) const {
  static_assert(std::is_trivially_copyable_v<T>);
  std::vector<T> all(own.size() * team_.size);
  team_.gather(std::as_bytes(own), std::as_writable_bytes(std::span{all}));
  return all;
}

bool Teamwork::all_have(std::uint64_t fingerprint) {
  is_in_step_ = false;  // Also if the exchange fails.
  is_in_step_ =
      std::ranges::count(gather<std::uint64_t>({&fingerprint, 1}), fingerprint) == team_.size;
  return is_in_step_;
}

Paths Teamwork::run(const BatchPlan& plan, std::span<const double> design, const Runner& runner) {
  if (!is_in_step_) return run_here(plan, runner);
  if (all_have(fingerprint_of(plan, design))) return run_together(plan, runner);
  if (team_.rank > 0) {
    deadline_->interrupt();
  } else if (team_.on_parting && !deadline_->has_passed()) {
    team_.on_parting();
  }
  return run_here(plan, runner);
}

Paths Teamwork::run_here(const BatchPlan& plan, const Runner& runner) {
  Batch batch{plan, *deadline_, threads_};
  runner(batch);
  return batch.take_paths();
}

Paths Teamwork::run_together(const BatchPlan& plan, const Runner& runner) {
  BatchPlan own_plan = plan;
  own_plan.share = {team_.rank, team_.size};
  Paths paths;
  Report own{.deadlock_slot = plan.count};
  std::vector<Outcome> outcomes;
  std::vector<Outcome> all;
  try {
    // Now, since running out of memory between two exchanges would leave the others waiting.
    outcomes.resize((plan.count + team_.size - 1) / team_.size);
    all.resize(outcomes.size() * team_.size);
    paths = run_here(own_plan, runner);
  } catch (const std::exception&) {
    own.has_failed = true;
  }
  own.was_too_long = paths.was_too_long;
  own.is_late = deadline_->has_passed();
  own.was_interrupted = deadline_->was_interrupted();
  if (paths.deadlock) {
    own.deadlock_variables = static_cast<std::uint32_t>(paths.deadlock->state.size());
    own.deadlock_slot = paths.deadlock->slot;
  }

  const std::vector<Report> reports = gather<Report>({&own, 1});
  // Each then meets the error itself, and deals with it as a single process would.
  if (std::ranges::any_of(reports, &Report::has_failed)) return run_here(plan, runner);
  if (std::ranges::any_of(reports, &Report::is_late)) deadline_->move_to(0);
  if (std::ranges::any_of(reports, &Report::was_interrupted)) deadline_->interrupt();
  paths.was_too_long = std::ranges::any_of(reports, &Report::was_too_long);
  paths.deadlock = first_deadlock(reports, paths);

  for (std::size_t i = 0; own_plan.share.slot(i) < plan.count; ++i)
    outcomes[i] = paths.outcomes[own_plan.share.slot(i)];
  static_assert(std::is_trivially_copyable_v<Outcome>);
  team_.gather(std::as_bytes(std::span{outcomes}), std::as_writable_bytes(std::span{all}));
  for (std::size_t slot = 0; slot < plan.count; ++slot)
    paths.outcomes[slot] = all[slot % team_.size * outcomes.size() + slot / team_.size];
  return paths;
}

std::optional<Deadlock> Teamwork::first_deadlock(std::span<const Report> reports,
                                                 const Paths& own) const {
  const auto first = std::ranges::min_element(reports, {}, &Report::deadlock_slot);
  if (first->deadlock_slot == own.outcomes.size()) return std::nullopt;
  const std::size_t variables = first->deadlock_variables;
  const std::vector<double> states =
      gather<double>(own.deadlock ? own.deadlock->state : std::vector<double>(variables));
  const auto state = std::span{states}.subspan((first - reports.begin()) * variables, variables);
  return Deadlock{first->deadlock_slot, {state.begin(), state.end()}};
}

}  // namespace zerovar::detail
