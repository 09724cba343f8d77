#pragma once

#include <memory>
#include <optional>

#include "mpi_link.hpp"

namespace zerovar::cli {

/// This process's rank, if a launcher of MPI has started several.
std::optional<unsigned> launched_rank();

/// Throws std::runtime_error with the reason if the module cannot be loaded.
std::unique_ptr<MpiLink> join_mpi();

}  // namespace zerovar::cli
