// Expressions in the state variables. Every value is a double: false is 0, true is 1, and integers
// are exact up to 2^53. Types are the readers' business.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace zerovar::detail {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Op : std::uint8_t {
  constant,
  variable,
  // One operand.
  floor,
  ceil,
  log,
  exp,
  // For fits and diffusions. Their compiled form is vector code, which may differ in the last
  // digit.
  quick_exp,
  quick_log,
  sqrt,
  sin,
  cos,
  lookup,         // The entry of an array; made by Expression::lookup.
  positive_part,  // The larger of 0 and an operand that is never NaN.
  logical_not,
  // Two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  modulo,  // Never negative; NaN unless the divisor is positive.
  minimum,
  maximum,
  equal,
  not_equal,
  less,
  less_equal,
  logical_and,
  logical_or,
  // Three operands.
  select,       // The condition, then the values where it does and does not hold.
  add_product,  // a + b * c, with one rounding or two.
};

/// Numbers that expressions read by index.
class LookupArray {
 public:
  /// There is at least one value, and none is NaN.
  explicit LookupArray(std::vector<double> values);

  /// Any index is safe, since stale lanes hold nonsense: one that is out of bounds reads an end.
  [[nodiscard]] double at(double index) const {
    const double inside = index > 0 ? std::min(index, last_index_) : 0;
    return values_[static_cast<std::uint32_t>(inside)];
  }
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] double least() const { return least_; }
  [[nodiscard]] double greatest() const { return greatest_; }

 private:
  std::vector<double> values_;
  double last_index_;
  double least_;
  double greatest_;
};

/// An immutable graph of operations. Copies share their nodes, so a formula used in many places is
/// stored once; a walk over an expression should remember the nodes it has seen, by id().
class Expression {
 public:
  /// A constant. Implicit, so that `x + 1` reads as it should.
  Expression(double value = 0);  // NOLINT(google-explicit-constructor)

  static Expression variable(std::size_t index);
  /// Applies `op`, folding constants and dropping operands that cannot matter.
  static Expression apply(Op op, std::vector<Expression> operands);
  static Expression lookup(std::shared_ptr<const LookupArray> array, const Expression& index);

  [[nodiscard]] Op op() const;
  [[nodiscard]] std::span<const Expression> operands() const;
  [[nodiscard]] double value() const;       // Of a constant.
  [[nodiscard]] std::size_t index() const;  // Of a variable.
  [[nodiscard]] std::size_t depth() const;  // Of the deepest leaf; 0 for a leaf.
  [[nodiscard]] const std::shared_ptr<const LookupArray>& array() const;  // Of a lookup.
  [[nodiscard]] const void* id() const { return node_.get(); }

  [[nodiscard]] bool is_constant() const { return op() == Op::constant; }
  [[nodiscard]] bool is(double constant) const { return is_constant() && value() == constant; }
  [[nodiscard]] bool is_variable(std::size_t number) const {
    return op() == Op::variable && index() == number;
  }

 private:
  struct Node;
  explicit Expression(Node node);

  std::shared_ptr<const Node> node_;
};

/// What an operation other than lookup does to numbers. Operands that it does not take are ignored.
double compute(Op op, const std::array<double, 3>& operands);

/// The value in one state. Slow: for readers, messages and tests. Simulators use a Program.
double evaluate(const Expression& expression, std::span<const double> state);

/// The operands of nested applications of `op`, as far as a short list goes: shared operands could
/// make the whole one exponentially long.
std::vector<Expression> flatten(const Expression& expression, Op op, std::size_t longest = 16);

Expression operator+(const Expression& left, const Expression& right);
Expression operator-(const Expression& left, const Expression& right);
Expression operator*(const Expression& left, const Expression& right);
Expression operator/(const Expression& left, const Expression& right);
Expression operator-(const Expression& operand);

// The operands of these four must be 0 or 1.
Expression operator!(const Expression& operand);
Expression operator&(const Expression& left, const Expression& right);
Expression operator|(const Expression& left, const Expression& right);
Expression select(const Expression& condition, const Expression& then, const Expression& otherwise);

Expression equal(const Expression& left, const Expression& right);
Expression not_equal(const Expression& left, const Expression& right);
Expression less(const Expression& left, const Expression& right);
Expression less_equal(const Expression& left, const Expression& right);
Expression minimum(const Expression& left, const Expression& right);
Expression maximum(const Expression& left, const Expression& right);
Expression square_root(const Expression& operand);
Expression quick_exp(const Expression& operand);
Expression quick_log(const Expression& operand);
Expression absolute(const Expression& operand);
/// An infinite end costs nothing.
Expression clamp(const Expression& value, double low, double high);

/// a + b * c in one instruction. Here 0 * c is 0, so both factors must be finite.
Expression add_product(const Expression& a, const Expression& b, const Expression& c);

/// The sum of the products, as add_product() takes them. The longer list's rest is ignored.
Expression dot(std::span<const Expression> a, std::span<const Expression> b);

// Balanced trees, so that many terms do not make a deep expression.
Expression sum(std::span<const Expression> terms);
Expression product(std::span<const Expression> factors);
Expression all_of(std::span<const Expression> conditions);
Expression any_of(std::span<const Expression> conditions);

}  // namespace zerovar::detail
