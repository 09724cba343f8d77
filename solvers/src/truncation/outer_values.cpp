#include "truncation/outer_values.hpp"

#include <cmath>
#include <utility>

#include "chain/state_codec.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

Beyond values_beyond(std::shared_ptr<const StateTable> table, const ProblemData& problem,
                     const Expression& u) {
  const StateCodec codec{problem.chain->variables};
  std::vector<StateId> outside;
  for (StateId state = 0; state < table->size(); ++state) {
    if (!table->is_expanded(state)) outside.push_back(state);
  }
  const std::vector<Phase> phases =
      problem.total() != nullptr ? problem.total()->phases_to_the_end() : std::vector<Phase>(2);
  return [table = std::move(table), codec, outside, phases,
          program = compile({&u, 1}, codec.variables() + 2)](std::size_t phase, double left) {
    std::vector<Lanes<double>> registers = make_registers(program);
    registers[codec.variables()].fill(left < kInfinity ? phases[phase].length - left : 0);
    registers[codec.variables() + 1].fill(static_cast<double>(phase));
    std::vector<double> values(table->size());
    for (std::size_t first = 0; first < outside.size(); first += kLanes) {
      const auto states =
          std::span{outside}.subspan(first, std::min(kLanes, outside.size() - first));
      for (std::size_t lane = 0; lane < states.size(); ++lane) {
        for (std::size_t i = 0; i < codec.variables(); ++i)
          registers[i][lane] = codec.get(table->states()[states[lane]], i);
      }
      run(program, registers, states.size());
      for (std::size_t lane = 0; lane < states.size(); ++lane) {
        const double value = registers[program.outputs[0]][lane];
        values[states[lane]] = std::isfinite(value) ? value : 0;
      }
    }
    return values;
  };
}

}  // namespace zerovar::detail
