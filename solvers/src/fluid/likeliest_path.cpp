#include "fluid/likeliest_path.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace zerovar::detail {
namespace {

/// The slope of a distance at a state where it is positive. Nothing if it has none there.
std::optional<Vector> normal_of(const Expression& distance, const Vector& x) {
  std::vector<double> state(x.begin(), x.end());
  const double here = evaluate(distance, state);
  if (!is_finite_above(0, here)) return std::nullopt;
  Vector normal(x.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    // A distance is flat inside the set, so the slope is taken on the side where it rises.
    const auto rise = [&](double step) {
      state[i] = x[i] + step;
      const double there = evaluate(distance, state);
      state[i] = x[i];
      return there - here;
    };
    normal[i] = rise(1) >= rise(-1) ? rise(1) : -rise(-1);
  }
  return normal.allFinite() && !normal.isZero(0) ? std::optional{normal} : std::nullopt;
}

class PathFinder {
 public:
  PathFinder(MeanField& field, std::span<const Expression> distances, const TimeGrid& grid)
      : field_(&field),
        grid_(&grid),
        open_(distances.begin(), distances.end()),
        size_(field.start.size()),
        normals_(size_, 0),
        tilts_{&grid, std::vector<Vector>(grid.times.size(), Vector::Zero(size_))} {}

  LikeliestPath find() {
    constexpr int kMostRounds = 100;
    for (int round = 0; round < kMostRounds; ++round) {
      path_ = follow_forward(*grid_, field_->start, [&](double left, const Vector& x) -> Vector {
        return field_->shifts * tilted_rates(x, tilts_.at(left));
      });
      add_faces(path_.slices.front());
      if (normals_.cols() == 0) add_faces(field_->start);
      if (normals_.cols() == 0) throw SolverFailure{"the target has no edge near the mean path"};
      const double step = update_multipliers();
      const std::vector<Vector> adjoint = follow_backward(arrival_normal());
      const double change = update_tilts(adjoint);
      if (std::max(step, change) < 2e-3) return outlooks_from(adjoint);
    }
    throw SolverFailure{"the likeliest path to the target was not found"};
  }

 private:
  Vector tilted_rates(const Vector& x, const Vector& tilt) {
    return field_->rates.values(x).cwiseProduct(factors_of(tilt));
  }

  [[nodiscard]] Vector factors_of(const Vector& tilt) const {
    return (field_->shifts.transpose() * tilt).array().exp();
  }

  /// Each distance that is positive at x becomes a face: offset + normal . x >= 0 in the set.
  void add_faces(const Vector& x) {
    std::erase_if(open_, [&](const Expression& distance) {
      const Vector lattice = x.array().round();
      const auto normal = normal_of(distance, lattice);
      if (!normal) return false;
      const Eigen::Index face = normals_.cols();
      normals_.conservativeResize(size_, face + 1);
      offsets_.conservativeResize(face + 1);
      multipliers_.conservativeResize(face + 1);
      normals_.col(face) = -*normal;
      offsets_[face] =
          normal->dot(lattice) - evaluate(distance, {lattice.data(), lattice.data() + size_});
      multipliers_[face] = 0;
      return true;
    });
  }

  /// Of the faces' values at the horizon, under the tilted rates.
  Matrix covariance() {
    const Eigen::Index faces = normals_.cols();
    Vector end = Vector::Zero(size_ * faces + faces * faces);
    end.head(size_ * faces) = normals_.reshaped();
    const auto derivative = [&](double left, const Vector& y) {
      const Vector x = path_.at(left);
      const Vector factors = factors_of(tilts_.at(left));
      const Matrix gains =
          field_->shifts.transpose() * y.head(size_ * faces).reshaped(size_, faces);
      const Matrix tilted_gains = factors.asDiagonal() * gains;
      const Matrix levers = field_->rates.gradients(x).transpose() * tilted_gains;
      const Matrix noise = gains.transpose() * field_->rates.values(x).asDiagonal() * tilted_gains;
      Vector change(y.size());
      change << levers.reshaped(), noise.reshaped();
      return change;
    };
    return integrate(derivative, end, std::array{0.0, grid_->length})
        .back()
        .tail(faces * faces)
        .reshaped(faces, faces);
  }

