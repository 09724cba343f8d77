#pragma once

#include "prism/scope.hpp"
#include "sbml/libsbml.hpp"

namespace zerovar::detail {

/// All of it is at `place`, since libSBML keeps no places within mathematics. Throws InputError if
/// it is missing or malformed, and by name for a function that is not supported.
Syntax mathml_syntax(const sbml::Node* math, const Place& place, const Renaming& locals = {});

}  // namespace zerovar::detail
