// Expressions with PRISM's types.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "expression/expression.hpp"
#include "limits.hpp"
#include "source.hpp"

namespace zerovar::detail {

/// Walks over expressions recurse, so this throws InputError beyond kDeepestExpression.
void check_depth(std::size_t depth, const Place& place);

enum class Type : std::uint8_t { boolean, integer, real };

/// "a bool", "an int" or "a double".
std::string_view describe(Type type);

/// Why there is no value: an unset constant, an overflow. It is an error only once the value is
/// used, so that `N>0 ? mod(5,N) : 0` works, and an unused label may mention an unset constant.
struct Fault {
  Place place;
  std::string cause;
};

struct Typed {
  Type type = Type::integer;
  Expression expression{};  // Means nothing if there is a fault.
  Place place{};
  std::shared_ptr<const Fault> fault{};
};

Typed faulty(Type type, const Place& place, std::string cause);

/// Whether the value is known to be this constant.
bool is_known_as(const Typed& value, double constant);

/// An int in place of a double that is known to be whole, or that has a fault to report instead.
Typed with_narrowest_type(Typed value);

// In these three, `role` names the value for errors ("a guard"), and an int will do for a double.

/// Checks the type alone.
void check_type(const Typed& value, Type wanted, std::string_view role);
/// The expression of a value that is really needed, so that a fault is an error.
Expression use(const Typed& value, Type wanted, std::string_view role);
/// The same for a value that may not depend on the state.
double use_constant(const Typed& value, Type wanted, std::string_view role);

}  // namespace zerovar::detail
