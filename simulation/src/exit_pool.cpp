#include "exit_pool.hpp"

#include <algorithm>

namespace zerovar::detail {

std::span<const Exit> ExitPool::take(std::size_t count, Deadline& deadline) {
  if (taken_ + count > exits_.size()) {
    // At first as many as make the draws themselves cost about what the call does.
    constexpr double kWorkPerDraw = 20'000;
    const double worthwhile = std::min(law_->work() / 1000, 16 * static_cast<double>(drawn_));
    const auto ahead = static_cast<std::size_t>(
        std::clamp(std::max(law_->work() / kWorkPerDraw, worthwhile), 1024.0, 0x1p21));
    std::vector<ExitLaw::Uniforms> uniforms(std::max(count, ahead));
    for (ExitLaw::Uniforms& pair : uniforms) pair = draw(stream_, Purpose::start, drawn_++, 0);
    exits_ = law_->draw(uniforms, deadline);
    taken_ = 0;
    if (exits_.empty()) return {};
  }
  taken_ += count;
  return std::span{exits_}.subspan(taken_ - count, count);
}

}  // namespace zerovar::detail
