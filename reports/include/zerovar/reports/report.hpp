// Results and models in writing. Every report ends with a newline, and is safe to show on a
// terminal whatever bytes the names in it hold.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <zerovar/formats/read.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// The library's version, such as "0.1.0".
std::string_view version();

/// A few lines for people, with no more digits than the interval has earned. The wording may change
/// between versions: programs should read the JSON.
std::string to_text(const Result& result);
/// What was understood of a model and its questions.
std::string to_text(const Model& model);

/// One JSON document, with every digit. docs/command-line.md lists the fields.
std::string to_json(std::span<const Result> results);
std::string to_json(const Model& model);

}  // namespace zerovar
