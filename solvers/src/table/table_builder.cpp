#include "table/table_builder.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include "approximation/advice.hpp"
#include "chain/chain_faults.hpp"
#include "chain/distance.hpp"
#include "chain/resets.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {
namespace {

/// A long-run average is one endless phase.
std::vector<Phase> phases_of(const Question& question) {
  if (const auto* long_run = std::get_if<LongRun>(&question.measure)) {
    return {Phase{.running = long_run->running}};
  }
  return std::get<Total>(question.measure).phases_to_the_end();
}

CompiledChain compile_with_rewards(const Problem& problem, const std::vector<Phase>& phases) {
  std::vector<Expression> rewards(phases.size());
  std::ranges::transform(phases, rewards.begin(), &Phase::running);
  rewards.push_back(discount_of(problem.data()));
  rewards.push_back(region_number(problem.data().question.advice));
  return compile(problem.data().chain, rewards);
}

Program compile_question(const ProblemData& problem, const std::vector<Phase>& phases) {
  std::vector<Expression> expressions{distance_to_reward(problem.question)};
  for (const Phase& phase : phases)
    expressions.insert(expressions.end(), {phase.until, phase.exit});
  return compile(expressions, problem.chain->variables.size());
}

/// Shares a state's flow among those that it jumps to.
void pass_on(StateId state, const Row& row, std::vector<double>& flow) {
  double departure = 0;
  for (std::size_t i = 0; i < row.rates.size(); ++i) {
    if (row.targets[i] != state) departure += row.rates[i];
  }
  for (std::size_t i = 0; i < row.rates.size(); ++i) {
    if (row.targets[i] != state)
      flow[row.targets[i]] += keep_positive(flow[state] * row.rates[i] / departure);
  }
}

}  // namespace

TableBuilder::TableBuilder(const Problem& problem)
    : TableBuilder(problem, phases_of(problem.data().question)) {}

TableBuilder::TableBuilder(const Problem& problem, const std::vector<Phase>& phases)
    : problem_(problem),
      compiled_(compile_with_rewards(problem, phases)),
      question_(compile_question(problem.data(), phases)),
      block_(compiled_),
      question_registers_(make_registers(question_)),
      table_(std::make_shared<StateTable>(compiled_.codec.words())) {
  for (const Phase& phase : phases) facts_.push_back({phase});
  table_->insert(compiled_.codec.pack(start_state(*compiled_.chain)));
  learn_new_states();
}

bool TableBuilder::fits(const Budget& budget) const {
  // Peak bytes, with the solvers' copies and the slack in growing arrays.
  const std::size_t per_state =
      16 * compiled_.codec.words() + 80 + (discounts_.empty() ? 100 : 180) * facts_.size();
  const std::size_t bytes = table_->size() * per_state + expanded_ * 150 + table_->jumps() * 80;
  constexpr std::size_t kMostJumps = std::size_t{1} << 30U;  // Indices have 32 bits.
  return static_cast<double>(bytes) < budget.memory_for_table() && table_->jumps() < kMostJumps;
}

bool TableBuilder::is_expandable(StateId state) const {
  const auto goes_on = [&](const PhaseFacts& facts) {
    return facts.phase.length > 0 && !facts.ends[state];
  };
  return !table_->is_expanded(state) && std::ranges::any_of(facts_, goes_on) &&
         !unexpandable_.contains(state);
}

