#include <zerovar/models/process.hpp>

#include "problem_data.hpp"

namespace zerovar::detail {
namespace {

void check_fields(const UserProcess& process) {
  const auto refuse_if = [](bool is_wrong, const std::string& cause) {
    if (is_wrong) throw InputError{"the process " + cause};
  };
  refuse_if(!process.has_step, "has no 'step'");
  refuse_if(!process.has_step_reward && !process.has_exit && !process.has_terminal,
            "pays nothing; give it 'running', 'transition', 'exit' or 'terminal'");
  refuse_if(process.has_exit && !process.has_until, "has 'exit' but no 'until'");
  refuse_if(process.has_terminal && !process.horizon, "has 'terminal' but no 'horizon'");
  refuse_if(process.has_expected_u && !process.has_u, "has 'expected_u' but no 'u'");
  const bool has_end = process.has_until || process.horizon || process.has_discount;
  refuse_if(process.is_long_run && has_end,
            "asks for the long run, which has no 'until', 'horizon' or 'discount_factor'");
  refuse_if(!process.is_long_run && !has_end,
            "never ends; give it 'until', 'horizon' or 'discount_factor', or set 'long_run'");
}

}  // namespace

Problem make_problem(UserProcess process) {
  check_fields(process);
  Question question;
  question.name = process.name;
  if (process.is_long_run) {
    question.text = "the long-run average of a process";
    question.measure = LongRun{};
  } else {
    const double length = process.horizon ? static_cast<double>(*process.horizon) : kInfinity;
    question.text = "the expected total of a process";
    question.measure = Total{.phases = {{.length = length}}};
  }
  return Problem{{.chain = nullptr,
                  .question = std::move(question),
                  .process = std::make_shared<const UserProcess>(std::move(process))}};
}

}  // namespace zerovar::detail
