#include "planning/contender.hpp"

namespace zerovar::detail {
namespace {

class MethodContender final : public Contender {
 public:
  MethodContender(Method method, Standings& standings, double handicap)
      : method_(method), standings_(&standings), handicap_(handicap) {}

  void take_turn(double budget) override {
    const Forecast found = standings_->consider({method_}, budget / 3, handicap_);
    spent_ += found.spent;
    is_forecast_ = found.work < kInfinity;
  }

  [[nodiscard]] bool is_finished(double budget) const override {
    return is_forecast_ || budget > kLargestPilotBudget;
  }
  [[nodiscard]] double allowance() const override {
    return 3 * (kShareOnTrial * standings_->stake() - spent_);
  }

 private:
  Method method_;
  Standings* standings_;
  double handicap_;
  double spent_ = 0;
  bool is_forecast_ = false;
};

}  // namespace

std::unique_ptr<Contender> method_contender(Method method, Standings& standings, double handicap) {
  return std::make_unique<MethodContender>(method, standings, handicap);
}

}  // namespace zerovar::detail
