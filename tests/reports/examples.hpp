// A result and a model with every field set, for tests to vary.
#pragma once

#include <zerovar/reports/report.hpp>

namespace zerovar {

inline Result overflow_result() {
  return {.name = "overflow",
          .question = "P=? [ F q>=40 ]",
          .estimate = 1.03412e-24,
          .std_error = 3.04e-27,
          .interval = {1.02816e-24, 1.04008e-24},
          .status = Status::converged,
          .method = Method::importance,
          .solver = SolverSummary{.name = "truncation",
                                  .resolution = 1600,
                                  .value = 9.8e-25,
                                  .residual = 0.04,
                                  .seconds = 0.02},
          .samples = 4096,
          .steps = 512'000,
          .variance = 3.8e-50,
          .seconds = 0.05,
          .seed = 7};
}

inline Model queue_model() {
  return {.type = "ctmc",
          .variables = {{"q", "int", "0"}, {"up", "bool", "true"}},
          .commands = 3,
          .actions = {"arrive", "serve"},
          .rewards = {"", "cost"},
          .queries = {{.name = "odd", .question = "filter(min, q)", .refusal = "no filters"}}};
}

}  // namespace zerovar
