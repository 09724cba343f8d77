#include "prism/system_syntax.hpp"

#include <algorithm>
#include <utility>

namespace zerovar::detail {
namespace {

Name parse_action(TokenCursor& cursor) { return cursor.expect(Token::Kind::word, "an action"); }

/// `/ {a, b}` or `{a<-b, c<-d}`.
std::vector<Rename> parse_relabelling(TokenCursor& cursor) {
  const bool hides = cursor.accept("/");
  cursor.expect("{");
  std::vector<Rename> renames;
  while (renames.empty() || cursor.accept(",")) {
    Rename& rename = renames.emplace_back(Rename{.from = parse_action(cursor), .to = {}});
    if (hides) continue;
    // Two tokens, since in an expression x<-1 is a comparison.
    if (!cursor.accept("<") || !cursor.accept("-")) throw cursor.unexpected("'<-'");
    rename.to = parse_action(cursor);
  }
  cursor.expect("}");
  return renames;
}

SystemSyntax parse_part(TokenCursor& cursor) {
  const TokenCursor::Nesting nesting{cursor};
  SystemSyntax part;
  if (cursor.accept("(")) {
    part = parse_system(cursor);
    cursor.expect(")");
  } else {
    part.name = cursor.expect(Token::Kind::word, "a module's name");
  }
  while (cursor.at_any({"/", "{"})) part.relabellings.push_back(parse_relabelling(cursor));
  return part;
}

bool at_parallel(const TokenCursor& cursor) { return cursor.at_any({"||", "|||", "|"}); }

/// A composition that has its operator but no parts yet.
SystemSyntax parse_parallel(TokenCursor& cursor) {
  if (cursor.accept("||")) return {.kind = SystemSyntax::Kind::full_parallel};
  SystemSyntax parallel{.kind = SystemSyntax::Kind::restricted_parallel};
  if (cursor.accept("|||")) return parallel;
  cursor.expect("|");
  cursor.expect("[");
  while (parallel.synchronised.empty() || cursor.accept(",")) {
    parallel.synchronised.push_back(parse_action(cursor));
  }
  cursor.expect("]");
  cursor.expect("|");
  return parallel;
}

bool have_same_operator(const SystemSyntax& a, const SystemSyntax& b) {
  return a.kind == b.kind &&
         std::ranges::equal(a.synchronised, b.synchronised, {}, &Name::text, &Name::text);
}

}  // namespace

SystemSyntax parse_system(TokenCursor& cursor) {
  SystemSyntax first = parse_part(cursor);
  if (!at_parallel(cursor)) return first;
  SystemSyntax system = parse_parallel(cursor);
  system.parts.push_back(std::move(first));
  system.parts.push_back(parse_part(cursor));
  while (at_parallel(cursor)) {
    const Place start = cursor.place();
    if (!have_same_operator(system, parse_parallel(cursor))) {
      throw error_at(cursor.since(start),
                     "different parallel operators have no precedence; add parentheses");
    }
    system.parts.push_back(parse_part(cursor));
  }
  return system;
}

}  // namespace zerovar::detail
