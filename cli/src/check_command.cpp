#include <zerovar/zerovar.hpp>

#include "commands.hpp"
#include "input.hpp"
#include "output.hpp"

namespace zerovar::cli {

ExitStatus check(const Request& request) {
  const std::vector<SweepPoint> points = sweep_points(request);
  ExitStatus status = ExitStatus::done;
  // A sweep is described by its first point, and checked at all of them.
  for (const SweepPoint& point : points) {
    const bool is_shown = &point == points.data();
    const Model model = read(request, point);
    if (is_shown) print(request.json ? to_json(model) : to_text(model));
    for (const Query& query : model.queries) {
      if (query.problem) continue;
      if (request.json || !streams_share_terminal() || !is_shown) print_error(query.refusal);
      status = ExitStatus::bad_input;
    }
  }
  return status;
}

}  // namespace zerovar::cli
