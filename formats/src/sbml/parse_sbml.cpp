// From libSBML's document to a ReactionNetwork.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "imported_syntax.hpp"
#include "sbml/mathml.hpp"
#include "sbml/reaction_network.hpp"
#include "sbml/xml_guard.hpp"

namespace zerovar::detail {
namespace {

/// Finds elements in the source. libSBML knows the line and the column where a start tag ends.
class TagFinder {
 public:
  explicit TagFinder(std::shared_ptr<const Source> source) : source_(std::move(source)) {
    for (std::size_t i = 0; i < source_->text.size(); ++i) {
      if (source_->text[i] == '\n') line_starts_.push_back(i + 1);
    }
  }

  [[nodiscard]] Place at(std::size_t line, std::size_t column) const {
    const std::string& text = source_->text;
    const std::size_t index = std::clamp<std::size_t>(line, 1, line_starts_.size()) - 1;
    const std::size_t line_end =
        index + 1 < line_starts_.size() ? line_starts_[index + 1] - 1 : text.size();
    const std::size_t end =
        std::min(line_starts_[index] + std::max<std::size_t>(column, 1) - 1, line_end);
    const std::size_t start = std::min(text.rfind('<', end), end);
    return {source_, start, std::min(end + 1, text.size()) - start};
  }

 private:
  std::shared_ptr<const Source> source_;
  std::vector<std::size_t> line_starts_{0};
};

/// Notes and annotations do not change the model, and many files have faults in them.
bool matters(const sbml::Error& error) {
  const unsigned id = error.getErrorId();
  const bool is_of_remarks =
      id / 100 == MissingAnnotationNamespace / 100 || id / 100 == NotesNotInXHTMLNamespace / 100;
  return (error.isError() || error.isFatal()) && !is_of_remarks;
}

/// The general rule comes first in a message, and what is wrong here last.
std::string cause_of(const sbml::Error& error) {
  std::string_view details = error.getMessage();
  details = details.substr(0, details.find_last_not_of(" \n") + 1);
  const std::size_t line = details.rfind('\n');
  if (line == std::string_view::npos) return error.getShortMessage();
  details.remove_prefix(details.find_first_not_of(" \n", line));
  constexpr std::size_t kLongest = 300;
  return details.starts_with("Reference:") || details.size() > kLongest ? error.getShortMessage()
                                                                        : std::string{details};
}

bool mentions_time(const Syntax& math) {
  return math.text == kSbmlTime || std::ranges::any_of(math.operands, mentions_time);
}

class DocumentReader {
 public:
  DocumentReader(const std::shared_ptr<const Source>& source, const Warn& warn)
      : tags_(source),
        document_(SBMLReader{}.readSBMLFromString(guarded_xml(source))),
        warn_(&warn) {
    if (source->text.find("sbml") == std::string::npos)
      throw error_at(tags_.at(1, 1), "this file is no SBML model, for it has no <sbml> element");
  }

  ReactionNetwork read() && {
    check_document();
    const sbml::Model& model = *document_->getModel();
    for (unsigned i = 0; i < model.getNumFunctionDefinitions(); ++i)
      add_function(*model.getFunctionDefinition(i));
    for (unsigned i = 0; i < model.getNumCompartments(); ++i)
      add_compartment(*model.getCompartment(i));
    for (unsigned i = 0; i < model.getNumSpecies(); ++i) add_species(*model.getSpecies(i), model);
    for (unsigned i = 0; i < model.getNumParameters(); ++i)
      add_parameter(*model.getParameter(i), name_of(*model.getParameter(i)),
                    model.getParameter(i)->getConstant());
    for (unsigned i = 0; i < model.getNumInitialAssignments(); ++i) {
      const InitialAssignment& one = *model.getInitialAssignment(i);
      network_.initial_assignments.push_back(setting(one, one.getSymbol()));
    }
    for (unsigned i = 0; i < model.getNumRules(); ++i) add_rule(*model.getRule(i));
    for (unsigned i = 0; i < model.getNumReactions(); ++i) add_reaction(*model.getReaction(i));
    for (unsigned i = 0; i < model.getNumEvents(); ++i) add_event(*model.getEvent(i));
    if (model.getNumConstraints() > 0)
      (*warn_)(place_of(*model.getConstraint(0)), "constraints are not checked");
    return std::move(network_);
  }

