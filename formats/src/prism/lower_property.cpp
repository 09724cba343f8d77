#include "prism/lower_property.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

using Path = PathSyntax::Kind;
using Measure = std::variant<Total, LongRun>;

/// The times at which a path formula may be met: from `earliest` to `latest`, both included.
struct Window {
  double earliest = 0;
  double latest = kInfinity;
  bool excludes_zero = false;  // `>0` in continuous time, where there is no first time after 0.
};

Total constant_total(double value) { return {.phases = {Phase{.length = 0}}, .terminal = value}; }

/// From the total for the probability of an event to that for its complement.
Total complement(Total total) {
  for (Phase& phase : total.phases) {
    const bool always_paid = phase.exit.id() == phase.until.id();
    phase.exit = always_paid || phase.until.is(0) ? Expression{0} : !phase.exit;
  }
  const bool is_endless = total.phases.back().length == kInfinity;
  if (is_endless) {
    total.never_ending = 1;
  } else {
    total.terminal = !total.terminal;
  }
  return total;
}

class PropertyLowering {
 public:
  PropertyLowering(const PropertySyntax& property, const Chain& chain,
                   std::span<const RewardStructure> rewards, Scope& scope)
      : property_(&property), chain_(&chain), rewards_(rewards), scope_(&scope) {}

  [[nodiscard]] Measure measure() const {
    switch (property_->kind) {
      case PropertySyntax::Kind::probability:
        return probability();
      case PropertySyntax::Kind::reward:
        return reward(chosen_rewards());
      case PropertySyntax::Kind::time:
        return until_reached(1);
      case PropertySyntax::Kind::long_run:
        break;
    }
    return LongRun{condition(0)};
  }

  [[nodiscard]] std::optional<Bound> bound() const {
    if (!property_->threshold) return std::nullopt;
    const auto& [relation, syntax] = *property_->threshold;
    const double value = use_constant(scope_->resolve(syntax), Type::real, "a bound");
    const bool is_probability = property_->kind == PropertySyntax::Kind::probability ||
                                property_->kind == PropertySyntax::Kind::long_run;
    if (is_probability && (value < 0 || value > 1)) {
      throw error_at(syntax.place,
                     fmt::format("a bound on a probability must be in [0,1], not {}", value));
    }
    return Bound{relation, value};
  }

 private:
  [[nodiscard]] Expression condition(std::size_t operand) const {
    return use(scope_->resolve(property_->path.operands[operand]), Type::boolean, "a condition");
  }

  [[nodiscard]] double time_of(const TimeLimitSyntax& limit) const {
    const Place& place = limit.time.place;
    const double time = use_constant(scope_->resolve(limit.time), Type::real, "a time bound");
    if (time < 0 || time == kInfinity) {
      throw error_at(place,
                     fmt::format("a time bound must be finite and not negative, not {}", time));
    }
    if (chain_->time == Time::discrete && (time != std::floor(time) || time > kLargestInteger)) {
      throw error_at(place, fmt::format("in a dtmc a time bound counts steps, so it must be a "
                                        "whole number below 2^53, not {}",
                                        time));
    }
    if (limit.is_strict && std::ranges::count(chain_->resets, time, &Reset::time) > 0) {
      throw error_at(place, fmt::format("a strict bound is not supported at {}, where the model "
                                        "changes at a set time; use <= or >=",
                                        time));
    }
    return time;
  }

  /// In continuous time a strict limit matters only at 0: no jump falls on a given instant.
  [[nodiscard]] Window window() const {
    const bool is_discrete = chain_->time == Time::discrete;
    Window times;
    if (const auto& limit = property_->path.earliest) {
      times.earliest = time_of(*limit);
      if (limit->is_strict && is_discrete) times.earliest += 1;
      times.excludes_zero = limit->is_strict && times.earliest == 0;
    }
    if (const auto& limit = property_->path.latest) {
      times.latest = time_of(*limit);
      if (limit->is_strict && (is_discrete || times.latest == 0)) times.latest -= 1;
    }
    return times;
  }

  /// The probability that `goal` holds at some time in the window, and `hold` at all times before.
  [[nodiscard]] Total until(const Expression& hold, const Expression& goal) const {
    const auto [earliest, latest, excludes_zero] = window();
    if (earliest > latest) return constant_total(0);
    if (excludes_zero && evaluate(hold, start_state(*chain_)) == 0) return constant_total(0);
    Total total;
    if (earliest > 0) total.phases.push_back({.length = earliest, .until = !hold});
    total.phases.push_back({.length = latest - earliest, .until = goal | !hold, .exit = goal});
    if (latest != kInfinity) total.terminal = goal;
    return total;
  }

  [[nodiscard]] Total probability() const {
    const Path kind = property_->path.kind;
    const Expression a = condition(0);
    if (kind == Path::next) {
      return {.phases = {Phase{.length = 1, .clock = Clock::jumps}}, .terminal = a};
    }
    if (kind == Path::eventually) return until(1, a);
    if (kind == Path::always) return complement(until(1, !a));
    const Expression b = condition(1);
    if (kind == Path::weak_until) return complement(until(a & !b, (!a) & !b));
    if (kind == Path::release) return complement(until(!a, !b));
    return until(a, b);
  }

  [[nodiscard]] Total until_reached(const Expression& running) const {
    return {.phases = {Phase{.until = condition(0), .running = running}},
            .never_ending = kInfinity};
  }

  [[nodiscard]] Measure reward(const RewardStructure& structure) const {
    const Path kind = property_->path.kind;
    const double length = window().latest;
    if (kind == Path::instantaneous) {
      return Total{.phases = {Phase{.length = length}}, .terminal = state_reward(structure)};
    }
    const Expression running = running_reward(structure, *chain_);
    if (kind == Path::long_run) return LongRun{running};
    if (kind == Path::eventually) return until_reached(running);
    return Total{.phases = {Phase{.length = length, .running = running}}};
  }

  [[nodiscard]] const RewardStructure& chosen_rewards() const {
    if (rewards_.empty()) throw error_at(property_->place, "the model has no rewards...endrewards");
    if (!property_->rewards) return rewards_.front();
    const Syntax& choice = *property_->rewards;
    if (choice.text.starts_with('"')) return rewards_named(choice);
    const double number =
        use_constant(scope_->resolve(choice), Type::integer, "the number of a reward structure");
    if (number < 1 || number > static_cast<double>(rewards_.size())) {
      throw error_at(choice.place,
                     fmt::format("there is no reward structure {}; they count from 1 to {}", number,
                                 rewards_.size()));
    }
    return rewards_[static_cast<std::size_t>(number) - 1];
  }

  [[nodiscard]] const RewardStructure& rewards_named(const Syntax& name) const {
    std::vector<std::string> known;
    for (const RewardStructure& structure : rewards_) {
      if (structure.name == name.text) return structure;
      known.push_back(structure.name);
    }
    throw error_at(name.place, fmt::format("unknown reward structure {}{}", name.text,
                                           did_you_mean(name.text, known)));
  }

  const PropertySyntax* property_;
  const Chain* chain_;
  std::span<const RewardStructure> rewards_;
  Scope* scope_;
};

}  // namespace

Question lower_property(const PropertySyntax& property, const Chain& chain,
                        std::span<const RewardStructure> rewards, Scope& scope) {
  const PropertyLowering lowering{property, chain, rewards, scope};
  Question question;
  question.measure = lowering.measure();
  question.bound = lowering.bound();
  return question;
}

}  // namespace zerovar::detail
