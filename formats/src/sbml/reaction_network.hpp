// An SBML model as it is written, free of libSBML's types. Its syntax has the file's own names.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prism/definition_syntax.hpp"

namespace zerovar::detail {

/// How the syntax names the time. No identifier of SBML looks like it.
inline constexpr std::string_view kSbmlTime = "time()";

/// A species, a compartment, a parameter or a named stoichiometry. A reaction's own parameter k is
/// named "reaction.k".
struct SbmlSymbol {
  Name name;
  std::optional<Syntax> start{};
  bool is_constant = false;
  // The rest is for a species.
  bool is_species = false;
  bool is_boundary = false;
  Name compartment{};
  bool is_concentration = false;         // In mathematics.
  bool starts_as_concentration = false;  // In `start`.
  std::optional<Name> conversion_factor{};
};

/// A rule, an initial assignment or an event's assignment.
struct SbmlSetting {
  Name target;
  Syntax value;
};

struct SbmlReaction {
  struct Part {
    Name species;
    Syntax count;
  };

  Name name{};
  std::vector<Part> reactants{};
  std::vector<Part> products{};
  Syntax law{};
  bool is_reversible = false;
};

struct SbmlEvent {
  Name name;
  Syntax trigger;
  std::optional<Syntax> priority{};
  std::vector<SbmlSetting> settings{};
  bool held_before_start = true;  // The trigger.
  bool is_persistent = true;
  bool uses_values_at_trigger = true;
};

struct ReactionNetwork {
  std::vector<Definition> functions{};
  std::vector<SbmlSymbol> symbols{};
  std::vector<SbmlSetting> initial_assignments{};
  std::vector<SbmlSetting> rules{};
  std::vector<SbmlReaction> reactions{};
  std::vector<SbmlEvent> events{};
  std::optional<Place> reads_time{};  // The first place that does.
};

/// Throws InputError for a malformed file, and by name for what is not supported.
ReactionNetwork parse_sbml(const std::shared_ptr<const Source>& source, const Warn& warn);

}  // namespace zerovar::detail
