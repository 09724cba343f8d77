// How much a file may ask of a reader. Each limit is far above real use, and docs/files.md lists
// them. They keep a small file from standing for a huge model, and recursion within the stack.
#pragma once

#include <cstddef>

namespace zerovar::detail {

inline constexpr std::size_t kMostModelMegabytes = 64;
inline constexpr std::size_t kMostDataMegabytes = 256;
/// Of JSON values, and of XML elements.
inline constexpr std::size_t kMostTreeNodes = 4'000'000;

/// Of brackets, and of XML elements.
inline constexpr std::size_t kDeepestNesting = 500;
/// Of operations, with formulas and functions written out. JSON may nest as deep.
inline constexpr std::size_t kDeepestExpression = 2000;
/// The operations that are made by writing out calls of functions, or the effects of events.
inline constexpr std::size_t kMostExpandedOperations = 2'000'000;

inline constexpr std::size_t kMostAttributes = 200;  // Of one XML element.

inline constexpr std::size_t kMostVariables = 100'000;
/// With copies of modules and the ways to synchronise written out.
inline constexpr std::size_t kMostCommands = 1'000'000;
/// At which an SBML model changes. Each begins a phase of a question.
inline constexpr std::size_t kMostSetTimes = 1000;

}  // namespace zerovar::detail
