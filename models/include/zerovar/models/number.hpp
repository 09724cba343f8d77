#pragma once

#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <type_traits>

namespace zerovar {

/// A double that neither overflows nor underflows, for answers such as 2.5e+430. It converts to and
/// from a plain double, and has the four operations of arithmetic.
class Number {
 public:
  Number(double value = 0) : significand_(value) {}  // NOLINT(google-explicit-constructor)
  /// significand * 2^exponent.
  Number(double significand, std::int64_t exponent);
  /// e^power.
  static Number exp(double power);

  /// Infinite or zero unless the number fits_double().
  operator double() const {  // NOLINT(google-explicit-constructor)
    return fits_double() ? significand_ : nearest_double();
  }
  [[nodiscard]] bool fits_double() const { return exponent_ == 0; }
  /// The natural logarithm of the absolute value.
  [[nodiscard]] double log() const;
  [[nodiscard]] Number abs() const { return significand_ < 0 ? -*this : *this; }

  /// The number is significand() * 2^exponent(), and the exponent is 0 if it fits a double.
  [[nodiscard]] double significand() const { return significand_; }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }

  Number operator-() const {
    Number negated = *this;
    negated.significand_ = -significand_;
    return negated;
  }
  Number& operator+=(Number other) {
    const double sum = significand_ + other.significand_;
    return *this = fits_with(other) && std::isfinite(sum) ? Number{sum} : wide_sum(other);
  }
  Number& operator-=(Number other) { return *this += -other; }
  Number& operator*=(Number other) {
    const double product = significand_ * other.significand_;
    const bool is_safe = std::isnormal(product) || significand_ == 0 || other.significand_ == 0;
    return *this = fits_with(other) && is_safe ? Number{product} : wide_product(other);
  }
  Number& operator/=(Number other);

 private:
  [[nodiscard]] bool fits_with(Number other) const { return (exponent_ | other.exponent_) == 0; }
  [[nodiscard]] double nearest_double() const;
  [[nodiscard]] Number wide_sum(Number other) const;
  [[nodiscard]] Number wide_product(Number other) const;

  double significand_;
  std::int64_t exponent_ = 0;
};

namespace detail {

template <class T>
concept NumberLike = std::same_as<T, Number> || std::is_arithmetic_v<T>;
/// The operators are templates so that they win over those of double, whatever the other operand.
template <class A, class B>
concept NumberOperands =
    NumberLike<A> && NumberLike<B> && (std::same_as<A, Number> || std::same_as<B, Number>);

inline Number as_number(Number value) { return value; }
Number as_number(auto value) { return static_cast<double>(value); }

}  // namespace detail

template <class A, class B>
  requires detail::NumberOperands<A, B>
Number operator+(A a, B b) {
  return detail::as_number(a) += detail::as_number(b);
}
template <class A, class B>
  requires detail::NumberOperands<A, B>
Number operator-(A a, B b) {
  return detail::as_number(a) -= detail::as_number(b);
}
template <class A, class B>
  requires detail::NumberOperands<A, B>
Number operator*(A a, B b) {
  return detail::as_number(a) *= detail::as_number(b);
}
template <class A, class B>
  requires detail::NumberOperands<A, B>
Number operator/(A a, B b) {
  return detail::as_number(a) /= detail::as_number(b);
}
template <class A, class B>
  requires detail::NumberOperands<A, B>
bool operator==(A a, B b) {
  const Number left = detail::as_number(a);
  const Number right = detail::as_number(b);
  return left.significand() == right.significand() && left.exponent() == right.exponent();
}
template <class A, class B>
  requires detail::NumberOperands<A, B>
std::partial_ordering operator<=>(A a, B b) {
  const Number left = detail::as_number(a);
  const Number right = detail::as_number(b);
  if (left.exponent() == right.exponent()) return left.significand() <=> right.significand();
  return (left - right).significand() <=> 0.0;
}

}  // namespace zerovar
