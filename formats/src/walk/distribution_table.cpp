#include "walk/distribution_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "data/data_table.hpp"
#include "problem/named_file.hpp"

namespace zerovar::detail {
namespace {

enum class Sign : std::uint8_t { any, not_negative, positive };

class Parameters {
 public:
  Parameters(const TreeValue& table, std::string name, Scope& scope)
      : table_(&table), name_(std::move(name)), scope_(&scope) {}

  void expect(std::vector<std::string> keys) const {
    keys.emplace_back("distribution");
    check_keys(*table_, keys);
  }

  [[nodiscard]] const TreeValue& at(std::string_view key) const {
    if (const TreeValue* value = table_->find(key)) return *value;
    throw error_at(table_->place, fmt::format("the distribution '{}' needs '{}'", name_, key));
  }

  [[nodiscard]] double number(std::string_view key, Sign sign) const {
    return read(at(key), key, sign);
  }

  [[nodiscard]] std::vector<double> numbers(std::string_view key, Sign sign) const {
    const TreeValue& list =
        expect_kind(at(key), TreeValue::Kind::array, "an array such as [0.3, 0.7]");
    if (list.items.empty()) throw error_at(list.place, fmt::format("'{}' is empty", key));
    std::vector<double> values;
    values.reserve(list.items.size());
    for (const TreeValue& item : list.items) values.push_back(read(item, key, sign));
    return values;
  }

  [[nodiscard]] Distribution pair(Distribution::Family family, const std::string& first,
                                  Sign first_sign, const std::string& second) const {
    expect({first, second});
    return {family, number(first, first_sign), number(second, Sign::positive)};
  }

  [[nodiscard]] Distribution weighted(Distribution::Family family, const std::string& key,
                                      Sign sign) const {
    expect({key, "weights"});
    const std::vector<double> values = numbers(key, sign);
    const std::vector<double> weights = numbers("weights", Sign::not_negative);
    if (weights.size() != values.size()) {
      throw error_at(at("weights").place, fmt::format("there are {} weights, but {} {}",
                                                      weights.size(), values.size(), key));
    }
    if (std::ranges::max(weights) == 0) throw error_at(at("weights").place, "all weights are 0");
    return Distribution::weighted(family, values, weights);
  }

 private:
  [[nodiscard]] double read(const TreeValue& value, std::string_view key, Sign sign) const {
    constexpr double kLargest = 1e30;
    const double number = number_in(value, *scope_, fmt::format("'{}'", key));
    const auto require = [&](bool holds, std::string_view what) {
      if (!holds)
        throw error_at(value.place, fmt::format("'{}' must {}, but is {}", key, what, number));
    };
    require(sign != Sign::positive || number > 0, "be positive");
    require(sign != Sign::not_negative || number >= 0, "not be negative");
    require(std::abs(number) <= kLargest, "be at most 1e30 in size");
    require(sign != Sign::positive || number >= 1 / kLargest, "be at least 1e-30");
    return number;
  }

  const TreeValue* table_;
  std::string name_;
  Scope* scope_;
};

Distribution measured(const DataTable& data, const TreeValue& table, bool is_time) {
  const TreeValue* name = table.find("column");
  if (name == nullptr && data.columns() > 1)
    throw error_at(table.place,
                   fmt::format("the file has {} columns; choose one in 'column'", data.columns()));
  const std::size_t column = name != nullptr ? data.find(*name) : 0;
  const std::vector<double> values = data.numbers(column);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if ((values[row] >= 0 || !is_time) && std::abs(values[row]) <= 1e30) continue;
    throw error_at(data.place_of(data.cells(column)[row]), values[row] < 0 && is_time
                                                               ? "a time cannot be negative"
                                                               : "this value is beyond 1e30");
  }
  return Distribution::weighted(Distribution::Family::discrete, values,
                                std::vector<double>(values.size(), 1));
}

Distribution of_family(const Name& name, const Parameters& given, Sign of_values) {
  using enum Distribution::Family;
  if (name.text == "exponential") {
    given.expect({"rate"});
    return {gamma, 1, given.number("rate", Sign::positive)};
  }
  if (name.text == "deterministic") {
    given.expect({"value"});
    return Distribution::constant(given.number("value", of_values));
  }
  if (name.text == "uniform") {
    given.expect({"min", "max"});
    const Distribution law{uniform, given.number("min", of_values), given.number("max", of_values)};
    if (law.first < law.second) return law;
    throw error_at(given.at("max").place,
                   fmt::format("'max' must be above 'min' ({}), but is {}", law.first, law.second));
  }
  if (name.text == "gamma") return given.pair(gamma, "shape", Sign::positive, "rate");
  if (name.text == "normal") return given.pair(normal, "mean", of_values, "sd");
  if (name.text == "lognormal") return given.pair(lognormal, "mu", Sign::any, "sigma");
  if (name.text == "weibull") return given.pair(weibull, "shape", Sign::positive, "scale");
  if (name.text == "pareto") return given.pair(pareto, "shape", Sign::positive, "scale");
  if (name.text == "hyperexponential")
    return given.weighted(hyperexponential, "rates", Sign::positive);
  if (name.text == "discrete") return given.weighted(discrete, "values", of_values);
  throw unknown_word("distribution", name,
                     std::vector<std::string>{"exponential", "deterministic", "uniform", "gamma",
                                              "normal", "lognormal", "weibull", "pareto",
                                              "hyperexponential", "discrete", "empirical"});
}

/// Tables and sums of squares need the bulk of a law to lie within the digits of a double.
void check_spread(const Distribution& law, const Place& place) {
  if (law.is_discrete()) return;
  const double low = law.lower_quantile(0.25);
  const double high = law.upper_quantile(0.25);
  const double size = std::max(std::abs(low), std::abs(high));
  if (high - low > 1e-7 * size && size > 1e-30 && law.upper_quantile(1e-3) < 1e31) return;
  throw error_at(
      place, high - low <= 1e-7 * size && size > 1e-30 && size < 1e31
                 ? "this distribution is too narrow to tell from a constant; use 'deterministic'"
                 : "this distribution's values are not within 1e-30 to 1e30 in size");
}

}  // namespace

Distribution read_distribution(const TreeValue& table, bool is_time, Scope& scope,
                               const std::filesystem::path& folder,
                               std::vector<std::filesystem::path>& files) {
  expect_kind(table, TreeValue::Kind::table,
              R"(a table such as { distribution = "exponential", rate = 1 })");
  const TreeValue* family = table.find("distribution");
  if (family == nullptr)
    throw error_at(table.place, R"(name the distribution, as in distribution = "exponential")");
  const Name name{expect_kind(*family, TreeValue::Kind::string, "a string").content.text,
                  family->place};
  const Parameters given{table, name.text, scope};
  if (name.text == "empirical") {
    given.expect({"file", "column"});
    const DataTable data{read_named_file(given.at("file"), folder, kMostDataMegabytes)};
    files.push_back(folder / given.at("file").content.text);
    return measured(data, table, is_time);
  }
  Distribution law = of_family(name, given, is_time ? Sign::not_negative : Sign::any);
  check_spread(law, table.place);
  return law;
}

}  // namespace zerovar::detail
