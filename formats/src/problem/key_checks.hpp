// Which keys of a question go together, whatever the model. Each function throws InputError.
#pragma once

#include <string_view>

#include "chain.hpp"
#include "problem/toml_value.hpp"

namespace zerovar::detail {

enum class MeasureKey : std::uint8_t { total, long_run, passage_time };

MeasureKey measure_in(const TomlValue& keys);
/// For a model that has no passage times.
bool asks_for_long_run(const TomlValue& keys);
void refuse_quantile(const TomlValue& keys);

/// Infinite if there is none.
double horizon_in(const TomlValue& keys, Time kind, Scope& scope);

void check_long_run_keys(const TomlValue& keys);
void check_total_keys(const TomlValue& keys, Time time, double horizon);

/// If the key is there. `cause` goes on from its name.
void refuse_key(const TomlValue& keys, std::string_view key, std::string_view cause);

}  // namespace zerovar::detail
