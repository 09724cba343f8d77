#include "aggregation/lumped_chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "chain/resets.hpp"
#include "fit/visit_reader.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {
namespace {

class Lumper {
 public:
  Lumper(const LumpedQuestion& question, const Lumping& lumping)
      : question_(&question), lumps_(lumping.size), variables_(question.chain->variables.size()) {
    // A key is the lump, plus a bit for each phase that ends in the state.
    Expression key = lumping.index;
    std::size_t keys = lumps_;
    for (const Phase& phase : question.phases) {
      const bool varies = phase.length > 0 && !phase.until.is_constant();
      place_values_.push_back(varies ? keys : 0);
      if (!varies) continue;
      key = add_product(key, static_cast<double>(keys), phase.until);
      keys *= 2;
    }
    nodes_by_key_.assign(keys, kNoState);

    std::vector<Expression> outputs{key, question.discount.value_or(0)};
    for (const Phase& phase : question.phases)
      outputs.push_back(select(phase.until, phase.exit, phase.running));
    first_jump_ = outputs.size();
    for (const Jump& jump : question.jumps)
      outputs.insert(outputs.end(), {jump.rate, jump.after(key)});
    for (const Jump& jump : question.jumps) {
      first_values_.push_back(outputs.size());
      for (const Assignment& assignment : jump.assignments) outputs.push_back(assignment.value);
    }
    program_ = compile(outputs, variables_ + 2);
    key_ = key;
    newcomers_.variables = variables_;
    find_node(evaluate(key, question.start), [&] { return question.start; });
  }

  /// Only nodes that have had no visit are counted if `are_stand_ins`.
  void count(const Visits& visits, bool are_stand_ins, Budget& budget) {
    const auto jumps = static_cast<double>(question_->jumps.size());
    budget.spend(static_cast<double>(visits.size()) * (100 + work_per_state(program_) + 5 * jumps));
    VisitReader reader{program_, visits};
    reader.for_each([&](std::size_t index, std::size_t lane) {
      const Visit& visit = visits.visits[index];
      const std::span<const double> state = visits.state(index);
      if (visit.kind != Visit::Kind::stay) return;
      const StateId node = find_node(reader.output(0)[lane],
                                     [&] { return std::vector(state.begin(), state.end()); });
      if (node == kNoState || (are_stand_ins && nodes_[node].time > 0)) return;
      count_stay(node, std::max<double>(visit.weight, 1e-300), state, reader, lane);
    });
  }

  /// The first state found in each node since the last call.
  Visits take_newcomers() { return std::exchange(newcomers_, {.variables = variables_}); }

  LumpedChain finish() && {
    LumpedChain lumped{.rows = RowTable{nodes_.size()}, .lumps = {}, .phases = {}};
    for (StateId node = 0; node < nodes_.size(); ++node) {
      lumped.lumps.push_back(nodes_[node].key % lumps_);
      if (nodes_[node].time > 0 && !is_final(node)) add_row(node, lumped.rows);
    }
    for (std::size_t phase = 0; phase < question_->phases.size(); ++phase)
      lumped.phases.push_back(facts_of(phase));
    return lumped;
  }

 private:
  /// Sums over visits, each times the time spent.
  struct Node {
    std::size_t key;
    double time = 0;
    double loops = 0;
    std::vector<std::pair<StateId, double>> rates{};
    std::vector<StateId> resets{};  // By phase: where they put the first state that was visited.
  };

  [[nodiscard]] std::size_t facts() const { return first_jump_ - 1; }

  [[nodiscard]] bool ends(StateId node, std::size_t phase) const {
    const std::size_t place = place_values_[phase];
    return place > 0 ? nodes_[node].key / place % 2 == 1 : question_->phases[phase].until.is(1);
  }

  [[nodiscard]] bool is_final(StateId node) const {
    for (std::size_t phase = 0; phase < place_values_.size(); ++phase) {
      if (question_->phases[phase].length > 0 && !ends(node, phase)) return false;
    }
    return true;
  }

  /// `make_state` is called if the node is new. kNoState if the model is faulty there.
  template <class MakeState>
  StateId find_node(double key, MakeState make_state) {
    if (std::isnan(key) || key < 0 || key >= static_cast<double>(nodes_by_key_.size()))
      return kNoState;
    StateId& node = nodes_by_key_[static_cast<std::size_t>(key)];
    if (node != kNoState) return node;
    const std::vector<double> state = make_state();
    for (std::size_t i = 0; i < variables_; ++i) {
      if (!question_->chain->variables[i].admits(state[i])) return kNoState;
    }
    newcomers_.visits.push_back({.weight = 1});
    newcomers_.states.insert(newcomers_.states.end(), state.begin(), state.end());
    nodes_.push_back({static_cast<std::size_t>(key)});
    sums_.resize(nodes_.size() * facts());
    return node = static_cast<StateId>(nodes_.size() - 1);
  }

