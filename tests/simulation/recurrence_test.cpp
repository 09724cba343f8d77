#include "chain/recurrence.hpp"

#include <gtest/gtest.h>

#include "problem_data.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

bool is_proved(const std::string& model) {
  return detail::is_proved_irreducible(*problem_of(model, "S=? [ true ]").data().chain);
}

TEST(Recurrence, IsProvedWhereEveryJumpHasAWayBack) {
  EXPECT_TRUE(is_proved(kTandem));
  EXPECT_TRUE(is_proved(kImmigration));
}

TEST(Recurrence, IsNotProvedWhereThereAreSeveralClasses) {
  EXPECT_FALSE(is_proved(kTwoClasses));
  EXPECT_FALSE(is_proved(failing("1e-9", 2)));
  // A population that dies out stays so.
  EXPECT_FALSE(
      is_proved("ctmc module m n : int init 9; [] n>0 -> 2*n : (n'=n+1); [] n>0 -> n*n/9 : "
                "(n'=n-1); endmodule"));
}

}  // namespace
}  // namespace zerovar::testing
