#include "prism/token_cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "limits.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kLongestShown = 40;

/// Advice on habits from other languages.
std::string_view hint_for(std::string_view text) {
  if (text == "==") return " (write '=')";
  if (text == "&&") return " (write '&')";
  if (text == "||") return " (write '|')";
  if (text == "/*" || text == "#") return " (comments start with '//')";
  if (text == "%") return " (a remainder is written mod(a, b))";
  return "";
}

std::string describe(const Token& token) {
  if (token.kind == Token::Kind::end) return "nothing more";
  if (token.kind == Token::Kind::keyword) return fmt::format("the keyword '{}'", token.text);
  if (token.text == "\"") return "a quote that is not closed";
  if (token.text.size() > kLongestShown) return "something else";
  const auto first = static_cast<unsigned char>(token.text.front());
  if (first < ' ' || first == 0x7F) return "a control character";
  if (first > 0x7F) return fmt::format("'{}' (outside comments and quotes, use ASCII)", token.text);
  return fmt::format("{}{}", in_quotes(token.text), hint_for(token.text));
}

}  // namespace

Place spanning(const Place& first, const Place& last) {
  return {first.source, first.offset, last.offset + last.length - first.offset};
}

std::string_view text_at(const Place& place) {
  return std::string_view{place.source->text}.substr(place.offset, place.length);
}

std::string without_quotes(std::string_view text) {
  const bool is_quoted = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
  return std::string{is_quoted ? text.substr(1, text.size() - 2) : text};
}

TokenCursor::TokenCursor(std::shared_ptr<const Source> source, Warn warn) {
  std::vector<Token> tokens = tokenize(source->text);
  end_ = tokens.size();
  text_ =
      std::make_shared<const Text>(Text{std::move(source), {}, std::move(tokens), std::move(warn)});
}

TokenCursor::TokenCursor(std::shared_ptr<const Source> source, Excerpt excerpt) {
  const auto text = std::make_shared<Text>(Text{std::move(source), std::move(excerpt)});
  text->tokens = tokenize(text->excerpt->text);
  end_ = text->tokens.size();
  text_ = text;
}

Token TokenCursor::peek(std::size_t ahead) const {
  if (next_ + ahead >= end_) return {.kind = Token::Kind::end, .text = ""};
  return text_->tokens[next_ + ahead];
}

bool TokenCursor::at(std::string_view text, std::size_t ahead) const {
  return peek(ahead).text == text;
}

bool TokenCursor::at(Token::Kind kind, std::size_t ahead) const { return peek(ahead).kind == kind; }

bool TokenCursor::at_any(std::initializer_list<std::string_view> texts, std::size_t ahead) const {
  return std::ranges::find(texts, peek(ahead).text) != texts.end();
}

Place TokenCursor::place_of(std::size_t offset, std::size_t length) const {
  if (!text_->excerpt || text_->excerpt->offsets.empty()) return {text_->source, offset, length};
  const std::vector<std::size_t>& offsets = text_->excerpt->offsets;
  return {text_->source, offsets[offset], offsets[offset + length] - offsets[offset]};
}

Place TokenCursor::place_of(std::size_t token) const {
  const std::string& whole = text_->excerpt ? text_->excerpt->text : text_->source->text;
  const std::string_view text = text_->tokens[token].text;
  return place_of(static_cast<std::size_t>(text.data() - whole.data()), text.size());
}

Place TokenCursor::place() const {
  if (!at_end()) return place_of(next_);
  if (next_ == 0) return place_of(0, 0);
  const Place last = place_of(next_ - 1);
  return {text_->source, last.offset + last.length, 0};
}

Place TokenCursor::since(const Place& start) const { return spanning(start, place_of(next_ - 1)); }

Place TokenCursor::rest() const {
  return at_end() ? place() : spanning(place(), place_of(end_ - 1));
}

Name TokenCursor::take() {
  Name name{std::string{peek().text}, place()};
  if (!at_end()) ++next_;
  return name;
}

bool TokenCursor::accept(std::string_view text) {
  if (!at(text)) return false;
  ++next_;
  return true;
}

void TokenCursor::expect(std::string_view text) {
  if (accept(text)) return;
  // What is missing at the end of a line is the fault of that line, not of the next.
  if (next_ > 0 && peek().starts_line && !at(Token::Kind::invalid)) {
    const Place last = place_of(next_ - 1);
    throw error_at({last.source, last.offset + last.length, 0},
                   fmt::format("expected '{}' before {}", text, describe(peek())));
  }
  throw unexpected(in_quotes(text));
}

Name TokenCursor::expect(Token::Kind kind, std::string_view wanted) {
  if (!at(kind)) throw unexpected(wanted);
  return take();
}

TokenCursor TokenCursor::take_part(std::size_t count) {
  TokenCursor part = *this;
  next_ = part.end_ = std::min(next_ + count, end_);
  return part;
}

InputError TokenCursor::unexpected(std::string_view wanted) const {
  return error_at(place(), fmt::format("expected {}, found {}", wanted, describe(peek())));
}

TokenCursor::Nesting::Nesting(TokenCursor& cursor) : depth_(&cursor.depth_) {
  if (*depth_ >= kDeepestNesting) {
    throw error_at(cursor.place(), fmt::format("nested more than {} deep", kDeepestNesting));
  }
  ++*depth_;
}

}  // namespace zerovar::detail
