#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "examples.hpp"

namespace zerovar {
namespace {

// Narrows the page to a phone's width, and replaces it with what the browser made of it.
constexpr const char* kProbe = R"(<script>
document.documentElement.style.width = '360px';
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const seen = {
  heading: all('h2')[0].textContent,
  plots: all('svg').length,
  best: all('tr.recommended td')[2].textContent,
  foreign: all('img, script, link, [onerror]').length - 1,
  width: document.body.scrollWidth,
  least_text: Math.min(...all('svg text').map(text => parseFloat(getComputedStyle(text).fontSize) *
                                                      text.ownerSVGElement.getScreenCTM().a)),
  clipped: all('svg text').filter(text => box(text).left < box(text.ownerSVGElement).left ||
                                          box(text).right > box(text.ownerSVGElement).right)
                          .map(text => text.textContent)};
document.documentElement.innerHTML = '<xmp>\n' + JSON.stringify(seen) + '\n</xmp>';
</script>)";

nlohmann::json seen_in_chromium(const std::string& html) {
  std::string folder = (std::filesystem::temp_directory_path() / "zerovar-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) return {};
  std::ofstream{folder + "/page.html"} << html << kProbe;
  const std::string command =
      "cd '" + folder +
      "' && timeout -s KILL 120 chromium --headless --no-sandbox --disable-gpu "
      "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
      "--user-data-dir=profile --dump-dom \"file://$PWD/page.html\" >dom.html 2>log";
  EXPECT_EQ(std::system(command.c_str()), 0);

  std::ifstream dom{folder + "/dom.html"};
  std::string line;
  while (std::getline(dom, line) && !line.starts_with("{\"heading\"")) {
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder, ignored);
  return nlohmann::json::parse(line);
}

TEST(SlowBrowser, ShowsAStudyOnAPhoneAndHostileNamesAsText) {
  if (std::system("command -v chromium >/dev/null") != 0) {
    GTEST_SKIP() << "this system has no chromium";
  }
  const std::string hostile = R"(</title></svg><img onerror="x">&lt;<script>x()</script>)";
  Study study = queue_study();
  study.name = study.target = study.reference->source = hostile;
  study.warnings = study.solution->variables = {hostile};
  study.rows[0].result.solver->name = hostile;

  const nlohmann::json seen = seen_in_chromium(to_html({&study, 1}));
  EXPECT_EQ(seen.at("heading"), hostile + ": R=? [ S ]");
  EXPECT_EQ(seen.at("foreign"), 0);
  EXPECT_EQ(seen.at("plots"), 6);
  EXPECT_EQ(seen.at("best"), "truncation");
  EXPECT_LE(seen.at("width"), 360);
  EXPECT_GE(seen.at("least_text"), 10.5);
  EXPECT_EQ(seen.at("clipped"), nlohmann::json::array());
}

}  // namespace
}  // namespace zerovar
