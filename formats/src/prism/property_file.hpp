// Cutting a property file into definitions and properties. The properties stay unparsed, so that a
// fault in one, or syntax that we do not know, cannot harm the others.
#pragma once

#include <vector>

#include "prism/definition_syntax.hpp"

namespace zerovar::detail {

struct PropertyText {
  Name name;           // With its quotes; "" if it has none.
  TokenCursor tokens;  // Without the name and the `;`.
};

struct PropertyFile {
  std::vector<Definition> definitions{};  // A faulty one is kept, with its refusal.
  std::vector<PropertyText> properties{};
};

PropertyFile split_property_file(TokenCursor cursor);

}  // namespace zerovar::detail
