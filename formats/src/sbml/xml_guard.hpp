// A look over XML before the parser sees it. The parser recurses, and would follow entities.
#pragma once

#include <memory>
#include <string>

#include "source.hpp"

namespace zerovar::detail {

/// The text to parse, with the same lines, and a declaration that says how it is now encoded.
/// Throws InputError for a document type, and beyond the limits.
std::string guarded_xml(const std::shared_ptr<const Source>& source);

}  // namespace zerovar::detail
