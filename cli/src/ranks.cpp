#include "ranks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <tuple>

#include <zerovar/models/input_error.hpp>
#include <zerovar/reports/report.hpp>

#include "interrupt.hpp"
#include "launcher.hpp"
#include "output.hpp"

namespace zerovar::cli {

/// What a rank says at a meeting.
struct Ranks::Word {
  std::size_t hash = 0;  // Of what they compare.
  bool is_interrupted = false;
  bool has_ended = false;
  ExitStatus status = ExitStatus::done;
  std::array<char, 500> error{};
};

Ranks::Ranks(bool shared_work) {
  const std::optional<unsigned> launched = launched_rank();
  if (!launched) return;
  rank_ = *launched;
  if (!shared_work) return;
  catch_interrupts();
  try {
    link_ = join_mpi();
    rank_ = link_->rank();
  } catch (const std::runtime_error& error) {
    if (is_first()) print_warning(fmt::format("rank 0 works alone: {}", error.what()));
  }
  if (link_ && link_->size() == 1) {
    rank_ = *launched;
    link_.reset();
    if (is_first())
      print_warning(
          "rank 0 works alone: the launcher is of another MPI than zerovar was built with");
  }
  if (!is_first()) keep_silent();
}

Team Ranks::team() {
  if (!link_) return {};
  return {.rank = rank_,
          .size = link_->size(),
          .gather =
              [this](auto own, auto all) {
                link_->gather(own, all, [this] { std::ignore = should_stop(); });
              },
          .on_parting =
              [this] {
                if (!should_stop())
                  print_warning(
                      "the ranks' solvers ended at different points, so rank 0 finishes this "
                      "question alone; a longer --time-limit may help");
              }};
}

std::vector<Ranks::Word> Ranks::meet(const Word& own) {
  if (!link_ || has_met_for_good_) return {own};
  std::vector<Word> words(link_->size());
  team().gather(std::as_bytes(std::span{&own, 1}), std::as_writable_bytes(std::span{words}));
  has_met_for_good_ = std::ranges::any_of(words, &Word::has_ended);
  const auto failed =
      std::ranges::find_if(words, [](const Word& word) { return word.error[0] != 0; });
  if (failed != words.end())
    failure_ = {failed->status,
                fmt::format("rank {}: {}", failed - words.begin(), failed->error.data())};
  return words;
}

bool Ranks::all_have(std::size_t hash) {
  return std::ranges::all_of(meet({.hash = hash}),
                             [&](const Word& word) { return word.has_ended || word.hash == hash; });
}

void Ranks::compare_contents(const std::set<std::filesystem::path>& files) {
  if (!link_) return;
  std::ostringstream contents;
  contents << version();
  for (const std::filesystem::path& file : files) {
    if (is_regular_file(file) && file_size(file) > 0)
      contents << std::ifstream{file, std::ios::binary}.rdbuf();
  }
  if (!all_have(std::hash<std::string_view>{}(contents.view())))
    throw InputError{
        "the ranks' copies of the input files differ, or their versions of zerovar do"};
}

void Ranks::compare_arguments(std::span<const char* const> arguments) {
  std::string line;
  for (const char* argument : arguments) (line += argument) += '\0';
  if (all_have(std::hash<std::string>{}(line))) return;
  throw InputError{
      "the ranks were given different arguments; to run them each by itself, set ZEROVAR_MPI=0"};
}

bool Ranks::go_on() {
  const std::vector<Word> words = meet({.is_interrupted = should_stop()});
  return !has_met_for_good_ && std::ranges::none_of(words, &Word::is_interrupted);
}

bool Ranks::should_stop() { return link_ ? link_->should_stop(interrupted()) : interrupted(); }

Ending Ranks::end(const Ending& own) {
  Word word{.has_ended = true, .status = own.status};
  own.error.copy(word.error.data(), word.error.size() - 1);
  if (link_ && !own.error.empty()) link_->should_stop(true);
  meet(word);
  if (!is_first()) return {};
  return own.error.empty() && !failure_.error.empty() ? failure_ : own;
}

}  // namespace zerovar::cli