void TableBuilder::grow(std::size_t limit, std::vector<double>& flow, const Priority& priority_of,
                        Budget& budget) {
  constexpr double kBatchSpread = 2;      // States this close in priority are expanded together.
  constexpr double kShareAtReset = 0.01;  // A guess at the paths that are in a state just then.
  std::priority_queue<std::pair<double, StateId>> queue;
  const auto enqueue = [&](StateId state) {
    if (flow[state] == 0 || !is_expandable(state)) return;
    queue.emplace(priority_of(state, flow[state]), state);
  };
  flow.resize(table_->size());
  for (StateId state = 0; state < flow.size(); ++state) enqueue(state);

  std::vector<StateId> batch;
  while (expanded_ < limit && !queue.empty() && fits(budget)) {
    const std::size_t room = std::min({kLanes, limit - expanded_, 1 + expanded_ / 8});
    const double threshold = queue.top().first - kBatchSpread;
    for (batch.clear(); batch.size() < room && !queue.empty(); queue.pop()) {
      const auto [priority, state] = queue.top();
      if (priority < threshold) break;
      if (is_expandable(state) && std::ranges::count(batch, state) == 0) batch.push_back(state);
    }
    const double work = expand(batch);
    flow.resize(table_->size());
    for (const StateId state : batch) {
      pass_on(state, table_->row(state), flow);
      std::ranges::for_each(table_->row(state).targets, enqueue);
      for (const PhaseFacts& facts : facts_) {
        if (state >= facts.resets.size()) continue;
        const StateId target = facts.resets[state];
        flow[target] = std::max(flow[target], keep_positive(kShareAtReset * flow[state]));
        enqueue(target);
      }
    }
    budget.spend(work);
  }
}

void TableBuilder::grow_likeliest(std::size_t limit, Budget& budget) {
  grow(limit, rough_flow_, [](StateId /*state*/, double flow) { return std::log(flow); }, budget);
}

double TableBuilder::expand(std::span<const StateId> states) {
  if (states.empty()) return 0;
  const std::size_t jumps_before = table_->jumps();
  for (std::size_t lane = 0; lane < states.size(); ++lane) {
    block_.reload(lane, table_->states()[states[lane]]);
  }
  block_.evaluate(states.size());
  for (std::size_t lane = 0; lane < states.size(); ++lane) {
    const StateId state = states[lane];
    for (std::size_t phase = 0; phase < facts_.size(); ++phase) {
      if (!facts_[phase].ends[state]) facts_[phase].pay[state] = block_.observed(phase, lane);
    }
    if (!discounts_.empty()) {
      discounts_[state] = Discount::of(compiled_.chain->time, block_.observed(facts_.size(), lane));
    }
    if (!regions_.empty())
      regions_[state] = static_cast<int>(block_.observed(facts_.size() + 1, lane));
    try {
      add_row(state, block_.successors(lane, table_->states()[state]));
      if (!compiled_.chain->resets.empty()) add_resets(state, block_.values(lane));
    } catch (const TooManySuccessors&) {
      unexpandable_[state] = std::nullopt;
    } catch (const InputError& fault) {
      unexpandable_[state] = fault;
    }
  }
  learn_new_states();
  const auto instructions = static_cast<double>(compiled_.program.instructions.size());
  return 4 * instructions + static_cast<double>(states.size()) * (300 + instructions / 2) +
         200 * static_cast<double>(table_->jumps() - jumps_before);
}

void TableBuilder::add_row(StateId state, const Successors& successors) {
  jumps_.clear();
  for (std::size_t i = 0; i < successors.size(); ++i) {
    jumps_.emplace_back(table_->insert(successors.state(i)), successors.rates[i]);
  }
  std::ranges::sort(jumps_);
  targets_.clear();
  rates_.clear();
  for (const auto& [target, rate] : jumps_) {
    if (targets_.empty() || targets_.back() != target) {
      targets_.push_back(target);
      rates_.push_back(0);
    }
    rates_.back() += rate;
  }
  table_->expand(state, {targets_, rates_, successors.total});
  ++expanded_;
  if (successors.is_deadlock) table_->note_deadlock(state);
}

void TableBuilder::add_resets(StateId state, std::span<const double> values) {
  for (PhaseFacts& facts : facts_) {
    if (facts.phase.resets.empty()) continue;
    while (facts.resets.size() <= state)
      facts.resets.push_back(static_cast<StateId>(facts.resets.size()));
    try {
      facts.resets[state] = table_->insert(compiled_.codec.pack(
          after_resets(*compiled_.chain, facts.phase, {values.begin(), values.end()})));
    } catch (const InputError& fault) {
      facts.reset_faults.emplace(state, fault);
    }
  }
}

