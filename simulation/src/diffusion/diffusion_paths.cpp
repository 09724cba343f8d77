#include "diffusion/diffusion_paths.hpp"

#include <algorithm>
#include <bit>

namespace zerovar::detail {
namespace {

Scheme scheme_for(const Course& course, bool is_coarse) {
  return {course, is_coarse ? kPartnerRatio : 1,
          course.pace.partner == Partner::finer ? 1.0 / kPartnerRatio : 1};
}

double work_per_piece(const Scheme& scheme) {
  return (2 + work_per_state(scheme.step)) / static_cast<double>(scheme.pieces);
}

}  // namespace

/// It goes by laps of as many pieces as a coarse step has. Lanes take new paths between two.
class DiffusionPaths::Worker {
 public:
  Worker(const DiffusionPaths& paths, Batch& batch, const Onlooker* onlooker)
      : batch_(&batch),
        supply_(batch),
        lanes_(~LaneSet{0} >> (64 - batch.lanes())),
        streams_{batch.plan().stream, Purpose::step} {
    const Course& course = paths.course_;
    tracks_.reserve(2);
    tracks_.emplace_back(course, paths.main_, Track::Role::main, batch, onlooker);
    if (paths.partner_)
      tracks_.emplace_back(course, *paths.partner_, Track::Role::partner, batch, nullptr);
    work_per_lap_ =
        3.0 * kPartnerRatio * static_cast<double>(paths.main_.normals + paths.main_.exponentials);
    for (const Track& track : tracks_) {
      if (course.is_shifted() && (onlooker == nullptr || !onlooker->wants_round_times))
        widest_shift_ = std::max(widest_shift_, track.scheme().stride);
      work_per_lap_ += kPartnerRatio * work_per_piece(track.scheme());
      work_per_end_ += 100 + work_per_state(track.scheme().end);
    }
  }

  void run() {
    constexpr unsigned kLapsBetweenLooks = 16;
    for (unsigned laps = 1; refill(); ++laps) {
      run_lap();
      if (laps % kLapsBetweenLooks == 0 && must_stop()) break;
    }
    for (Track& track : tracks_) track.settle();
    for_each_lane(
        busy_, [&](std::size_t lane) { count_work(lane).steps = laps_of(lane) * kPartnerRatio; });
  }

 private:
  [[nodiscard]] LaneSet running() const {
    return tracks_.front().running() | tracks_.back().running();
  }

  [[nodiscard]] double laps_of(std::size_t lane) const { return lap_ - first_laps_[lane]; }

  Outcome& count_work(std::size_t lane) {
    Outcome& outcome = batch_->outcomes()[streams_.paths[lane] - batch_->plan().first];
    outcome.work = laps_of(lane) * work_per_lap_ + work_per_end_;
    return outcome;
  }

  /// Returns whether any path is running.
  bool refill() {
    for (LaneSet idle = ~busy_ & lanes_; has_supply_ && idle != 0; idle &= idle - 1) {
      const auto slot = supply_.take();
      has_supply_ = slot.has_value();
      if (slot) start(static_cast<std::size_t>(std::countr_zero(idle)), *slot);
    }
    return busy_ != 0;
  }

  void start(std::size_t lane, std::size_t slot) {
    const std::uint64_t path = batch_->plan().first + slot;
    const auto [shift, luck] = draw(streams_.stream, Purpose::start, path, 0);
    for (Track& track : tracks_) track.start(lane, slot, -shift * widest_shift_, luck);
    streams_.paths[lane] = path;
    streams_.counters[lane] = 0;
    first_laps_[lane] = lap_;
    busy_ |= LaneSet{1} << lane;
  }

  void run_lap() {
    const auto lanes = static_cast<std::size_t>(std::bit_width(busy_));
    const std::size_t normals = tracks_.front().scheme().normals;
    for (std::size_t piece = 0; piece < kPartnerRatio && running() != 0; ++piece) {
      const auto draws = tracks_.front().draws(piece);
      normals_.fill(draws.first(normals), streams_, lanes);
      exponentials_.fill(draws.subspan(normals), streams_, lanes);
      for (std::size_t i = 0; tracks_.size() > 1 && i < draws.size(); ++i)
        copy_lanes(draws[i], lanes, tracks_.back().draws(piece)[i]);
      for (Track& track : tracks_) {
        if (track.scheme().pieces == 1 || piece + 1 == kPartnerRatio) track.step(lanes);
      }
    }
    normals_.discard();
    exponentials_.discard();
    lap_ += 1;
    for_each_lane(busy_ & ~running(), [&](std::size_t lane) {
      count_work(lane).is_finished = true;
      limit_work(lane);
    });
    busy_ = running();
  }

  void limit_work(std::size_t lane) {
    if (laps_of(lane) * work_per_lap_ > batch_->plan().work_per_path) batch_->end_as_too_long();
  }

  bool must_stop() {
    for_each_lane(busy_, [&](std::size_t lane) { limit_work(lane); });
    return batch_->should_end();
  }

  Batch* batch_;
  Batch::Supply supply_;
  bool has_supply_ = true;
  LaneSet lanes_;
  std::vector<Track> tracks_;
  LaneStreams streams_;
  Variates normals_{Law::normal};
  Variates exponentials_{Law::exponential};
  LaneSet busy_ = 0;
  double lap_ = 0;
  std::array<double, kLanes> first_laps_{};
  double widest_shift_ = 0;  // Of the start, in ticks.
  double work_per_lap_;
  double work_per_end_ = 0;
};

DiffusionPaths::DiffusionPaths(const Course& course)
    : course_(course), main_(scheme_for(course, course.pace.partner == Partner::finer)) {
  if (course.pace.partner != Partner::none)
    partner_ = scheme_for(course, course.pace.partner == Partner::coarser);
}

void DiffusionPaths::run(Batch& batch, const Onlooker* onlooker) const {
  Worker{*this, batch, onlooker}.run();
}

}  // namespace zerovar::detail
