// What the fuzzers feed their bytes to. InputError is the one way in which a reader may fail.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <string_view>

#include "data/data_table.hpp"
#include "matrix/csv_matrix.hpp"
#include "matrix/matrix_chain.hpp"
#include "matrix/matrix_market.hpp"
#include "model_text.hpp"
#include "text_file.hpp"

namespace zerovar::detail {

using FuzzedText = std::shared_ptr<const Source>;

/// PRISM, JANI or SBML. What follows a form feed is a file of properties.
inline void fuzz_model(const FuzzedText& file) {
  const std::size_t cut = std::min(file->text.find('\f'), file->text.size());
  read_model_text(std::make_shared<const Source>(Source{"model", file->text.substr(0, cut)}),
                  std::make_shared<const Source>(
                      Source{"props", file->text.substr(std::min(cut + 1, file->text.size()))}),
                  {});
}

inline void fuzz_problem(const FuzzedText& file) {
  // It could name any file of the machine.
  const auto has = [&](const char* word) { return file->text.find(word) != std::string::npos; };
  if (!has("file") && !has("\\") && (!has("matrix") || has("matrix = [")))
    read_problem_file(file, "no such folder", {});
}

inline void fuzz_matrix(const FuzzedText& file) {
  const bool is_market = has_matrix_market_banner(file->text);
  build_matrix_chain(is_market ? read_matrix_market(file) : read_csv_matrix(file),
                     file->text.find('-') == std::string::npos ? Time::discrete : Time::continuous);
}

inline void fuzz_data(const FuzzedText& file) {
  const DataTable table{file};
  for (std::size_t column = 0; column < table.columns(); ++column)
    std::ignore = table.numbers(column);
}

struct FuzzedReader {
  std::string_view name;  // Also of its folder of seeds.
  void (*read)(const FuzzedText&);
};

inline constexpr auto kFuzzedReaders = std::to_array<FuzzedReader>({{"prism", fuzz_model},
                                                                    {"jani", fuzz_model},
                                                                    {"sbml", fuzz_model},
                                                                    {"problem", fuzz_problem},
                                                                    {"matrix", fuzz_matrix},
                                                                    {"data", fuzz_data}});

/// Returns whether the bytes were accepted.
inline bool feed(const FuzzedReader& reader, std::string_view bytes) {
  const auto text = decode_text(bytes);
  try {
    if (text) reader.read(std::make_shared<const Source>(Source{"input", *text}));
    return text.has_value();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace zerovar::detail
