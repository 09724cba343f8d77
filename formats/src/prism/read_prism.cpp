#include <utility>

#include "chain_text.hpp"
#include "prism/build_chain.hpp"

namespace zerovar::detail {

ChainText prism_chain_text(std::shared_ptr<const Source> model, const Warn& warn) {
  const auto syntax = std::make_shared<ModelSyntax>(parse_model({std::move(model), warn}));
  return {.definitions = std::move(syntax->definitions),
          .build = [syntax](Scope& scope) { return build_chain(*syntax, scope); },
          .rewards = std::move(syntax->rewards)};
}

}  // namespace zerovar::detail
