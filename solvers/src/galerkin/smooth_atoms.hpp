#pragma once

#include <vector>

#include "galerkin/atoms.hpp"

namespace zerovar::detail {

struct SmoothAtom {
  Atom::Kind kind;
  Expression value;
  double degree;
};

/// For a diffusion, whose u may have no kink: the variables, the gaps to the faces of the stop set,
/// and the rewards with their kinks and jumps rounded off on several scales.
std::vector<SmoothAtom> smooth_atoms(const ProblemData& problem, const Visits& visits);

}  // namespace zerovar::detail
