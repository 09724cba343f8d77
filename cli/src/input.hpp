// The files that a request reads.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "arguments.hpp"
#include "ranks.hpp"

namespace zerovar::cli {

/// The values of the swept constants.
using SweepPoint = std::map<std::string, std::string>;

/// Each combination, with the last constant changing fastest. Just one, with no values, if nothing
/// is swept. Throws InputError if a constant is set twice, or there are too many.
std::vector<SweepPoint> sweep_points(const Request& request);

/// Prints each warning once, however often the model is read. Throws InputError if one of the
/// files is also to be written.
Model read(const Request& request, const SweepPoint& point = {});

struct Task {
  Query query;
  SweepPoint point;
};

/// Question by question, each at every point. All are read before any is answered, so that a bad
/// value shows at once. Throws InputError if there is no question.
std::vector<Task> read_tasks(const Request& request, Ranks* ranks = nullptr);

}  // namespace zerovar::cli
