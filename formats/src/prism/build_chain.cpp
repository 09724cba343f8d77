#include "prism/build_chain.hpp"

#include <fmt/core.h>

#include <set>
#include <string_view>
#include <utility>

#include "prism/composition.hpp"
#include "prism/module_instance.hpp"
#include "prism/only_state.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

class ChainBuilder {
 public:
  ChainBuilder(const ModelSyntax& model, Scope& scope)
      : model_(&model), scope_(&scope), modules_(instantiate(model.modules, scope)) {}

  BuiltChain build() {
    const std::size_t commands = count_commands();
    for (const VariableSyntax& global : model_->globals) declare(global, global.name, nullptr);
    for (const ModuleInstance& instance : modules_) {
      for (const VariableSyntax& local : instance.text->variables) {
        declare(local, renamed(local.name, instance.renaming), &instance);
      }
    }

    Chain chain{.time = model_->time, .variables = {}, .actions = {}};
    for (const VariableSyntax& global : model_->globals) {
      chain.variables.push_back(lower_variable(global, global.name, *scope_));
    }
    std::vector<ModuleCommands> lowered;
    lowered.reserve(modules_.size());
    for (const ModuleInstance& instance : modules_)
      lowered.push_back(lower_module(instance, chain));
    if (model_->start_condition) start_where(*model_->start_condition, chain);

    Composition composition = compose(lowered, model_->system);
    chain.actions = std::move(composition.actions);
    return {std::move(chain), std::move(composition.labels), commands};
  }

 private:
  struct Slot {
    std::size_t index;
    Type type;
    const ModuleInstance* owner;  // Null for a global.
  };

  [[nodiscard]] std::size_t count_commands() const {
    std::size_t count = 0;
    for (const ModuleInstance& instance : modules_) {
      count += instance.text->commands.size();
      check_command_count(count, instance.name.place);
    }
    return count;
  }

  void declare(const VariableSyntax& syntax, const Name& name, const ModuleInstance* owner) {
    const std::size_t index = slots_.size();
    check_variable_count(index + 1, name.place);
    scope_->define(name, {syntax.type, Expression::variable(index)});
    slots_.emplace(name.text, Slot{index, syntax.type, owner});
  }

  /// Adds the module's variables to the chain, and gives its commands.
  ModuleCommands lower_module(const ModuleInstance& instance, Chain& chain) const {
    Scope view{*scope_, instance.renaming};
    Scope& scope = instance.renaming.empty() ? *scope_ : view;
    for (const VariableSyntax& local : instance.text->variables) {
      chain.variables.push_back(
          lower_variable(local, renamed(local.name, instance.renaming), scope));
    }
    ModuleCommands lowered{instance.name, {}};
    for (const CommandSyntax& syntax : instance.text->commands) {
      Participant& commands = lowered.by_action[renamed(syntax.action, instance.renaming).text];
      Command command = lower_command(syntax, instance, scope);
      if (!command.guard.is(0)) commands.push_back(std::move(command));
    }
    return lowered;
  }

  static Variable with_range(const VariableSyntax& syntax, const Name& name, Scope& scope) {
    if (syntax.type == Type::boolean) {
      return {.name = name.text, .lowest = 0, .highest = 1, .is_boolean = true};
    }
    if (!syntax.range) return {.name = name.text};
    const auto& [low, high] = *syntax.range;
    const double lowest = use_constant(scope.resolve(low), Type::integer, "the end of a range");
    const double highest = use_constant(scope.resolve(high), Type::integer, "the end of a range");
    if (lowest > highest) {
      throw error_at(
          spanning(low.place, high.place),
          fmt::format("the range of '{}' is empty: [{}..{}]", name.text, lowest, highest));
    }
    return {.name = name.text, .start = lowest, .lowest = lowest, .highest = highest};
  }

  Variable lower_variable(const VariableSyntax& syntax, const Name& name, Scope& scope) const {
    Variable variable = with_range(syntax, name, scope);
    if (!syntax.start) return variable;
    const Place& place = syntax.start->place;
    if (model_->start_condition) {
      throw error_at(place, "a variable cannot have its own 'init' beside init...endinit");
    }
    const std::string role = fmt::format("the start value of '{}'", name.text);
    start_at(variable, use_constant(scope.resolve(*syntax.start), syntax.type, role), place);
    return variable;
  }

  void start_where(const Syntax& syntax, Chain& chain) const {
    const Expression condition = use(scope_->resolve(syntax), Type::boolean, "init...endinit");
    const std::vector<double> start = only_state(chain, condition, syntax.place);
    for (std::size_t i = 0; i < start.size(); ++i) chain.variables[i].start = start[i];
  }

  Command lower_command(const CommandSyntax& syntax, const ModuleInstance& instance,
                        Scope& scope) const {
    Command command{use(scope.resolve(syntax.guard), Type::boolean, "a guard"), {}, syntax.place};
    // A command that is never enabled needs the right types, but no values.
    const auto lower = [&](const Syntax& part, Type type, std::string_view role) {
      const Typed value = scope.resolve(part);
      check_type(value, type, role);
      return command.guard.is(0) ? Expression{} : use(value, type, role);
    };
    const std::string_view weight = model_->time == Time::discrete ? "a probability" : "a rate";
    for (const BranchSyntax& written : syntax.branches) {
      Branch branch{written.weight ? lower(*written.weight, Type::real, weight) : 1, {}};
      std::set<std::size_t> assigned;
      for (const auto& [variable, value] : written.assignments) {
        const Name name{renamed(variable, instance.renaming).text, variable.place};
        const Slot& slot = writable_slot(name, syntax, instance);
        if (!assigned.insert(slot.index).second) {
          throw error_at(name.place, fmt::format("'{}' is updated twice at once", name.text));
        }
        const std::string role = fmt::format("the new value of '{}'", name.text);
        branch.assignments.push_back({slot.index, lower(value, slot.type, role)});
      }
      command.branches.push_back(std::move(branch));
    }
    return command;
  }

  /// These rules keep the participants of an action from writing the same variable.
  [[nodiscard]] const Slot& writable_slot(const Name& name, const CommandSyntax& command,
                                          const ModuleInstance& writer) const {
    const auto found = slots_.find(name.text);
    if (found == slots_.end()) throw not_a_variable(name);
    const Slot& slot = found->second;
    if (slot.owner == nullptr && !command.action.text.empty()) {
      throw error_at(name.place, fmt::format("a command with an action may not update the global "
                                             "variable '{}'",
                                             name.text));
    }
    if (slot.owner != nullptr && slot.owner != &writer) {
      throw error_at(name.place,
                     fmt::format("module '{}' may not update '{}', which belongs to module '{}'",
                                 writer.name.text, name.text, slot.owner->name.text));
    }
    return slot;
  }

  [[nodiscard]] InputError not_a_variable(const Name& name) const {
    if (scope_->declares(name.text)) {
      return error_at(name.place,
                      fmt::format("'{}' is not a variable, so it cannot be updated", name.text));
    }

    return error_at(name.place, fmt::format("unknown variable '{}'{}", name.text,
                                            did_you_mean(name.text, names_in(slots_))));
  }

  const ModelSyntax* model_;
  Scope* scope_;
  std::vector<ModuleInstance> modules_;
  ByName<Slot> slots_;
};

}  // namespace

BuiltChain build_chain(const ModelSyntax& model, Scope& scope) {
  return ChainBuilder{model, scope}.build();
}

}  // namespace zerovar::detail