  void count_stay(StateId node, double time, std::span<const double> state,
                  const VisitReader& reader, std::size_t lane) {
    const auto output = [&](std::size_t index) { return reader.output(index)[lane]; };
    if (nodes_[node].time == 0) find_resets(node, state);
    nodes_[node].time += time;
    for (std::size_t i = 0; i < facts(); ++i) sums_[node * facts() + i] += time * output(1 + i);
    if (is_final(node)) return;
    for (std::size_t jump = 0; jump < question_->jumps.size(); ++jump) {
      const double rate = output(first_jump_ + 2 * jump);
      const double key = output(first_jump_ + 2 * jump + 1);
      if (!is_finite_above(0, rate)) continue;
      const StateId target = key == output(0) ? node : find_node(key, [&] {
        std::vector<double> next(state.begin(), state.end());
        std::size_t index = first_values_[jump];
        for (const Assignment& assignment : question_->jumps[jump].assignments)
          next[assignment.variable] = output(index++);
        return next;
      });
      if (target != kNoState) flow_between(node, target) += time * rate;
    }
  }

  void find_resets(StateId node, std::span<const double> state) {
    for (const Phase& phase : question_->phases) {
      StateId target = kNoState;
      if (!phase.resets.empty()) {
        std::vector<double> next(variables_);
        for (std::size_t i = 0; i < variables_; ++i)
          next[i] = evaluate(after_resets(phase, Expression::variable(i)), state);
        target = find_node(evaluate(key_, next), [&] { return next; });
      }
      nodes_[node].resets.push_back(target == kNoState ? node : target);
    }
  }

  double& flow_between(StateId from, StateId to) {
    if (from == to) return nodes_[from].loops;
    auto& rates = nodes_[from].rates;
    const auto found = std::ranges::find(rates, to, &std::pair<StateId, double>::first);
    return found != rates.end() ? found->second : rates.emplace_back(to, 0).second;
  }

  void add_row(StateId index, RowTable& rows) const {
    const Node& node = nodes_[index];
    std::vector<StateId> targets;
    std::vector<double> rates;
    double total = 0;
    for (const auto& [target, flow] : node.rates) {
      if (flow == 0) continue;
      targets.push_back(target);
      total += rates.emplace_back(flow / node.time);
    }
    // In discrete time a deadlock's step is a loop too.
    const bool is_discrete = question_->chain->time == Time::discrete;
    const double loops = is_discrete || targets.empty() ? 1 - total : node.loops / node.time;
    if (loops > 1e-12) {
      targets.push_back(index);
      total += rates.emplace_back(loops);
    }
    rows.expand(index, {targets, rates, total});
  }

  [[nodiscard]] ValueTable facts_of(std::size_t phase) const {
    const Time time = question_->chain->time;
    ValueTable table{.grid = grid_of(question_->phases[phase], time)};
    for (StateId node = 0; node < nodes_.size(); ++node) {
      const auto mean = [&](std::size_t fact) {
        return sums_[node * facts() + fact] / nodes_[node].time;
      };
      const double pay = mean(1 + phase);
      const Discount discount = question_->discount ? Discount::of(time, mean(0)) : Discount{};
      const bool is_known = std::isfinite(pay) && discount.is_valid();
      const bool stops = ends(node, phase) || is_final(node) || discount.factor == 0;
      table.roles.push_back(!is_known ? Role::outside : stops ? Role::final : Role::inside);
      table.pay.push_back(is_known ? pay : 0);
      if (question_->discount) table.discounts.push_back(discount);
      table.resets.push_back(nodes_[node].time > 0 ? nodes_[node].resets[phase] : node);
    }
    return table;
  }

  const LumpedQuestion* question_;
  std::size_t lumps_;
  std::size_t variables_;
  Expression key_;
  std::vector<std::size_t> place_values_;  // Of each phase's bit in a key, or 0.
  /// Gives the key, the discount and each phase's pay; each jump's rate and key; and then the
  /// values that the jumps assign.
  Program program_;
  std::size_t first_jump_;
  std::vector<std::size_t> first_values_;

  std::vector<StateId> nodes_by_key_;
  std::vector<Node> nodes_;
  std::vector<double> sums_;  // By node: the discount, then each phase's pay.
  Visits newcomers_;
};

}  // namespace

LumpedChain lump(const LumpedQuestion& question, const Lumping& lumping,
                 std::span<const Visits> pilots, Budget& budget) {
  Lumper lumper{question, lumping};
  for (const Visits& visits : pilots) lumper.count(visits, false, budget);
  for (Visits found = lumper.take_newcomers(); found.size() > 0; found = lumper.take_newcomers())
    lumper.count(found, true, budget);
  return std::move(lumper).finish();
}

}  // namespace zerovar::detail
