// A function of one variable, in pieces of degree five. It is constant beyond both ends.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "deadline.hpp"
#include "expression/range.hpp"
#include "walk/polynomial.hpp"

namespace zerovar::detail {

class Piecewise {
 public:
  struct Piece {
    double middle = 0;
    double per_half_width = 0;  // 0 for the two ends.
    Quintic shape{};
    double error = 0;  // How far it may be from the function that it stands for.

    static Piece over(Range range, const Quintic& shape, double error = 0) {
      if (!range.is_bounded()) return {.shape = {{shape.coefficients[0]}}, .error = error};
      return {middle_of(range), 2 / range.width(), shape, error};
    }
    /// From -1 to 1.
    [[nodiscard]] double local(double x) const { return (x - middle) * per_half_width; }
    [[nodiscard]] double at(double x) const { return shape.at(local(x)); }
    /// The same polynomial, as a piece over a part of this one.
    [[nodiscard]] Piece part(Range range) const;
  };

  /// There is one piece more than there are edges, of which there is at least one. `kinks` are the
  /// edges at which the function is not smooth.
  Piecewise(std::vector<double> edges, std::vector<Piece> pieces, std::vector<double> kinks);

  /// Of the piece that holds x, which is finite. An edge belongs to the piece on its right.
  [[nodiscard]] std::size_t index_of(double x) const {
    std::size_t index = first_in_cell_[std::min(cell_of(x), first_in_cell_.size() - 1)];
    while (x >= bounds_[index + 1]) ++index;
    return index;
  }
  [[nodiscard]] const Piece& piece_at(double x) const { return pieces_[index_of(x)]; }
  [[nodiscard]] double at(double x) const { return piece_at(x).at(x); }

  [[nodiscard]] std::span<const Piece> pieces() const { return pieces_; }
  [[nodiscard]] Range range_of_piece(std::size_t i) const { return {bounds_[i], bounds_[i + 1]}; }
  [[nodiscard]] std::span<const double> edges() const {
    return std::span{bounds_}.subspan(1, pieces_.size() - 1);
  }
  [[nodiscard]] const std::vector<double>& kinks() const { return kinks_; }
  /// No value is larger in size.
  [[nodiscard]] double magnitude() const { return magnitude_; }
  /// No value within the range is larger.
  [[nodiscard]] double ceiling_over(Range range) const;

 private:
  /// Cells widen with the distance from the first edge, as the bits of a double do.
  [[nodiscard]] std::size_t cell_of(double x) const {
    const double distance = std::max(x - bounds_[1], 0.0) * per_unit_;
    return (std::bit_cast<std::uint64_t>(1 + distance) - std::bit_cast<std::uint64_t>(1.0)) >>
           shift_;
  }

  std::vector<double> bounds_;  // The edges between two infinities.
  std::vector<Piece> pieces_;
  std::vector<double> kinks_;
  double magnitude_ = 0;
  double per_unit_ = 1;
  unsigned shift_ = 52;
  std::vector<std::uint32_t> first_in_cell_;
};

/// A function's value at one point.
struct Probe {
  double value;
  double tolerance;  // The error that may be added there.
  double error = 0;  // That it has already.
  double work = 10;
};

/// Refines the rising `edges`, worst piece first, until all are within tolerance or the work or
/// the time is used up.
Piecewise fit_pieces(const std::function<Probe(double)>& function, const std::vector<double>& edges,
                     std::vector<double> kinks, double most_work, Deadline* deadline = nullptr);

/// In rising order, without those that differ from a neighbour only by rounding.
std::vector<double> distinct_points(std::vector<double> points, double scale);

}  // namespace zerovar::detail
