#include "galerkin/moments.hpp"

#include <algorithm>

#include "expression/program.hpp"
#include "galerkin/outer_products.hpp"
#include "workers.hpp"

namespace zerovar::detail {
namespace {

void load_visit(const Visits& visits, std::size_t index, std::span<Lanes<double>> registers,
                std::size_t lane) {
  const Visit& visit = visits.visits[index];
  const std::span<const double> state = visits.state(index);
  std::size_t variable = 0;
  for (const double value : state) registers[variable++][lane] = value;
  for (const double fact :
       {visit.time, static_cast<double>(visit.phase), visit.kind == Visit::Kind::stay ? 1.0 : 0.0,
        visit.kind == Visit::Kind::start ? 0.0 : double{visit.weight}, double{visit.paid},
        static_cast<double>(visit.path % 2)}) {
    registers[variable++][lane] = fact;
  }
}

}  // namespace

Eigen::MatrixXd sum_products(const Visits& visits, const std::vector<Expression>& left,
                             const std::vector<Expression>& right, Budget& budget,
                             std::size_t most) {
  constexpr std::size_t kParts = 4;
  std::vector<Expression> outputs = left;
  outputs.insert(outputs.end(), right.begin(), right.end());
  const Program program = compile(outputs, visits.variables + 6);
  const std::size_t stride = std::max<std::size_t>(visits.size() / most, 1);
  const std::size_t count = visits.size() / stride;
  const auto products = static_cast<double>(left.size() * right.size());
  budget.spend(1000 * static_cast<double>(program.instructions.size()) +
               static_cast<double>(count) *
                   (work_per_state(program) + static_cast<double>(outputs.size()) + products / 16));

  std::vector<OuterProducts> parts(kParts, OuterProducts{left.size(), right.size()});
  Workers{budget.threads()}.run(kParts, [&](std::size_t part) {
    std::vector<Lanes<double>> registers = make_registers(program);
    std::vector<Lanes<double>> values(outputs.size());
    const std::size_t last = count * (part + 1) / kParts;
    for (std::size_t first = count * part / kParts; first < last; first += kLanes) {
      budget.check_time();
      const std::size_t lanes = std::min(kLanes, last - first);
      for (std::size_t lane = 0; lane < lanes; ++lane)
        load_visit(visits, (first + lane) * stride, registers, lane);
      run(program, registers, lanes);
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = registers[program.outputs[i]];
      parts[part].add(std::span{values}.first(left.size()), std::span{values}.last(right.size()),
                      lanes);
    }
  });

  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(std::ssize(left), std::ssize(right));
  for (const OuterProducts& part : parts) {
    for (Eigen::Index column = 0; column < sums.cols(); ++column) {
      for (Eigen::Index row = 0; row < sums.rows(); ++row) sums(row, column) += part(row, column);
    }
  }
  return sums;
}

}  // namespace zerovar::detail
