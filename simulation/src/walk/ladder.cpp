#include "walk/ladder.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {

RecordWalk::RecordWalk(const Walk& walk)
    : walk_(&walk), root_(walk.decay_rate(1)), tilted_(walk, root_ < kInfinity ? root_ : 0) {}

void RecordWalk::Climb::restart() {
  records_.assign(1, 0);
  steps_ = 0;
}

bool RecordWalk::Climb::pass(double level) {
  // A walk that never rises has no record but 0.
  if (ladder_->root_ == kInfinity) records_.push_back(kInfinity);
  const Walk& walk = *ladder_->walk_;
  std::array<double, kLanes> increments;
  double record = records_.back();
  double position = record;
  for (Pacer pacer; record <= level;) {
    const std::span drawn{increments.data(), pacer.next()};
    if (pacer.should_end(*batch_, kWorkPerPlainStep * steps_)) return false;
    ladder_->tilted_.fill(drawn, *dice_);
    std::size_t taken = 0;
    while (taken < drawn.size() && record <= level) {
      position += drawn[taken++];
      if (walk.is_discrete) position = walk.settled(position);
      if (position > record) records_.push_back(record = position);
    }
    steps_ += static_cast<double>(taken);
  }
  return true;
}

std::optional<double> RecordWalk::Climb::draw_maximum() {
  restart();
  if (!pass(dice_->exponential() / ladder_->root_)) return std::nullopt;
  return records_[records_.size() - 2];
}

}  // namespace zerovar::detail
