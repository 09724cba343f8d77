#include <fmt/core.h>

#include "matrix/csv_matrix.hpp"
#include "matrix/matrix_chain.hpp"
#include "matrix/matrix_market.hpp"
#include "reading.hpp"

namespace zerovar::detail {
namespace {

using Rows = std::vector<std::vector<double>>;

WrittenMatrix written(const std::string& text) {
  const auto source = std::make_shared<const Source>(Source{"m", text});
  return text.starts_with('%') ? read_matrix_market(source) : read_csv_matrix(source);
}

std::shared_ptr<const Chain> matrix_chain_of(const std::string& text, Time time) {
  return std::make_shared<const Chain>(build_matrix_chain(written(text), time).chain);
}

/// The jumps of the chain, as a matrix again.
Rows rows_of(const std::string& text, Time time = Time::discrete) {
  const auto chain = matrix_chain_of(text, time);
  const auto size = static_cast<std::size_t>(most_states(*chain));
  Rows rows(size, std::vector<double>(size));
  for (std::size_t x = 0; x < size; ++x) {
    for (const auto& [next, weight] : jumps_from(chain, {static_cast<double>(x)})) {
      rows[x][static_cast<std::size_t>(next[0])] = weight;
    }
  }
  return rows;
}

void expect_matrix_errors(Time time, const std::vector<BadInput>& cases) {
  for (const BadInput& bad : cases) {
    EXPECT_THAT(error_from([&] { matrix_chain_of(bad.text, time); }), HasSubstr(bad.message));
  }
}

std::string market(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }

TEST(CsvMatrix, IsReadAsProgramsAndSpreadsheetsWriteIt) {
  for (const char* text : {
           "0.25,0.75\n1,0",
           " 0.25 ,\t+7.5e-1\n\n,\n1,\t0,\n",
           "0,25;0,75\n1;0\n;\n",
           "0,25\t0,75\n1\t0\n",
           "# from numpy\n  2.5e-01   7.5e-01\n  1.0e+00   0.0e+00\n",
           "\"0,25\",\"0,75\"\n\"1\",\"0\"\n",
           "25%,75 %\n1/1,0\n",
           "sep=;\n1/4;3/4\n1;0\n",
           "The weather; a model\n\ndry,wet\n.25,.75\n1,0\n",
           "\"\",\"dry, mild\",wet\n\"dry, mild\",.25,.75\nwet,1,0\n",
           "dry,.25,.75\nwet,1,0\n",
           ",0,1\n0,.25,.75\n1,1,0\n",
           "\"V1\" \"V2\"\n\"1\" .25 .75\n\"2\" 1 0\n",
           ",,\n,,.25,.75\n,,1,0\n",
       }) {
    EXPECT_EQ(rows_of(text), (Rows{{0.25, 0.75}, {1, 0}})) << text;
  }
}

TEST(CsvMatrix, WhatIsAmbiguousIsRefused) {
  expect_matrix_errors(
      Time::continuous,
      {
          {"", "m:1:1: this file holds no row of numbers"},
          {"0,1\n1,0,2", "m:2:1: this row has 3 entries, but the first has 2"},
          {"0,1,2\n1,,2\n1,1,0", "m:2:3: this entry is empty"},
          {"O,1\n2,0", "m:1:1: expected a number"},
          {"0,1\n0,1\n2,0", "3 rows of 2; if this row is a header"},
          {"0,1,2\n1,0,3", "2 rows of 3; if the first column holds labels"},
          {",a,b\nb,0,1\na,2,0",
           "m:2:1: the rows and the columns name the states in different orders"},
          {"0;1,250\n2;0", "m:1:3: this mark may set off decimals or thousands"},
          {"0;1.250\n2;0", "m:1:3: this mark may set off decimals or thousands"},
          {"0;1.2500\n2;0", "no error"},
          {"0;1.250\n2,5;0", "m:2:1: this number has a comma, but the one at m:1:3 has a point"},
      });
  EXPECT_EQ(rows_of("0;1,250\n2,5;0", Time::continuous), (Rows{{0, 1.25}, {2.5, 0}}));
}

TEST(MatrixMarket, ReadsEveryLayout) {
  EXPECT_EQ(rows_of(market(
                "coordinate real general\n% A comment.\n\n2 2 3\n2 1 1\n1\t2  .75\n1 1 .25\n")),
            (Rows{{0.25, 0.75}, {1, 0}}));
  EXPECT_EQ(rows_of(market("ARRAY Real general\n2 2\n.25\n1\n.75\n0")),
            (Rows{{0.25, 0.75}, {1, 0}}));
  const Rows symmetric{{0, 1, 2}, {1, 0, 3}, {2, 3, 0}};
  EXPECT_EQ(rows_of(market("coordinate integer symmetric\n3 3 4\n1 1 -3\n2 1 1\n3 1 2\n3 2 3"),
                    Time::continuous),
            symmetric);
  EXPECT_EQ(rows_of(market("array integer symmetric\n3 3\n-3\n1\n2\n-4\n3\n-5"), Time::continuous),
            symmetric);
}

TEST(MatrixMarket, FaultsHaveAPlace) {
  const std::string general = market("coordinate real general\n");
  expect_matrix_errors(
      Time::continuous,
      {
          {"% 2 2 0", "m:1:1: a Matrix Market file starts with"},
          {market("coordinate pattern general"), "m:1:34: expected 'real' or 'integer'"},
          {general + "2 3 0", "m:2:1: the matrix must be square, but it has 2 rows of 3"},
          {general + "99999999999 99999999999 0", "a whole number from 1 to 10000000"},
          {general + "2 2 1\n0 1 1", "m:3:1: expected a row, a whole number from 1 to 2"},
          {general + "2 2 1\n1 2 0,5", "m:3:5: expected a number"},
          {general + "2 2 1\n1 2 1 1", "m:3:7: expected the end of the line"},
          {general + "2 2 2\n1 2 1", "announces 2 entries, but the file ends after 1"},
          {general + "2 2 1\n1 2 1\n2 1 1", "m:4:1: the line of sizes announces"},
          {general + "2 2 2\n1 2 1\n1 2 3",
           "m:4:5: the rate from x=0 to x=1 is given twice; also at m:3:5"},
          {market("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1"), "is given twice"},
      });
}

TEST(MatrixChain, MustBeAMatrixOfProbabilitiesOrRates) {
  expect_matrix_errors(
      Time::discrete,
      {
          {"1,0\n0.5,0.4", "m:2:1: the probabilities in the row of x=1 sum to 0.9, not 1"},
          {"1,0\n0,0", "m:2:1: the probabilities in the row of x=1 sum to 0, not 1; an absorbing"},
          {"1,0.5\n0,0.5", "transpose the matrix"},
          {"1,0\n0.33333333,0.66666666", "sum to 0.99999999, not 1; if they were rounded"},
          {"1.5,-0.5\n0,1", "m:1:5: the probability from x=0 to x=1 is negative (-0.5)"},
          {"-1,1\n1,-1", "needs type = \"ctmc\""},
          {"1,nan\n0,1", "is not a number"},
          {"1,0\n0.3333333333,0.6666666666", "no error"},
      });
  expect_matrix_errors(Time::continuous,
                       {
                           {"0,1\n2,-3",
                            "m:2:3: the diagonal entry of x=1 is -3, but must be 0 or minus the "
                            "sum of the row's rates, -2"},
                           {"0.5,0.5\n2,0", "the diagonal entry of x=0 is 0.5"},
                           {"0,inf\n2,0", "the rate from x=0 to x=1 is too large (inf)"},
                       });
}

TEST(MatrixChain, CostsAsMuchAsItsLongestRow) {
  constexpr int kStates = 5000;
  std::string ring =
      market(fmt::format("coordinate real general\n{0} {0} {1}\n", kStates, 2 * kStates));
  for (int x = 1; x <= kStates; ++x)
    ring += fmt::format("{0} {0} .25\n{0} {1} .75\n", x, x % kStates + 1);
  const auto chain = matrix_chain_of(ring, Time::discrete);
  EXPECT_LT(compile(chain, {}).program.instructions.size(), 20);
  EXPECT_THAT(jumps_from(chain, {4999}), ElementsAre(jump_to({0}, 0.75), jump_to({4999}, 0.25)));

  std::string star = market("coordinate real general\n10002 10002 10001\n");
  for (int y = 2; y <= 10002; ++y) star += fmt::format("1 {} 1\n", y);
  expect_matrix_errors(Time::continuous,
                       {{star, "has 10001 nonzero entries, and the limit is 10000"}});
}

}  // namespace
}  // namespace zerovar::detail
