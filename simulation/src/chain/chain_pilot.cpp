#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "chain/chain_kind.hpp"
#include "chain/fitted/steered_paths.hpp"
#include "chain/plain/plain_paths.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kFewestPilotPaths = 128;

/// Keeps each path's visits apart, so that their order does not depend on the threads.
class Recorder final : public Witness {
 public:
  Recorder(std::vector<Visits>& paths, std::uint32_t spacing) : Witness(spacing), paths_(&paths) {}

  void note(const Visit& visit, const StateBlock& block, std::size_t lane) override {
    Visits& path = (*paths_)[visit.path];
    path.visits.push_back(visit);
    for (std::size_t i = 0; i < path.variables; ++i) path.states.push_back(block.value(i, lane));
  }

 private:
  std::vector<Visits>* paths_;
};

/// Copy by copy, since they ran side by side in an order that depends on the threads.
void append_path(Visits& all, const Visits& path) {
  std::vector<std::size_t> order(path.size());
  std::iota(order.begin(), order.end(), 0);
  const auto copy_of = [&](std::size_t i) { return path.visits[i].copy; };
  if (!std::ranges::is_sorted(order, {}, copy_of)) std::ranges::stable_sort(order, {}, copy_of);
  for (const std::size_t i : order) {
    all.visits.emplace_back(path.visits[i]).path = static_cast<std::uint32_t>(all.paths);
    all.states.insert(all.states.end(), path.state(i).begin(), path.state(i).end());
  }
  all.paths += 1;
  all.work += 150 * static_cast<double>(path.size());
}

class ChainPilot final : public Pilot {
 public:
  ChainPilot(Problem problem, Run& run) : problem_(std::move(problem)), run_(&run) {}

  std::optional<Visits> visit(const PilotRequest& request) override {
    if (problem_.data().total() != nullptr)
      return visit_paths(Experiment::total(problem_), request);
    if (request.guide == nullptr) return visit_windows(request);
    return visit_paths(Experiment::cycle(problem_, request.guide->home.value()), request);
  }

  bool is_reached(std::span<const double> state, double most_work) override {
    const Experiment way = Experiment::way_to(problem_, state);
    constexpr std::size_t kPaths = 256;
    const auto outcomes = run_paths(plan_for(way, kPaths, most_work), nullptr, nullptr);
    return outcomes && std::ranges::none_of(*outcomes, &Outcome::is_trapped);
  }

 private:
  BatchPlan plan_for(const Experiment& experiment, std::size_t paths, double most_work) {
    // Some paths are much longer than most.
    const double share = std::min(16.0 / static_cast<double>(std::min(paths, kLanes * 4)), 0.125);
    return {.experiment = &experiment,
            .stream = run_->new_stream(),
            .first = 0,
            .count = paths,
            .work_per_path = share * most_work};
  }

  /// `steered` is null for plain paths, and `record` may be. Nothing unless all were finished.
  std::optional<std::vector<Outcome>> run_paths(const BatchPlan& plan, const SteeredChain* steered,
                                                std::vector<Visits>* record,
                                                std::uint32_t spacing = 1) {
    Batch batch{plan, run_->deadline(), run_->threads()};
    batch.run([&](Batch& share) {
      std::optional<Recorder> recorder;
      Witness* witness = record != nullptr ? &recorder.emplace(*record, spacing) : nullptr;
      if (steered != nullptr) {
        run_steered_paths(share, *steered, witness);
      } else {
        run_plain_paths(share, witness);
      }
    });
    if (batch.was_too_long() || !std::ranges::all_of(batch.outcomes(), &Outcome::is_finished))
      return std::nullopt;
    return batch.take_paths().outcomes;
  }

  /// Adds the plan's paths to `all`. Returns whether they were finished.
  bool record(Visits& all, const BatchPlan& plan, const SteeredChain* steered, double spacing) {
    std::vector<Visits> paths(plan.count, {.variables = all.variables});
    const auto outcomes =
        run_paths(plan, steered, &paths, static_cast<std::uint32_t>(std::clamp(spacing, 1.0, 1e9)));
    if (!outcomes) return false;
    for (Visits& path : paths) {
      append_path(all, path);
      path = {};
    }
    for (const Outcome& outcome : *outcomes) {
      all.work += outcome.work;
      all.is_infinite = all.is_infinite || !is_finite(outcome.reward);
      all.rewarded += outcome.reward != 0 ? 1 : 0;
    }
    return true;
  }

