#include "planning/contender.hpp"

namespace zerovar::detail {
namespace {

class PlainContender final : public Contender {
 public:
  PlainContender(Standings& standings, double handicap)
      : standings_(&standings), handicap_(handicap) {}

  void take_turn(double budget) override {
    const Plan plan{.window_steps = standings_->plain().window_steps};
    spent_ += standings_->consider(plan, budget / 3, handicap_).spent;
  }

  [[nodiscard]] bool is_finished(double budget) const override {
    return standings_->plain().work < kInfinity ||
           budget > kLargestPilotBudget / (is_hopeful() ? 1 : 16);
  }

  /// Its pilot is worth more than another's, since the stake itself depends on it.
  [[nodiscard]] double allowance() const override {
    const double least = standings_->plain().least_work;
    const bool is_beaten = least < kInfinity && least > standings_->best_forecast().work;
    return is_beaten ? 0 : 3 * (2 * kShareOnTrial * standings_->stake() - spent_);
  }

  /// Not once it has had some thousand samples without a hit.
  [[nodiscard]] bool is_hopeful() const override {
    return standings_->plain().samples < 1000 || standings_->plain().estimate != 0;
  }

 private:
  Standings* standings_;
  double handicap_;
  double spent_ = 0;
};

}  // namespace

std::unique_ptr<Contender> plain_contender(Standings& standings, double handicap) {
  return std::make_unique<PlainContender>(standings, handicap);
}

}  // namespace zerovar::detail
