#include "diffusion/correlation.hpp"

#include <Eigen/Cholesky>
#include <fmt/format.h>

#include <cmath>

namespace zerovar::detail {
namespace {

constexpr double kCorrelationRounding = 1e-9;

double one_correlation(const TreeValue& value, Scope& scope) {
  const double number = number_in(value, scope, "a correlation");
  if (std::abs(number) <= 1) return number;
  throw error_at(value.place,
                 fmt::format("a correlation lies between -1 and 1, but this is {}", number));
}

Eigen::MatrixXd written_correlations(const TreeValue& rows, std::span<const std::string> noises,
                                     Scope& scope) {
  const auto items_of = [&](const TreeValue& list, std::string_view what) {
    if (expect_kind(list, TreeValue::Kind::array, "a row such as [1, 0.5]").items.size() ==
        noises.size())
      return std::span{list.items};
    throw error_at(list.place,
                   fmt::format("this needs {} for each of the {} noises ({}), but has {}", what,
                               noises.size(), fmt::join(noises, ", "), list.items.size()));
  };
  Eigen::MatrixXd matrix(noises.size(), noises.size());
  const auto all = items_of(rows, "a row");
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const auto row = items_of(all[i], "an entry");
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      matrix(i, j) = one_correlation(row[j], scope);
      if (j > i || std::abs(matrix(i, j) - (i == j ? 1 : matrix(j, i))) <= kCorrelationRounding)
        continue;
      throw error_at(
          row[j].place,
          i == j ? fmt::format("the correlation of {} with itself must be 1", noises[i])
                 : fmt::format("the correlation of {} and {} is {} here, but {} above the diagonal",
                               noises[i], noises[j], matrix(i, j), matrix(j, i)));
    }
  }
  return matrix;
}

}  // namespace

std::vector<std::vector<double>> mix_noises(const TreeValue* correlation,
                                            std::span<const std::string> noises, Scope& scope) {
  const auto count = std::ssize(noises);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(count, count);
  if (correlation != nullptr && correlation->kind == TreeValue::Kind::array) {
    matrix = written_correlations(*correlation, noises, scope);
  } else if (correlation != nullptr) {
    if (count < 2) {
      throw error_at(correlation->key.place,
                     "a correlation needs two noises; give them different names, as dW1 and dW2");
    }
    matrix.setConstant(one_correlation(*correlation, scope));
  }
  matrix.diagonal().setOnes();
  if (count == 0) return {};

  // A slightly raised diagonal lets Cholesky's method pass a matrix that is only semi-definite.
  Eigen::LLT<Eigen::MatrixXd> factors{matrix};
  if (factors.info() != Eigen::Success) {
    matrix.diagonal().array() += kCorrelationRounding;
    factors.compute(matrix / (1 + kCorrelationRounding));
  }
  if (factors.info() != Eigen::Success && correlation != nullptr) {
    std::string cause =
        "the correlation matrix is not positive semi-definite, so no noises have it";
    if (correlation->kind != TreeValue::Kind::array)
      cause += fmt::format("; among {} noises the least for every pair is -1/{}", count, count - 1);
    throw error_at(correlation->place, cause);
  }
  std::vector<std::vector<double>> weights(count, std::vector<double>(count));
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index k = 0; k <= i; ++k) weights[i][k] = factors.matrixLLT()(i, k);
  }
  return weights;
}

}  // namespace zerovar::detail
