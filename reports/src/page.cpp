#include "page.hpp"

#include <fmt/core.h>

#include <zerovar/reports/report.hpp>

#include "markup.hpp"

namespace zerovar::detail {
namespace {

constexpr std::string_view kStyle = R"(
body { max-width: 62rem; margin: 0 auto; padding: 1.5rem 12px; background: #fff; color: #1c2127;
       font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 1.5rem 0 1rem; padding-top: 1rem; border-top: 2px solid #1c2127;
     font: 600 1.05rem/1.4 ui-monospace, monospace; break-after: avoid; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .25rem 1rem; }
dt, figcaption, footer, .key { color: #56606b; }
dd { margin: 0; white-space: pre-wrap; }
dd[data-label=estimate], dd[data-label=value], dd[data-label=recommend] { font-weight: 600; }
dd[data-label=warning], dd[data-label=status], dd[data-label=refused], .unreliable { color: #9a3d00; }
dd[data-label=refused] { font-family: ui-monospace, monospace; }
.scroll { margin-top: 1.5rem; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .875rem; white-space: nowrap;
        font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .5rem; border-bottom: 1px solid #e2e5e9; text-align: right; }
th { border-color: #56606b; }
th:first-child, td:first-child { width: .5rem; padding-right: 0; }
.word { text-align: left; }
.recommended { background: #e8f2f9; font-weight: 600; }
.key { margin: .5rem 0; white-space: pre-wrap; }
.columns { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 21rem), 1fr));
           gap: 2rem 3rem; margin: 1.5rem 0; }
.columns > * { align-self: start; margin: 0; }
figure { max-width: 30rem; break-inside: avoid; }
svg { display: block; width: 100%; height: auto; }
figcaption, footer, .key { font-size: .8125rem; }
.empty { margin: 0 0 .5rem; padding: 1rem; border: 1px dashed #aab1b9; }
footer { margin-top: 2rem; }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; }
  table { font-size: 8pt; }
  tr { break-inside: avoid; }
  .scroll { overflow: visible; }
  .columns .columns { display: block; }
  .columns { grid-template-columns: 1fr 1fr; gap: 1rem 2rem; }
}
)";

std::string html_cells(const Table& table, const Table::Row& row, std::string_view tag) {
  std::string html = fmt::format("<{0}>{1}</{0}>", tag, markup_safe(row.mark));
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const std::string_view kind = column < table.word_columns ? R"( class="word")" : "";
    html += fmt::format("<{0}{1}>{2}</{0}>", tag, kind, markup_safe(row.cells[column]));
  }
  return html;
}

std::string_view row_class(const Table::Row& row) {
  if (row.mark == kRecommendedMark) return R"( class="recommended")";
  return row.mark == kUnreliableMark ? R"( class="unreliable")" : "";
}

}  // namespace

std::string html_page(std::string_view title, std::string_view html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<footer>Written by zerovar {3}</footer>
</body>
</html>
)",
                     markup_safe(title), kStyle, html, version());
}

std::string html_section(std::string_view heading, std::string_view html) {
  return fmt::format("<section>\n<h2>{}</h2>\n{}</section>\n", markup_safe(heading), html);
}

std::string html_side_by_side(std::string_view left_html, std::string_view right_html) {
  return fmt::format("<div class=\"columns\">\n{}{}</div>\n", left_html, right_html);
}

std::string html_facts(const Facts& facts) {
  std::string html;
  for (const auto& [label, value] : facts) {
    html += fmt::format("<dt>{0}</dt><dd data-label=\"{0}\">{1}</dd>\n", markup_safe(label),
                        markup_safe(value));
  }
  return html.empty() ? "" : fmt::format("<dl>\n{}</dl>\n", html);
}

std::string html_table(const Table& table) {
  if (table.rows.empty()) return "";
  std::string html = fmt::format("<div class=\"scroll\"><table>\n<thead><tr>{}</tr></thead>\n",
                                 html_cells(table, {.cells = table.header}, "th"));
  for (const Table::Row& row : table.rows) {
    html += fmt::format("<tr{}>{}</tr>\n", row_class(row), html_cells(table, row, "td"));
  }
  return html + fmt::format("</table></div>\n<p class=\"key\">{}</p>\n", markup_safe(table.key));
}

std::string html_figures(const std::vector<Figure>& figures) {
  std::string html;
  for (const auto& [title, svg, caption] : figures) {
    const std::string absence =
        fmt::format("<p class=\"empty\"><b>{}</b><br>Nothing to plot.</p>\n", markup_safe(title));
    html += fmt::format("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n",
                        svg.empty() ? absence : svg, markup_safe(caption));
  }
  return html.empty() ? "" : fmt::format("<div class=\"columns\">\n{}</div>\n", html);
}

}  // namespace zerovar::detail
