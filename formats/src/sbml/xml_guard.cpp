#include "sbml/xml_guard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "built_chain.hpp"
#include "limits.hpp"

namespace zerovar::detail {
namespace {

class XmlGuard {
 public:
  explicit XmlGuard(std::shared_ptr<const Source> source)
      : source_(std::move(source)), text_(source_->text) {}

  void check() {
    for (std::size_t at = text_.find('<'); at != std::string_view::npos; at = text_.find('<', at))
      at = pass_markup(at);
  }

 private:
  struct Element {
    bool is_operation;
    std::size_t depth = 0;  // Of the tree that the parser makes of it.
    std::size_t children = 0;
  };

  /// Returns where it ends, or anything beyond the text if it does not.
  std::size_t pass_markup(std::size_t at) {
    const std::string_view rest = text_.substr(at);
    if (rest.starts_with("<!--")) return text_.find("-->", at + 4);
    if (rest.starts_with("<![CDATA[")) return text_.find("]]>", at);
    if (rest.starts_with("<?")) return text_.find("?>", at);
    if (rest.starts_with("<!")) {
      throw error_at({source_, at, rest.find_first_of(" \t\n>")},
                     "document types and entities are not read, and SBML has no use for them");
    }
    const std::size_t end = end_of_tag(at);
    if (end >= text_.size()) return end;
    const Place place{source_, at, end + 1 - at};
    if (!rest.starts_with("</")) open(place, rest.substr(0, rest.find_first_of(" \t\n/>")));
    if (rest.starts_with("</") || text_[end - 1] == '/') close(place);
    return end;
  }

  [[nodiscard]] std::size_t end_of_tag(std::size_t start) const {
    std::size_t attributes = 0;
    std::size_t at = start;
    while ((at = text_.find_first_of("\"'>", at + 1)) < text_.size() && text_[at] != '>') {
      if (++attributes > kMostAttributes) {
        throw error_at({source_, start, 1},
                       fmt::format("this element has more than {} attributes", kMostAttributes));
      }
      at = std::min(text_.find(text_[at], at + 1), text_.size());
    }
    return at;
  }

  void open(const Place& place, std::string_view tag) {
    if (tag == "<species") check_variable_count(++species_, place);
    if (++elements_ > kMostTreeNodes)
      throw error_at(place, fmt::format("the file holds more than {} elements", kMostTreeNodes));
    if (open_.size() > kDeepestNesting)
      throw error_at(place,
                     fmt::format("the XML is nested more than {} levels deep", kDeepestNesting));
    open_.push_back({tag.ends_with("apply")});
  }

  /// libSBML nests a sum of many terms, two at a time.
  void close(const Place& place) {
    if (open_.size() == 1) return;
    const Element element = open_.back();
    open_.pop_back();
    const std::size_t depth = element.depth + (element.is_operation ? element.children : 0);
    if (depth > kDeepestExpression) {
      throw error_at(place, fmt::format("this expression has more than {} operands in a row",
                                        kDeepestExpression));
    }
    open_.back().depth = std::max(open_.back().depth, depth);
    open_.back().children += 1;
  }

  std::shared_ptr<const Source> source_;
  std::string_view text_;
  std::vector<Element> open_{{false}};  // The first stands above the document.
  std::size_t elements_ = 0;
  std::size_t species_ = 0;
};

}  // namespace

std::string guarded_xml(const std::shared_ptr<const Source>& source) {
  XmlGuard{source}.check();
  const std::string& text = source->text;
  const std::size_t start = std::min(text.find_first_not_of(" \t\n"), text.size());
  const std::size_t end =
      text.compare(start, 5, "<?xml") == 0 ? text.find("?>") : std::string::npos;
  const std::size_t body = end == std::string::npos ? 0 : end + 2;
  const auto lines = std::ranges::count(std::string_view{text}.substr(0, body), '\n');
  return R"(<?xml version="1.0" encoding="UTF-8"?>)" +
         std::string(static_cast<std::size_t>(lines), '\n') + text.substr(body);
}

}  // namespace zerovar::detail
