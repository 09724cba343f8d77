// Reading a model from text that is already in memory.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include <zerovar/formats/read.hpp>

#include "source.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// What read_model() does for a PRISM, JANI or SBML model, once the files are decoded. `properties`
/// may be null, and takes the place of `options.properties_file`.
Model read_model_text(const std::shared_ptr<const Source>& model,
                      std::shared_ptr<const Source> properties, const ReadOptions& options);

/// The same for a problem file. The files that it names are looked for in `folder`.
Model read_problem_file(std::shared_ptr<const Source> text, const std::filesystem::path& folder,
                        const ReadOptions& options);

/// The same once the file is parsed.
Model read_problem_tables(const TreeValue& file, const std::filesystem::path& folder,
                          const ReadOptions& options);

/// Throws InputError unless the model, which is called `name`, has just one question, and that was
/// understood.
Problem only_problem_of(const Model& model, std::string_view name);

}  // namespace zerovar::detail
