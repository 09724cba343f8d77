// Reading a model from text that is already in memory.
#pragma once

#include <filesystem>
#include <memory>

#include <zerovar/formats/read.hpp>

#include "problem/toml_value.hpp"
#include "source.hpp"

namespace zerovar::detail {

/// What read_model() does once the files are decoded. `properties` may be null, and takes the place
/// of `options.properties_file`.
Model read_prism(std::shared_ptr<const Source> model, std::shared_ptr<const Source> properties,
                 const ReadOptions& options);

/// The same for a problem file. The files that it names are looked for in `folder`.
Model read_problem_file(std::shared_ptr<const Source> text, const std::filesystem::path& folder,
                        const ReadOptions& options);

/// The same once the file is parsed.
Model read_problem_tables(const TomlValue& file, const std::filesystem::path& folder,
                          const ReadOptions& options);

}  // namespace zerovar::detail
