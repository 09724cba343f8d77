// libSBML's types under names of our own. Some builds of it have no namespace, and then its Model
// and its Event would be hidden by ours.
#pragma once

#include <sbml/SBMLTypes.h>
#include <sbml/extension/SBasePlugin.h>

namespace zerovar::detail::sbml {

using Document = ::LIBSBML_CPP_NAMESPACE_QUALIFIER SBMLDocument;
using Error = ::LIBSBML_CPP_NAMESPACE_QUALIFIER SBMLError;
using Element = ::LIBSBML_CPP_NAMESPACE_QUALIFIER SBase;
using Model = ::LIBSBML_CPP_NAMESPACE_QUALIFIER Model;
using Event = ::LIBSBML_CPP_NAMESPACE_QUALIFIER Event;
using Node = ::LIBSBML_CPP_NAMESPACE_QUALIFIER ASTNode;

}  // namespace zerovar::detail::sbml

LIBSBML_CPP_NAMESPACE_USE
