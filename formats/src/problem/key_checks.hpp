// Which keys of a question go together, whatever the model. Each function throws InputError.
#pragma once

#include <string_view>

#include "chain/chain.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

enum class MeasureKey : std::uint8_t { total, long_run, passage_time };

MeasureKey measure_in(const TreeValue& keys);
/// For a model that has no passage times.
bool asks_for_long_run(const TreeValue& keys);
void refuse_quantile(const TreeValue& keys);

/// Infinite if there is none.
double horizon_in(const TreeValue& keys, Time kind, Scope& scope);

void check_long_run_keys(const TreeValue& keys);
void check_total_keys(const TreeValue& keys, Time time, double horizon);

/// If the key is there. `cause` goes on from its name.
void refuse_key(const TreeValue& keys, std::string_view key, std::string_view cause);

}  // namespace zerovar::detail
