// What the parsers share: a position among tokens, and the wording of syntax errors.
#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prism/lexer.hpp"
#include "source.hpp"

namespace zerovar::detail {

using Warn = std::function<void(const Place& place, std::string_view cause)>;

/// A name where it was written.
struct Name {
  std::string text{};
  Place place{};
};

/// Text from within a source, where it may be spelt with escapes.
struct Excerpt {
  std::string text{};
  /// Where each byte of the text, and then its end, lies in the source. Empty if the text is the
  /// whole source.
  std::vector<std::size_t> offsets{};
};

/// From the start of `first` to the end of `last`.
Place spanning(const Place& first, const Place& last);

/// The text at a place.
std::string_view text_at(const Place& place);

/// "goal" without its quotes; other text as it is.
std::string without_quotes(std::string_view text);

/// A cursor is cheap to copy, which is how a parser looks far ahead or tries a second reading.
class TokenCursor {
 public:
  TokenCursor(std::shared_ptr<const Source> source, Warn warn);
  /// Over a part of the source, in the extended dialect, which has nothing to warn of.
  TokenCursor(std::shared_ptr<const Source> source, Excerpt excerpt);

  [[nodiscard]] Dialect dialect() const {
    return text_->excerpt ? Dialect::extended : Dialect::prism;
  }

  /// Past the last token there are only tokens of kind `end`.
  [[nodiscard]] Token peek(std::size_t ahead = 0) const;
  [[nodiscard]] bool at(std::string_view text, std::size_t ahead = 0) const;
  [[nodiscard]] bool at(Token::Kind kind, std::size_t ahead = 0) const;
  [[nodiscard]] bool at_any(std::initializer_list<std::string_view> texts,
                            std::size_t ahead = 0) const;
  [[nodiscard]] bool at_end() const { return next_ == end_; }

  /// Of the next token.
  [[nodiscard]] Place place() const;
  /// From `start` to the last token taken.
  [[nodiscard]] Place since(const Place& start) const;
  /// Of all the tokens that are left.
  [[nodiscard]] Place rest() const;

  Name take();
  /// Takes the next token if it is `text`.
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// `wanted` describes the token for the error: "a module's name".
  Name expect(Token::Kind kind, std::string_view wanted);
  /// Takes `count` tokens, and gives a cursor over them alone.
  TokenCursor take_part(std::size_t count);

  /// "expected ..., found ...", at the next token.
  [[nodiscard]] InputError unexpected(std::string_view wanted) const;
  void warn(const Place& place, std::string_view cause) const { text_->warn(place, cause); }

  /// Counts a level of a parser's recursion while it lives, and throws before the stack runs out.
  class Nesting {
   public:
    explicit Nesting(TokenCursor& cursor);
    ~Nesting() { --*depth_; }
    Nesting(const Nesting&) = delete;
    Nesting(Nesting&&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    Nesting& operator=(Nesting&&) = delete;

   private:
    std::size_t* depth_;
  };

 private:
  struct Text {
    std::shared_ptr<const Source> source;
    std::optional<Excerpt> excerpt{};
    std::vector<Token> tokens{};
    Warn warn{};
  };

  /// Of a stretch of the text that was cut into tokens.
  [[nodiscard]] Place place_of(std::size_t offset, std::size_t length) const;
  [[nodiscard]] Place place_of(std::size_t token) const;

  std::shared_ptr<const Text> text_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace zerovar::detail
