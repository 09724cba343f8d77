// Parsing the process algebra of system...endsystem.
#pragma once

#include <cstdint>
#include <vector>

#include "prism/token_cursor.hpp"

namespace zerovar::detail {

/// `from=to` in a module's renaming, or `from<-to` in a system's. Hiding is renaming to "".
struct Rename {
  Name from;
  Name to;
};

struct SystemSyntax {
  enum class Kind : std::uint8_t {
    module,
    full_parallel,        // A || B synchronises on the actions that both have.
    restricted_parallel,  // A |[a,b]| B on those listed, and A ||| B on none.
  };

  Kind kind = Kind::module;
  Name name{};  // Of a module.
  std::vector<SystemSyntax> parts{};
  std::vector<Name> synchronised{};
  std::vector<std::vector<Rename>> relabellings{};  // Applied to the whole, one after the other.
};

/// Parses what stands between `system` and `endsystem`.
SystemSyntax parse_system(TokenCursor& cursor);

}  // namespace zerovar::detail
