#include <algorithm>
#include <cmath>
#include <utility>

#include "diffusion/diffusion_kind.hpp"
#include "diffusion/diffusion_paths.hpp"
#include "diffusion/path_fault.hpp"

namespace zerovar::detail {
namespace {

std::size_t effective_count(std::span<const Outcome> outcomes) {
  Number sizes = 0;
  Number squares = 0;
  for (const Outcome& outcome : outcomes) {
    sizes += outcome.reward.abs();
    squares += outcome.reward * outcome.reward;
  }
  return squares > 0 ? static_cast<std::size_t>(std::round(double{sizes * sizes / squares})) : 0;
}

class DiffusionPilot final : public Pilot {
 public:
  DiffusionPilot(Problem problem, Run& run)
      : problem_(std::move(problem)),
        run_(&run),
        pace_{first_pace(problem_.data(), Method::importance, {}).step} {}

  std::optional<Visits> visit(const PilotRequest& request) override {
    for (int faults = 0;; ++faults) {
      try {
        return try_visit(request);
      } catch (const PathFault&) {
        if (faults == kMostPathFaults) throw;
        pace_.step /= kPartnerRatio;
      }
    }
  }

  bool is_reached(std::span<const double> /*state*/, double /*most_work*/) override {
    return false;
  }

 private:
  std::optional<Visits> try_visit(const PilotRequest& request) {
    constexpr double kWindowSteps = 2048;
    constexpr double kVisitsPerPath = 16;
    const Experiment experiment =
        problem_.data().total() != nullptr
            ? Experiment::total(problem_)
            : Experiment::window(problem_, kWindowSteps * natural_step(problem_.data()));
    const DiffusionPaths paths{{&experiment, request.guide, request.guide != nullptr, pace_, true}};
    std::vector<Visits> records;
    const auto note = [&](const Visit& visit, std::span<const double> state) {
      Visits& path = records[visit.path];
      path.visits.push_back(visit);
      path.states.insert(path.states.end(), state.begin(), state.end());
    };
    Onlooker onlooker{note, ~std::uint64_t{0} >> 1U};
    if (request.free_steps > 0 && experiment.measure().is_endless())
      onlooker.most_ticks = request.free_steps;
    const auto run_paths = [&](std::size_t count) {
      records.assign(count, {});
      BatchPlan plan{&experiment, run_->new_stream(), 0, count};
      plan.work_per_path = request.most_work / 8;
      Batch batch{plan, run_->deadline(), run_->threads()};
      batch.run([&](Batch& share) { paths.run(share, &onlooker); });
      const bool is_whole =
          !batch.was_too_long() && std::ranges::all_of(batch.outcomes(), &Outcome::is_finished);
      return is_whole ? batch.take_paths().outcomes : std::vector<Outcome>{};
    };

    double steps = 0;  // Of one path.
    double work = 0;
    for (const Outcome& probe : run_paths(kLanes / 2)) {
      steps += (probe.steps > 0 ? probe.steps : onlooker.most_ticks) / (kLanes / 2.0);
      work += probe.work / (kLanes / 2.0);
    }
    const double per_path =
        problem_.data().total() != nullptr ? std::min(kVisitsPerPath, steps) : 8 * kVisitsPerPath;
    const double count =
        std::max(static_cast<double>(request.visits) / (per_path + 1), double{kLanes});
    if (steps == 0 || count * work > request.most_work) return std::nullopt;
    onlooker.spacing = static_cast<std::uint64_t>(std::max(steps / per_path, 1.0));
    const std::vector<Outcome> outcomes = run_paths(static_cast<std::size_t>(count));
    if (outcomes.empty()) return std::nullopt;

    Visits all{.variables = problem_.data().diffusion->size(), .paths = outcomes.size()};
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
      all.visits.insert(all.visits.end(), records[i].visits.begin(), records[i].visits.end());
      all.states.insert(all.states.end(), records[i].states.begin(), records[i].states.end());
      all.work += outcomes[i].work + 100 * static_cast<double>(records[i].size());
    }
    all.rewarded = effective_count(outcomes);
    return all;
  }

  Problem problem_;
  Run* run_;
  Pace pace_;
};

}  // namespace

std::shared_ptr<Pilot> DiffusionKind::pilot(const Problem& problem, Run& run) const {
  return std::make_shared<DiffusionPilot>(problem, run);
}

}  // namespace zerovar::detail