  /// A damped step of Newton's method toward a path that ends on the faces that bind. Returns its
  /// length.
  double update_multipliers() {
    constexpr double kLongestStep = 0.4;
    Vector shortfall = -(offsets_ + normals_.transpose() * path_.slices.front());
    Matrix spread = covariance();
    spread.diagonal().array() += 1e-3;
    for (Eigen::Index face = 0; face < shortfall.size(); ++face) {
      if (multipliers_[face] > 0 || shortfall[face] > 0) continue;
      spread.row(face).setZero();
      spread.col(face).setZero();
      spread(face, face) = 1;
      shortfall[face] = 0;
    }
    const Vector step = spread.ldlt().solve(shortfall);
    const double length = (normals_ * step).lpNorm<Eigen::Infinity>();
    // A step that turns back has overshot.
    if (step.size() == last_direction_.size() && step.dot(last_direction_) < 0) damping_ *= 0.7;
    last_direction_ = step;
    multipliers_ =
        (multipliers_ + damping_ * std::min(1.0, kLongestStep / length) * step).cwiseMax(0);
    return length;
  }

  /// The shares of the faces in Z, whose largest coefficient is 1.
  [[nodiscard]] Vector face_shares() const {
    const Vector shares =
        multipliers_.isZero(0) ? Vector::Unit(multipliers_.size(), 0).eval() : multipliers_;
    return shares / (normals_ * shares).lpNorm<Eigen::Infinity>();
  }

  [[nodiscard]] Vector arrival_normal() const { return normals_ * face_shares(); }

  /// Each slice holds the tilt, the lever, the level and the variance.
  std::vector<Vector> follow_backward(const Vector& normal) {
    Vector end(2 * size_ + 2);
    end << normals_ * multipliers_, normal, offsets_.dot(multipliers_), 0;
    const auto derivative = [&](double left, const Vector& y) {
      const Vector x = path_.at(left);
      const Vector rates = field_->rates.values(x);
      const Matrix gradients = field_->rates.gradients(x).transpose();
      const Vector factors = factors_of(y.head(size_));
      const Vector growth = factors.array() - 1;
      const Vector gains = field_->shifts.transpose() * y.segment(size_, size_);
      const Vector pull = gradients * growth;
      Vector change(y.size());
      change << pull, gradients * factors.cwiseProduct(gains), rates.dot(growth) - x.dot(pull),
          rates.cwiseProduct(factors).dot(gains.cwiseAbs2());
      return change;
    };
    return integrate(derivative, end, grid_->times);
  }

  /// Returns how far they move.
  double update_tilts(const std::vector<Vector>& adjoint) {
    double change = 0;
    for (std::size_t slice = 0; slice < adjoint.size(); ++slice) {
      const Vector tilt = adjoint[slice].head(size_);
      change = std::max(change, (tilt - tilts_.slices[slice]).lpNorm<Eigen::Infinity>());
      tilts_.slices[slice] = tilt;
    }
    return change;
  }

  LikeliestPath outlooks_from(const std::vector<Vector>& adjoint) {
    const Vector& end = path_.slices.front();
    const Vector normal = arrival_normal();
    const double arrival = offsets_.dot(face_shares()) + normal.dot(end);
    LikeliestPath found{.steepness = (normals_ * multipliers_).lpNorm<Eigen::Infinity>(),
                        .agitation = field_->rates.values(end).dot(
                            (field_->shifts.transpose() * normal).cwiseAbs()),
                        .outlooks = {}};
    for (std::size_t slice = 0; slice < adjoint.size(); ++slice) {
      const Vector& y = adjoint[slice];
      const Vector lever = y.segment(size_, size_);
      found.outlooks.push_back({y[2 * size_], y.head(size_),
                                arrival - lever.dot(path_.slices[slice]), lever, y[2 * size_ + 1]});
    }
    return found;
  }

  MeanField* field_;
  const TimeGrid* grid_;
  std::vector<Expression> open_;  // The distances that are not yet faces.
  Eigen::Index size_;
  Matrix normals_;  // A column for each face.
  Vector offsets_;
  Vector multipliers_;
  Vector last_direction_;
  double damping_ = 1;
  Trajectory tilts_;
  Trajectory path_{};
};

}  // namespace

LikeliestPath find_likeliest_path(MeanField& field, std::span<const Expression> distances,
                                  const TimeGrid& grid) {
  return PathFinder{field, distances, grid}.find();
}

}  // namespace zerovar::detail
