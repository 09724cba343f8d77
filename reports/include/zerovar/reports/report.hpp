// Results, solutions, studies and models in writing. Every report ends with a newline, and is safe
// to show on a terminal whatever bytes the names in it hold.
//
// A Solution or a Study whose status is `refused` has the reason among its warnings.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/coupling/study.hpp>
#include <zerovar/formats/read.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// The library's version, such as "0.1.0".
std::string_view version();

/// A few lines for people, with no more digits than the interval has earned. The wording may change
/// between versions: programs should read the JSON.
std::string to_text(const Result& result);
/// One table, with a row for each result and a column for each of their constants.
std::string to_text(std::span<const Result> results);
/// The solver's value and bounds, and what each method would do with u.
std::string to_text(const Solution& solution);
/// The rows as a table, and what they recommend.
std::string to_text(const Study& study);
/// What was understood of a model and its questions.
std::string to_text(const Model& model);

/// One JSON document, with every digit. docs/command-line.md lists the fields.
std::string to_json(std::span<const Result> results);
std::string to_json(std::span<const Solution> solutions);
std::string to_json(std::span<const Study> studies);
std::string to_json(const Model& model);

/// A header, then a line for each result, each state of a solution, or each row of a study. Text
/// that a spreadsheet would take for a formula starts with an apostrophe.
std::string to_csv(std::span<const Result> results);
std::string to_csv(std::span<const Solution> solutions);
std::string to_csv(std::span<const Study> studies);

/// One page with plots, which needs no script and no other file. A result is shown with the u of
/// the solution that has its name and question, if there is one. Results or studies of one
/// question at several values of constants are plotted against those.
std::string to_html(std::span<const Result> results, std::span<const Solution> solutions = {});
std::string to_html(std::span<const Solution> solutions);
std::string to_html(std::span<const Study> studies);

}  // namespace zerovar