  std::optional<Visits> visit_paths(const Experiment& experiment, const PilotRequest& request) {
    std::optional<SteeredChain> steered;
    if (request.guide != nullptr)
      steered.emplace(experiment, *request.guide).free_steps = request.free_steps;
    const SteeredChain* chain = steered ? &*steered : nullptr;
    const auto probes =
        run_paths(plan_for(experiment, kLanes / 4, request.most_work / 8), chain, nullptr);
    if (!probes) return std::nullopt;
    const double work_per_step = steered ? steered->work_per_step : experiment.work_per_step();
    double steps = 0;  // Of one path.
    for (const Outcome& probe : *probes)
      steps += probe.work / work_per_step / static_cast<double>(probes->size());

    const auto wanted = static_cast<double>(request.visits);
    const double spacing =
        std::max({request.work_per_visit / work_per_step, 1.0, kFewestPilotPaths * steps / wanted});
    if (std::max(wanted / (steps / spacing + 2), double{kFewestPilotPaths}) * steps *
            work_per_step >
        request.most_work)
      return std::nullopt;
    // Where paths split, a few probes say little of their mean length. So they come in batches.
    Visits all{.variables = problem_.data().chain->variables.size()};
    for (std::size_t paths = kFewestPilotPaths; 1.25 * static_cast<double>(all.size()) < wanted;) {
      if (all.work > request.most_work ||
          !record(all, plan_for(experiment, paths, request.most_work), chain, spacing))
        return std::nullopt;
      const double growth = std::min(wanted / static_cast<double>(all.size() + all.paths) - 1, 7.0);
      if (growth <= 0) break;
      paths = std::max(static_cast<std::size_t>(growth * static_cast<double>(all.paths)), kLanes);
    }
    return all;
  }

  /// Each goes on from where one of the last call's ended, and so needs no warm-up.
  std::optional<Visits> visit_windows(const PilotRequest& request) {
    if (!holding_) holding_ = kind_of(problem_.data()).survey(problem_, *run_).holding;
    const double work_per_step = Experiment::window(problem_, 8).work_per_step();
    const double spacing = std::max(request.work_per_visit / work_per_step, 1.0);
    const double steps = static_cast<double>(request.visits) * spacing;
    if (steps * work_per_step > request.most_work) return std::nullopt;

    const double length = 8 * std::ceil(steps / kFewestPilotPaths / 8) * *holding_;
    const Experiment windows = Experiment::window(problem_, length);
    BatchPlan plan = plan_for(windows, kFewestPilotPaths, request.most_work);
    for (Exit& end : ends_) end.time_left = length;
    plan.exits = ends_;
    plan.table = end_states_ ? &*end_states_ : nullptr;
    Visits visits{.variables = problem_.data().chain->variables.size()};
    if (!record(visits, plan, nullptr, spacing)) return std::nullopt;
    remember_ends(visits, windows.compiled().codec);
    return visits;
  }

  void remember_ends(const Visits& visits, const StateCodec& codec) {
    end_states_.emplace(codec.words());
    end_states_->insert(codec.pack(start_state(*problem_.data().chain)));
    ends_.assign(visits.paths, {.phase = 2});
    for (std::size_t i = 0; i < visits.size(); ++i) {
      const std::uint32_t path = visits.visits[i].path;
      if (i + 1 == visits.size() || visits.visits[i + 1].path != path)
        ends_[path].state = end_states_->insert(codec.pack(visits.state(i)));
    }
  }

  Problem problem_;
  Run* run_;
  // For windows.
  std::optional<double> holding_;
  std::optional<StateTable> end_states_;
  std::vector<Exit> ends_;
};

}  // namespace

std::shared_ptr<Pilot> ChainKind::pilot(const Problem& problem, Run& run) const {
  return std::make_shared<ChainPilot>(problem, run);
}

}  // namespace zerovar::detail
