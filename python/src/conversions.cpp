#include "conversions.hpp"

#include <fmt/format.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <cmath>

#include "limits.hpp"
#include "methods.hpp"

namespace zerovar::python {
namespace {

detail::TreeValue tree_within(nb::handle value, const std::string& path, const std::string& key,
                              std::size_t depth) {
  using Kind = detail::TreeValue::Kind;
  if (depth > detail::kDeepestNesting) throw InputError{"the problem is nested too deeply"};
  const auto node = [&](Kind kind, const std::string& text) {
    detail::TreeValue tree = detail::flag_value(path, key, text);
    tree.kind = kind;
    tree.key.place = detail::flag_value(path, key, key).place;
    return tree;
  };
  if (nb::isinstance<nb::str>(value)) {
    const nb::bytes text{value.attr("encode")("utf-8", "replace")};
    return node(Kind::string, {text.c_str(), text.size()});
  }
  if (nb::isinstance<nb::bool_>(value))
    return node(Kind::boolean, nb::cast<bool>(value) ? "true" : "false");
  if (nb::isinstance<nb::int_>(value) || nb::isinstance<nb::float_>(value)) {
    if (nb::isinstance<nb::float_>(value) && std::isnan(nb::cast<double>(value)))
      throw InputError{path + ": this is not a number"};
    return node(Kind::number, nb::repr(value).c_str());
  }
  detail::TreeValue tree = node(nb::isinstance<nb::dict>(value) ? Kind::table : Kind::array, key);
  if (tree.kind == Kind::table) {
    for (const auto [name, item] : nb::borrow<nb::dict>(value)) {
      const std::string text = nb::str(name).c_str();
      tree.items.push_back(
          tree_within(item, depth == 0 ? text : path + '.' + text, text, depth + 1));
    }
  } else if (nb::isinstance<nb::list>(value)) {
    for (const nb::handle item : value)
      tree.items.push_back(
          tree_within(item, fmt::format("{}[{}]", path, tree.items.size()), key, depth + 1));
  } else {
    throw InputError{fmt::format("{}: a problem cannot hold {}", path, nb::repr(value).c_str())};
  }
  return tree;
}

/// A whole number may be written as 1e6.
nb::object as_int_if_whole(nb::handle value) {
  const bool is_whole =
      nb::isinstance<nb::float_>(value) && nb::cast<bool>(value.attr("is_integer")());
  return is_whole ? nb::int_(value) : nb::borrow(value);
}

}  // namespace

nb::str to_python(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

detail::TreeValue tree_of(nb::handle value, const std::string& path, const std::string& key) {
  return tree_within(value, path, key, 0);
}

Method method_of(const std::string& name) {
  if (const auto method = detail::method_named(name)) return *method;
  throw InputError{fmt::format("the method must be one of {}, not '{}'",
                               fmt::join(detail::method_names(), ", "), name)};
}

Options options_of(const nb::dict& given) {
  Options options;
  std::string method = "auto";
  for (const auto item : given) {
    const std::string name = nb::str(item.first).c_str();
    const auto take = [&](const char* own_name, auto& field) {
      if (name != own_name) return false;
      if (item.second.is_none() || nb::try_cast(as_int_if_whole(item.second), field)) return true;
      throw nb::type_error(
          fmt::format("'{}' cannot be {}", name, nb::repr(item.second).c_str()).c_str());
    };
    const bool is_known =
        take("rel_error", options.rel_error) || take("abs_error", options.abs_error) ||
        take("samples", options.samples) || take("confidence", options.confidence) ||
        take("seed", options.seed) || take("threads", options.threads) ||
        take("time_limit", options.time_limit) || take("memory_limit", options.memory_limit) ||
        take("steps", options.steps) || take("method", method) || take("solver", options.solver) ||
        take("resolution", options.resolution);
    if (!is_known) throw nb::type_error(fmt::format("there is no option '{}'", name).c_str());
  }
  options.method = method_of(method);
  return options;
}

}  // namespace zerovar::python
