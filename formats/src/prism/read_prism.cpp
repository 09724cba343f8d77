#include <utility>

#include "chain_text.hpp"
#include "model_text.hpp"

namespace zerovar::detail {

ChainText prism_chain_text(std::shared_ptr<const Source> model, const Warn& warn) {
  const auto syntax = std::make_shared<ModelSyntax>(parse_model({std::move(model), warn}));
  return {.definitions = std::move(syntax->definitions),
          .build = [syntax](Scope& scope) { return build_chain(*syntax, scope); },
          .rewards = std::move(syntax->rewards)};
}

Model read_prism(std::shared_ptr<const Source> model, std::shared_ptr<const Source> properties,
                 const ReadOptions& options) {
  const Warn warn = warnings_to(options);
  return read_chain(prism_chain_text(std::move(model), warn), std::move(properties), options, warn);
}

}  // namespace zerovar::detail
