// One property as it is written.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "prism/expression_syntax.hpp"
#include "question.hpp"

namespace zerovar::detail {

struct TimeLimitSyntax {
  Syntax time;
  bool is_strict = false;
};

/// What stands between the square brackets.
struct PathSyntax {
  enum class Kind : std::uint8_t {
    next,           // X a
    eventually,     // F a
    always,         // G a
    until,          // a U b
    weak_until,     // a W b
    release,        // a R b
    cumulative,     // C, or C<=t with t as `latest`
    instantaneous,  // I=t, with t as `latest`
    long_run,       // S under R, and the lone condition under S
  };

  Kind kind = Kind::next;
  std::vector<Syntax> operands{};
  std::optional<TimeLimitSyntax> earliest{};
  std::optional<TimeLimitSyntax> latest{};
};

struct PropertySyntax {
  enum class Kind : std::uint8_t { probability, reward, long_run, time };  // P, R, S, T

  struct Threshold {
    Relation relation;
    Syntax value;
  };

  Kind kind = Kind::probability;
  Place place{};                         // Of the operator's letter.
  std::optional<Syntax> rewards{};       // In R{...}: a name in quotes, or a number.
  std::optional<Threshold> threshold{};  // =? has none.
  PathSyntax path{};
};

/// Tells a variable named X or F from the temporal operator.
using IsDeclared = std::function<bool(std::string_view)>;

/// Parses all the tokens. Throws InputError for a syntax error, and for what is not supported.
PropertySyntax parse_property(TokenCursor cursor, const IsDeclared& is_declared);

/// A WordCheck that refuses, by name, the operators that cannot stand within a condition.
void refuse_inner_operator(const TokenCursor& cursor);

}  // namespace zerovar::detail
