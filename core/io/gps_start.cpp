#include "core/io/gps_start.h"

#include <algorithm>

#include "core/math/alignment.h"
#include "core/math/pose.h"
#include "core/models/motion_model.h"
#include "core/models/mounting.h"

namespace slamscope {
namespace {

struct DrivenFix {
  Point fix;
  Pose driven;        ///< by odometry from the origin
  double travel = 0;  ///< along that path [m]
};

/// Pairs the log's fixes with odometry, and reckons no further than is asked for.
class DrivenFixes {
 public:
  DrivenFixes(const Log& log, const Parameters& parameters, double delay)
      : frames_(log.frames), model_(make_motion_model(log.control_kind, parameters)), delay_(delay) {}

  /// Whether the log has a fix with this index.
  bool has(std::size_t index) {
    for (; pairs_.size() <= index && next_fix_ < frames_.size(); ++next_fix_) {
      if (!frames_[next_fix_].gps) continue;
      for (; driven_ < frames_.size() && frames_[driven_].time <= frames_[next_fix_].time - delay_;
           ++driven_) {
        if (!frames_[driven_].control) continue;
        const Pose moved = model_->move(pose_, *frames_[driven_].control).pose;
        travel_ += (moved - pose_).head<2>().norm();
        pose_ = moved;
      }
      pairs_.push_back({*frames_[next_fix_].gps, pose_, travel_});
    }
    return index < pairs_.size();
  }

  [[nodiscard]] const DrivenFix& operator[](std::size_t index) const { return pairs_[index]; }

 private:
  const std::vector<Frame>& frames_;
  std::shared_ptr<const MotionModel> model_;
  double delay_;
  std::size_t next_fix_ = 0;
  std::size_t driven_ = 0;
  Pose pose_ = Pose::Zero();
  double travel_ = 0;
  std::vector<DrivenFix> pairs_;
};

/// A receiver without a lock starts with nonsense. This is the first fix whose distance from most of the next
/// few is what odometry says.
std::size_t first_sound_fix(DrivenFixes& pairs) {
  constexpr std::size_t compared = 9;
  constexpr double slack = 15;  // what a receiver may be off [m]
  std::size_t count = 0;
  while (count < 3 * compared && pairs.has(count)) ++count;
  for (std::size_t first = 0; first + 3 < count; ++first) {
    const std::size_t end = std::min(first + compared + 1, count);
    std::size_t agreeing = 0;
    for (std::size_t other = first + 1; other < end; ++other) {
      const double driven = (pairs[other].driven - pairs[first].driven).head<2>().norm();
      agreeing +=
          std::abs((pairs[other].fix - pairs[first].fix).norm() - driven) < slack + driven / 5 ? 1 : 0;
    }
    if (2 * agreeing >= end - first) return first;
  }
  return 0;
}

}  // namespace

Pose GpsStart::at_first_fix(double heading) const {
  const Point place = first_fix - rotation(heading) * antenna_at_first_fix;
  return {place.x(), place.y(), heading};
}

std::optional<GpsStart> start_from_gps(const Log& log, const Parameters& parameters, double delay,
                                       double longest_drive) {
  constexpr double enough_span = 20;  // for fixes that are a few metres off to give a heading [m]
  constexpr std::size_t enough_fixes = 20;
  constexpr std::size_t fewest_fixes = 8;
  DrivenFixes pairs(log, parameters, delay);
  if (!pairs.has(0)) return std::nullopt;

  const Point antenna = antenna_mount(parameters).head<2>();
  const std::size_t first = first_sound_fix(pairs);
  std::vector<Point> fixes;
  std::vector<Point> driven;
  double span = 0;
  double reach = 0;
  for (std::size_t i = first; (span < enough_span || fixes.size() < enough_fixes) && pairs.has(i); ++i) {
    fixes.push_back(pairs[i].fix);
    driven.push_back(to_world(pairs[i].driven, antenna));
    span = std::max(span, (fixes.back() - fixes.front()).norm());
    reach = std::max(reach, (driven.back() - driven.front()).norm());
    if (pairs[i].travel - pairs[first].travel > longest_drive && fixes.size() >= fewest_fixes) break;
  }
  return GpsStart{align(driven, fixes), reach, fixes.front(), driven.front()};
}

}  // namespace slamscope