void TableBuilder::learn_new_states() {
  const ProblemData& problem = problem_.data();
  if (problem.total() != nullptr && problem.total()->discount) discounts_.resize(table_->size());
  if (!problem.question.advice.regions.empty()) regions_.resize(table_->size());
  const StateCodec& codec = compiled_.codec;
  while (distances_.size() < table_->size()) {
    const auto first = static_cast<StateId>(distances_.size());
    const std::size_t count = std::min(kLanes, table_->size() - first);
    for (StateId lane = 0; lane < count; ++lane) {
      for (std::size_t i = 0; i < codec.variables(); ++i) {
        question_registers_[i][lane] = codec.get(table_->states()[first + lane], i);
      }
    }
    run(question_, question_registers_, count);
    for (std::size_t lane = 0; lane < count; ++lane) {
      const auto output = [&](std::size_t i) {
        return question_registers_[question_.outputs[i]][lane];
      };
      distances_.push_back(std::isfinite(output(0)) ? output(0) : 0);
      for (std::size_t phase = 0; phase < facts_.size(); ++phase) {
        const bool ends = output(1 + 2 * phase) != 0;
        facts_[phase].ends.push_back(ends);
        facts_[phase].pay.push_back(ends ? output(2 + 2 * phase) : 0);
      }
    }
  }
}

std::vector<ValueTable> TableBuilder::phases() const {
  std::vector<ValueTable> phases;
  for (const PhaseFacts& facts : facts_) {
    ValueTable& phase =
        phases.emplace_back(ValueTable{.pay = facts.pay,
                                       .discounts = discounts_,
                                       .regions = regions_,
                                       .resets = facts.resets,
                                       .grid = grid_of(facts.phase, compiled_.chain->time)});
    for (const auto& [state, fault] : facts.reset_faults) phase.failed_resets.insert(state);
    phase.roles.assign(table_->size(), Role::outside);
    for (StateId state = 0; state < table_->size(); ++state) {
      if (!std::isfinite(facts.pay[state])) continue;
      const Discount discount = phase.discount(state);
      if (table_->is_expanded(state) && discount.is_valid()) {
        // Nothing counts after a factor of zero.
        phase.roles[state] = discount.factor == 0 ? Role::final : Role::inside;
      }
      if (facts.ends[state]) phase.roles[state] = Role::final;
    }
  }
  return phases;
}

std::vector<std::string> TableBuilder::warnings() const {
  const auto deadlock = table_->first_deadlock();
  if (!deadlock || compiled_.chain->may_come_to_rest) return {};
  return {deadlock_warning(*compiled_.chain, compiled_.codec.unpack(table_->states()[*deadlock]))};
}

void TableBuilder::check_resets(std::size_t phase, StateId state) const {
  const auto& faults = facts_[phase].reset_faults;
  if (const auto found = faults.find(state); found != faults.end()) throw InputError{found->second};
}

void TableBuilder::check_reached(std::size_t phase, StateId state) const {
  const PhaseFacts& facts = facts_[phase];
  if (!discounts_.empty() && !discounts_[state].is_valid() && !facts.ends[state]) {
    throw explain_discount(problem_.data(), compiled_.codec.unpack(table_->states()[state]),
                           discounts_[state]);
  }
  if (const auto found = unexpandable_.find(state); found != unexpandable_.end()) {
    const std::optional<InputError>& fault = found->second;
    if (fault && !facts.ends[state]) throw InputError{*fault};
  }
  if (!std::isfinite(facts.pay[state])) {
    throw explain_reward(*compiled_.chain, problem_.data().question.place,
                         compiled_.codec.unpack(table_->states()[state]), facts.pay[state]);
  }
}

}  // namespace zerovar::detail