 private:
  [[nodiscard]] Place place_of(const sbml::Element& element) const {
    return tags_.at(element.getLine(), element.getColumn());
  }
  [[nodiscard]] Name name_of(const sbml::Element& element) const {
    return {element.getId(), place_of(element)};
  }

  template <class WithMath>
  Syntax math_of(const WithMath& element, const Renaming& locals = {}) {
    Syntax math = mathml_syntax(element.getMath(), place_of(element), locals);
    if (!network_.reads_time && mentions_time(math)) network_.reads_time = math.place;
    return math;
  }

  template <class WithMath>
  SbmlSetting setting(const WithMath& element, const std::string& target) {
    return {{target, place_of(element)}, math_of(element)};
  }

  void check_document() const {
    const Place place = place_of(*document_);
    if (document_->getLevel() == 1)
      throw error_at(place, "SBML level 1 is not supported; save it as level 2 or 3");
    for (unsigned i = 0; document_->getLevel() == 3 && i < document_->getNumPlugins(); ++i) {
      const std::string& package = document_->getPlugin(i)->getPackageName();
      if (package != "l3v2extendedmath" && document_->getPackageRequired(package))
        throw error_at(place, fmt::format("the SBML package '{}' is not supported", package));
    }
    for (unsigned i = 0; i < document_->getNumErrors(); ++i) {
      const sbml::Error& error = *document_->getError(i);
      if (!matters(error)) continue;
      throw error_at(
          tags_.at(error.getLine(), error.getColumn()),
          fmt::format("this is not valid {}: {}", error.isXML() ? "XML" : "SBML", cause_of(error)));
    }
    if (document_->getModel() == nullptr) throw error_at(place, "the file has no <model>");
  }

  void add_function(const FunctionDefinition& function) {
    Definition definition{.kind = Definition::Kind::function,
                          .name = name_of(function),
                          .body = mathml_syntax(function.getBody(), place_of(function))};
    for (unsigned i = 0; i < function.getNumArguments(); ++i) {
      const char* name = function.getArgument(i)->getName();
      definition.parameters.emplace_back(name == nullptr ? "" : name);
    }
    network_.functions.push_back(std::move(definition));
  }

  SbmlSymbol& add_symbol(Name name, bool has_value, double value, bool is_constant) {
    SbmlSymbol& symbol =
        network_.symbols.emplace_back(SbmlSymbol{std::move(name), {}, is_constant});
    if (has_value) symbol.start = number_syntax(value, symbol.name.place);
    return symbol;
  }

  void add_compartment(const Compartment& compartment) {
    add_symbol(name_of(compartment), compartment.isSetSize(), compartment.getSize(),
               compartment.getConstant());
    if (compartment.getSpatialDimensionsAsDouble() == 0) points_.insert(compartment.getId());
  }

  void add_parameter(const Parameter& parameter, Name name, bool is_constant) {
    add_symbol(std::move(name), parameter.isSetValue(), parameter.getValue(), is_constant);
  }

  void add_species(const Species& species, const sbml::Model& model) {
    const bool has_concentration = species.isSetInitialConcentration();
    SbmlSymbol& symbol = add_symbol(
        name_of(species), has_concentration || species.isSetInitialAmount(),
        has_concentration ? species.getInitialConcentration() : species.getInitialAmount(),
        species.getConstant());
    symbol.is_species = true;
    symbol.is_boundary = species.getBoundaryCondition();
    symbol.compartment = {species.getCompartment(), symbol.name.place};
    symbol.is_concentration =
        !species.getHasOnlySubstanceUnits() && !points_.contains(species.getCompartment());
    symbol.starts_as_concentration = has_concentration;
    const std::string& factor = species.isSetConversionFactor() ? species.getConversionFactor()
                                                                : model.getConversionFactor();
    if (!factor.empty()) symbol.conversion_factor = Name{factor, symbol.name.place};
  }

