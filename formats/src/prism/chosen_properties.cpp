#include "prism/chosen_properties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <string>
#include <utility>

#include "prism/scope.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

/// A repeated name is refused where it comes again, and the first property stands.
std::vector<Name> collect_names(std::span<PropertyText> properties) {
  std::vector<Name> names;
  ByName<Place> places;
  for (PropertyText& property : properties) {
    if (property.name.text.empty()) continue;
    const auto [first, is_new] = places.emplace(property.name.text, property.name.place);
    if (is_new) {
      names.push_back(property.name);
    } else {
      property.refusal = duplicate("the property", property.name, first->second).what();
    }
  }
  return names;
}

InputError unknown_property(const std::string& name, std::span<const Name> names,
                            const std::string& file_name) {
  if (file_name.empty()) {
    return InputError{fmt::format(
        "'{}' is not a property such as P=? [ F x>5 ], and no file of properties was given to "
        "look it up in",
        name)};
  }
  std::vector<std::string> known;
  for (const Name& other : names) known.push_back(without_quotes(other.text));
  return InputError{
      fmt::format("{}: no property is named '{}'{}", file_name, name, did_you_mean(name, known))};
}

bool looks_like_property(const std::string& request) {
  return request.find_first_of("[(=<>") != std::string::npos;
}

void add_text(ChosenProperties& chosen, const std::string& text, const Warn& warn) {
  const auto source = std::make_shared<const Source>(Source{"--property", text});
  PropertyFile given = split_property_file({source, warn});
  if (given.properties.empty()) throw error_at({source, 0, text.size()}, "expected a property");
  std::ranges::move(given.definitions, std::back_inserter(chosen.definitions));
  std::ranges::move(given.properties, std::back_inserter(chosen.properties));
}

}  // namespace

ChosenProperties choose_properties(std::shared_ptr<const Source> file, const ReadOptions& options,
                                   const Warn& warn) {
  const std::string file_name = file ? file->name : "";
  PropertyFile all = file ? split_property_file({std::move(file), warn}) : PropertyFile{};
  ChosenProperties chosen{.definitions = std::move(all.definitions),
                          .names_in_file = collect_names(all.properties)};

  std::vector<std::string> requests = options.properties;
  if (!options.property.empty()) requests.insert(requests.begin(), options.property);
  if (requests.empty()) chosen.properties = all.properties;
  for (const std::string& request : requests) {
    const std::string name = fmt::format("\"{}\"", without_quotes(request));
    const auto has_name = [&](const PropertyText& property) { return property.name.text == name; };
    if (std::ranges::any_of(all.properties, has_name)) {
      std::ranges::copy_if(all.properties, std::back_inserter(chosen.properties), has_name);
    } else if (looks_like_property(request)) {
      add_text(chosen, request, warn);
    } else {
      throw unknown_property(without_quotes(request), chosen.names_in_file, file_name);
    }
  }
  return chosen;
}

}  // namespace zerovar::detail
