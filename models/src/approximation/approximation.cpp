#include <zerovar/models/approximation.hpp>

#include <utility>

#include "approximation/approximation_data.hpp"

namespace zerovar {

Approximation::Approximation(detail::ApproximationData data)
    : data_(std::make_shared<const detail::ApproximationData>(std::move(data))) {}

const SolverSummary& Approximation::summary() const { return data_->summary; }

}  // namespace zerovar