  void add_rule(const Rule& rule) {
    if (!rule.isAssignment()) {
      throw error_at(place_of(rule), fmt::format("{} rules have no meaning for a jump process",
                                                 rule.isRate() ? "rate" : "algebraic"));
    }
    network_.rules.push_back(setting(rule, rule.getVariable()));
  }

  SbmlReaction::Part part_of(const SpeciesReference& reference) {
    const Name species{reference.getSpecies(), place_of(reference)};
    if (reference.isSetStoichiometryMath())
      return {species, math_of(*reference.getStoichiometryMath())};
    const double count = reference.getStoichiometry() / reference.getDenominator();
    if (reference.isSetId() && reference.getLevel() == 3) {
      add_symbol(name_of(reference), !std::isnan(count), count, reference.getConstant());
      return {species, name_syntax(name_of(reference))};
    }
    if (std::isnan(count)) throw error_at(species.place, "this needs a 'stoichiometry'");
    return {species, number_syntax(count, species.place)};
  }

  void add_reaction(const Reaction& text) {
    SbmlReaction& reaction = network_.reactions.emplace_back();
    reaction.name = name_of(text);
    reaction.is_reversible = text.getReversible();
    if (text.isSetFast() && text.getFast())
      throw error_at(reaction.name.place, "fast reactions are not supported");
    if (!text.isSetKineticLaw())
      throw error_at(reaction.name.place,
                     fmt::format("reaction '{}' has no kinetic law", reaction.name.text));
    for (unsigned i = 0; i < text.getNumReactants(); ++i)
      reaction.reactants.push_back(part_of(*text.getReactant(i)));
    for (unsigned i = 0; i < text.getNumProducts(); ++i)
      reaction.products.push_back(part_of(*text.getProduct(i)));
    const KineticLaw& law = *text.getKineticLaw();
    Renaming locals;
    for (unsigned i = 0; i < law.getNumParameters(); ++i) {
      const Parameter& local = *law.getParameter(i);
      const Name name{reaction.name.text + "." + local.getId(), place_of(local)};
      locals.emplace(local.getId(), name);
      add_parameter(local, name, true);
    }
    reaction.law = math_of(law, locals);
  }

  void add_event(const sbml::Event& text) {
    if (text.isSetDelay()) {
      const sbml::Node* delay = text.getDelay()->getMath();
      if (delay == nullptr || !delay->isNumber() || delay->getValue() != 0)
        throw error_at(place_of(*text.getDelay()), "delays are not supported");
    }
    if (!text.isSetTrigger()) throw error_at(place_of(text), "this event has no trigger");
    const Trigger& trigger = *text.getTrigger();
    SbmlEvent event{name_of(text), math_of(trigger)};
    if (text.getLevel() == 3) {
      event.held_before_start = trigger.getInitialValue();
      event.is_persistent = trigger.getPersistent();
    }
    event.uses_values_at_trigger = text.getUseValuesFromTriggerTime();
    if (text.isSetPriority()) event.priority = math_of(*text.getPriority());
    for (unsigned i = 0; i < text.getNumEventAssignments(); ++i) {
      const EventAssignment& assignment = *text.getEventAssignment(i);
      event.settings.push_back(setting(assignment, assignment.getVariable()));
    }
    network_.events.push_back(std::move(event));
  }

  TagFinder tags_;
  std::unique_ptr<sbml::Document> document_;
  const Warn* warn_;
  ReactionNetwork network_;
  std::set<std::string> points_;  // The compartments that have no size, and so no concentrations.
};

}  // namespace

ReactionNetwork parse_sbml(const std::shared_ptr<const Source>& source, const Warn& warn) {
  return DocumentReader{source, warn}.read();
}

}  // namespace zerovar::detail
