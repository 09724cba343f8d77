#include "ranks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include <tuple>
#include <zerovar/models/input_error.hpp>

#include "interrupt.hpp"
#include "launcher.hpp"
#include "output.hpp"

namespace zerovar::cli {

/// What a rank says at a meeting.
struct Ranks::Word {
  std::size_t arguments = 0;  // Their hash.
  bool is_interrupted = false;
  bool has_ended = false;
  ExitStatus status = ExitStatus::done;
  std::array<char, 500> error{};
};

Ranks::Ranks() {
  const std::optional<unsigned> launched = launched_rank();
  if (!launched) return;
  rank_ = *launched;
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

void Ranks::compare(std::span<const char* const> arguments) {
  std::string line;
  for (const char* argument : arguments) (line += argument) += '\0';
  const Word own{.arguments = std::hash<std::string>{}(line)};
  const std::vector<Word> words = meet(own);
  if (std::ranges::count(words, own.arguments, &Word::arguments) == std::ssize(words)) return;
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
