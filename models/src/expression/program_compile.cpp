#include <algorithm>
#include <bit>
#include <limits>
#include <map>
#include <tuple>
#include <unordered_map>

#include "chain/guard_ranges.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {
namespace {

/// Gives each distinct value a number, and lists the instructions that compute the values.
class Numbering {
 public:
  explicit Numbering(std::size_t variables) { program_.registers = variables; }

  Register number(const Expression& expression) {
    if (expression.op() == Op::variable) return static_cast<Register>(expression.index());
    if (expression.is_constant()) return number_constant(expression.value());
    if (const auto seen = nodes_.find(expression.id()); seen != nodes_.end()) return seen->second;

    return nodes_[expression.id()] = number_instruction(instruction_for(expression));
  }

  Program take() && { return std::move(program_); }

 private:
  [[nodiscard]] Register next() const { return static_cast<Register>(program_.registers); }

  Instruction gated(const RangeTest& test, Register value) {
    const Register subject = number(test.subject);
    return {
        .op = Op::select, .result = 0, .operands = {subject, value, subject}, .range = test.range};
  }

  Instruction instruction_for(const Expression& expression) {
    const Op op = expression.op();
    const auto parts = expression.operands();
    if (const auto test = as_range_test(expression)) return gated(*test, number_constant(1));
    if (op == Op::logical_and) {
      if (const auto test = as_range_test(parts[1])) return gated(*test, number(parts[0]));
    }
    if (op == Op::logical_and || (op == Op::select && parts[2].is(0))) {
      if (const auto test = as_range_test(parts[0])) return gated(*test, number(parts[1]));
    }
    // Unused operands repeat the first, so that every instruction can be treated as taking three.
    const double scale = op == Op::add_product && parts[1].is_constant() ? parts[1].value() : 0;
    std::array<Register, 3> operands{};
    operands.fill(number(parts.front()));
    for (std::size_t i = scale != 0 ? 2 : 1; i < parts.size(); ++i) operands[i] = number(parts[i]);
    return {op, 0, operands, op == Op::lookup ? number_array(expression.array()) : 0, scale};
  }

  Register number_instruction(Instruction instruction) {
    const auto& [op, result, operands, array, scale, range] = instruction;
    const Range ends = range.value_or(Range{});
    const auto [entry, is_new] = operations_.try_emplace(
        {op, operands, array, std::bit_cast<std::uint64_t>(scale), ends.low, ends.high}, next());
    if (is_new) {
      instruction.result = entry->second;
      program_.instructions.push_back(instruction);
      ++program_.registers;
    }
    return entry->second;
  }

  Register number_constant(double value) {
    const auto [entry, is_new] =
        constants_.try_emplace(std::bit_cast<std::uint64_t>(value), next());
    if (is_new) {
      program_.constants.emplace_back(entry->second, value);
      ++program_.registers;
    }
    return entry->second;
  }

  /// A move's weight and a reward for it are built apart, yet should share their look-up.
  std::uint32_t number_array(const std::shared_ptr<const LookupArray>& array) {
    auto& arrays = program_.arrays;
    const auto is_same = [&](const auto& other) {
      return other == array || std::ranges::equal(other->values(), array->values());
    };
    const auto position = std::ranges::find_if(arrays, is_same) - arrays.begin();
    if (position == std::ssize(arrays)) arrays.push_back(array);
    return static_cast<std::uint32_t>(position);
  }

  Program program_;
  std::unordered_map<const void*, Register> nodes_;
  std::unordered_map<std::uint64_t, Register> constants_;
  std::map<std::tuple<Op, std::array<Register, 3>, std::uint32_t, std::uint64_t, double, double>,
           Register>
      operations_;
};

/// Maps values to registers, handing a register on once its value has been read for the last time.
void allocate_registers(Program& program, std::size_t variables) {
  constexpr std::size_t kKept = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> last_read(program.registers);
  for (std::size_t i = 0; i < program.instructions.size(); ++i) {
    for (const Register value : program.instructions[i].operands) last_read[value] = i;
  }
  for (const Register value : program.outputs) last_read[value] = kKept;

  std::vector<Register> home(program.registers);
  Register count = 0;
  const auto keep = [&](Register value) {
    last_read[value] = kKept;
    return home[value] = count++;
  };
  for (Register value = 0; value < variables; ++value) keep(value);
  for (auto& constant : program.constants) constant.first = keep(constant.first);

  std::vector<Register> unused;
  for (std::size_t i = 0; i < program.instructions.size(); ++i) {
    Instruction& instruction = program.instructions[i];
    for (Register& operand : instruction.operands) {
      if (last_read[operand] == i) {
        unused.push_back(home[operand]);
        last_read[operand] = kKept;
      }
      operand = home[operand];
    }
    if (unused.empty()) unused.push_back(count++);
    instruction.result = home[instruction.result] = unused.back();
    unused.pop_back();
  }
  for (Register& output : program.outputs) output = home[output];
  program.registers = count;
}

}  // namespace

Program compile(std::span<const Expression> expressions, std::size_t variables) {
  Numbering numbering{variables};
  std::vector<Register> outputs;
  outputs.reserve(expressions.size());
  for (const Expression& expression : expressions) outputs.push_back(numbering.number(expression));
  Program program = std::move(numbering).take();
  program.outputs = std::move(outputs);
  allocate_registers(program, variables);
  return program;
}

double work_per_state(const Program& program) {
  // Beyond the first-level cache, each instruction waits for its operands.
  const double usual = program.registers > 50 ? 0.3 : 0.15;
  double work = 0;
  for (const Instruction& instruction : program.instructions) {
    const Op op = instruction.op;
    work += op == Op::lookup || op == Op::quick_exp || op == Op::quick_log ? 1.2 : usual;
  }
  return work;
}

std::vector<Lanes<double>> make_registers(const Program& program) {
  std::vector<Lanes<double>> registers(program.registers);
  for (const auto& [index, value] : program.constants) registers[index].fill(value);
  return registers;
}

Columns tabulate(const Program& program, std::span<const double> points, std::size_t width) {
  const std::size_t count = points.size() / width;
  Columns columns(program.outputs.size(), std::vector<double>(count));
  std::vector<Lanes<double>> registers = make_registers(program);
  for (std::size_t first = 0; first < count; first += kLanes) {
    const std::size_t lanes = std::min(kLanes, count - first);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t i = 0; i < width; ++i)
        registers[i][lane] = points[(first + lane) * width + i];
    }
    run(program, registers, lanes);
    for (std::size_t i = 0; i < columns.size(); ++i)
      std::copy_n(registers[program.outputs[i]].begin(), lanes, &columns[i][first]);
  }
  return columns;
}

}  // namespace zerovar::detail
