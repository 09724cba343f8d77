// Every reader gives the same answer for a file, however it was saved.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <functional>
#include <map>
#include <regex>
#include <sstream>

#include "program.hpp"

namespace zerovar::cli {
namespace {

/// The texts here have no character beyond U+00FF.
std::string in_latin1(const std::string& text) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto lead = static_cast<unsigned char>(text[i]);
    bytes += lead < 0x80U
                 ? text[i]
                 : static_cast<char>(lead << 6U | (static_cast<unsigned char>(text[++i]) & 0x3FU));
  }
  return bytes;
}

std::string in_utf16(const std::string& text, bool is_big_endian) {
  std::string bytes;
  for (const char byte : in_latin1(text))
    bytes += is_big_endian ? std::string{'\0', byte} : std::string{byte, '\0'};
  return bytes;
}

std::string with_line_ends(const std::string& text, const char* end) {
  return std::regex_replace(text, std::regex{"\n"}, end);
}

struct SavedForm {
  const char* name;
  std::function<std::string(const std::string&)> bytes = std::identity{};
  std::function<std::string(const std::string&)> file_name = std::identity{};
};

std::ostream& operator<<(std::ostream& stream, const SavedForm& form) {
  return stream << form.name;
}

std::string in_upper_case(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  return name;
}

std::vector<SavedForm> saved_forms() {
  using Text = const std::string&;
  return {{"ByteOrderMark", [](Text text) { return "\xEF\xBB\xBF" + text; }},
          {"Utf16",
           [](Text text) { return "\xFF\xFE" + in_utf16(with_line_ends(text, "\r\n"), false); }},
          {"Utf16BigEndian", [](Text text) { return "\xFE\xFF" + in_utf16(text, true); }},
          {"Utf16Unmarked", [](Text text) { return in_utf16(text, false); }},
          {"Latin1", in_latin1},
          {"CrLf", [](Text text) { return with_line_ends(text, "\r\n"); }},
          {"Cr", [](Text text) { return with_line_ends(text, "\r"); }},
          {"BlankLinesAround", [](Text text) { return "\n\n" + text + "\n\n"; }},
          {"UpperCaseName", std::identity{}, in_upper_case},
          {"NoExtension", std::identity{},
           [](Text name) { return std::regex_replace(name, std::regex{"\\."}, "_"); }},
          {"SpacesAndAccents", std::identity{},
           [](Text name) { return "mod\xC3\xA8le final " + name; }}};
}

std::string text_of_example(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream{example(name)}.rdbuf();
  return text.str();
}

/// Files by name, and a command. In both, "{name}" stands for the name that a file is saved under.
struct SavedCase {
  std::map<std::string, std::string> files;
  Arguments arguments;
};

std::vector<SavedCase> saved_cases() {
  const auto with_matrix = [](const std::string& name, const std::string& text) {
    return SavedCase{
        {{name, text},
         {"p.toml", "# caf\xC3\xA9\n[model]\ntype = 'dtmc'\nmatrix = '{" + name + "}'\n"}},
        {"{p.toml}", "--horizon", "3", "--running", "x"}};
  };
  const auto noted = [](const std::string& name, const char* where, const std::string& by) {
    return std::regex_replace(text_of_example(name), std::regex{where}, by,
                              std::regex_constants::format_first_only);
  };
  return {
      {{{"m.prism", "// caf\xC3\xA9\n" + text_of_example("workshop.prism")},
        {"m.props", "// caf\xC3\xA9\n" + text_of_example("workshop.props")}},
       {"{m.prism}", "{m.props}", "--property", "backlog"}},
      {{{"m.xml", noted("pulse.xml", "<!--", "<!-- caf\xC3\xA9")}},
       {"{m.xml}", "--property", "R{\"Dimer\"}=? [ I=12 ]"}},
      {{{"m.jani", noted("retries.jani", "A sender", "caf\xC3\xA9")}},
       {"{m.jani}", "--const", "N=3", "--property", "cost"}},
      with_matrix("m.csv", "\xC3\xA9tat;a;b\na;0,25;0,75\nb;0,5;0,5\n"),
      with_matrix(
          "m.mtx",
          "%%MatrixMarket matrix array real general\n% caf\xC3\xA9\n2 2\n.25\n.5\n.75\n.5\n"),
      {{{"d.csv",
         "dur\xC3\xA9"
         "e\n0.5\n1.25\n0.75\n"},
        {"q.toml",
         "[model]\ntype = 'queue'\ninterarrival = { distribution = 'exponential', rate = 0.5 }\n"
         "service = { distribution = 'empirical', file = '{d.csv}', column = 1 }\n"}},
       {"{q.toml}", "--horizon", "5", "--running", "w"}},
      {{{"path.csv", "# caf\xC3\xA9\nx\n0\n1\n2\n0\n2\n0\n1\n1\n2\n0\n2\n"}},
       {"{path.csv}", "--measure", "passage-time", "--until", "x=2"}}};
}

class SavedForms : public WithFiles, public testing::WithParamInterface<SavedForm> {
 protected:
  [[nodiscard]] nlohmann::json estimate_from(const SavedCase& saved, const SavedForm& form) const {
    const auto with_names = [&](std::string text, const std::string& folder) {
      for (const auto& [name, content] : saved.files) {
        if (const std::size_t at = text.find('{' + name + '}'); at != std::string::npos)
          text.replace(at, name.size() + 2, folder + form.file_name(name));
      }
      return text;
    };
    for (const auto& [name, text] : saved.files)
      std::ignore = write(form.file_name(name), form.bytes(with_names(text, "")));
    Arguments arguments{"run", "--json", "--samples", "200"};
    for (const std::string& argument : saved.arguments)
      arguments.push_back(with_names(argument, path("")));
    if (std::ranges::count(arguments, "--measure") == 0)
      arguments.insert(arguments.end(), {"--method", "plain"});
    const Outcome outcome = zerovar(arguments);
    EXPECT_NE(outcome.status, 2) << outcome.err;
    return nlohmann::json::parse(outcome.out).at("results").at(0).at("estimate");
  }
};

TEST_P(SavedForms, GiveTheSameDigits) {
  for (const SavedCase& saved : saved_cases()) {
    const double expected = estimate_from(saved, {"Plain"});
    EXPECT_GT(expected, 0);
    EXPECT_EQ(estimate_from(saved, GetParam()), expected) << saved.arguments.front();
  }
}

INSTANTIATE_TEST_SUITE_P(Each, SavedForms, testing::ValuesIn(saved_forms()));

using NamedFiles = WithFiles;

TEST_F(NamedFiles, MayLieInAFolderThatIsWrittenAsOnWindows) {
  std::filesystem::create_directory(path("data"));
  std::ignore = write("data/m.csv", "0.5,0.5\n1,0\n");
  EXPECT_EQ(
      zerovar({"check", write("p", "  [ model ]\ntype = 'dtmc'\nmatrix = 'data\\m.csv'")}).status,
      0);
}

}  // namespace
}  // namespace zerovar::cli
