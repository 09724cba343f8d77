#include <gtest/gtest.h>

#include <cstdlib>

namespace {

/// The same cases on every run, unless the caller sets RC_PARAMS to try others.
class Seeded : public testing::Environment {
  void SetUp() override { setenv("RC_PARAMS", "seed=1", 0); }
};

[[maybe_unused]] const testing::Environment* const kSeeded =
    testing::AddGlobalTestEnvironment(new Seeded);

}  // namespace
