#include <zerovar/zerovar.hpp>

#include "commands.hpp"
#include "input.hpp"
#include "output.hpp"

namespace zerovar::cli {

ExitStatus check(const Request& request) {
  const Model model = read(request);
  print(request.json ? to_json(model) : to_text(model));

  ExitStatus status = ExitStatus::done;
  for (const Query& query : model.queries) {
    if (query.problem) continue;
    if (request.json || !streams_share_terminal()) print_error(query.refusal);
    status = ExitStatus::bad_input;
  }
  return status;
}

}  // namespace zerovar::cli
