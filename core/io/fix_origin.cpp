#include "core/io/fix_origin.h"

#include "core/math/alignment.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/models/mounting.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Each fix, and where the antenna truly was.
struct FixPairs {
  std::vector<Point> fixes;
  std::vector<Point> truths;

  /// The rigid motion with this turn that fits most of them.
  [[nodiscard]] Pose motion(double turn) const {
    std::array<std::vector<double>, 2> offsets;
    for (std::size_t i = 0; i < fixes.size(); ++i) {
      const Point offset = truths[i] - rotation(turn) * fixes[i];
      for (const int axis : {0, 1}) offsets[axis].push_back(offset[axis]);
    }
    return {median(offsets[0]).value_or(0), median(offsets[1]).value_or(0), turn};
  }

  [[nodiscard]] double scatter(const Pose& motion) const {
    std::vector<double> errors;
    for (std::size_t i = 0; i < fixes.size(); ++i)
      errors.push_back((to_world(motion, fixes[i]) - truths[i]).norm());
    return median(errors).value_or(0);
  }
};

FixPairs pair_fixes_with_truth(const Log& log) {
  constexpr double longest_pause = 2;  // between two true poses that are interpolated [s]
  Parameters suggested;
  suggested.apply(log.suggestions);
  const Point antenna = antenna_mount(suggested).head<2>();
  std::vector<const Frame*> known;
  for (const Frame& frame : log.frames) {
    if (frame.truth) known.push_back(&frame);
  }
  FixPairs pairs;
  for (const Frame& frame : log.frames) {
    const auto after =
        frame.gps ? std::ranges::lower_bound(known, frame.time, {}, &Frame::time) : known.end();
    if (after == known.end()) continue;
    Pose truth = *(*after)->truth;
    if ((*after)->time > frame.time) {
      if (after == known.begin() || (*after)->time - after[-1]->time > longest_pause) continue;
      truth += ((*after)->time - frame.time) / ((*after)->time - after[-1]->time) *
               pose_difference(*after[-1]->truth, truth);
    }
    pairs.fixes.push_back(*frame.gps);
    pairs.truths.push_back(std::isnan(truth.z()) ? Point(truth.head<2>()) : to_world(truth, antenna));
  }
  return pairs;
}

}  // namespace

void move_fixes_to_truth(Log& log, Ledger& ledger, bool only_if_plain) {
  constexpr double plainly = 3;   // times the scatter that is left
  constexpr double least = 1e-3;  // [m]
  if (!log.fixes_are_geographic) return;
  const FixPairs pairs = pair_fixes_with_truth(log);
  if (pairs.fixes.empty()) return;
  const Pose shifted = pairs.motion(0);
  const Pose turned = pairs.motion(align(pairs.fixes, pairs.truths).z());
  const bool is_turned = pairs.scatter(shifted) > plainly * pairs.scatter(turned) + least;
  const Pose motion = is_turned ? turned : shifted;
  if (!is_turned && motion.norm() < least + (only_if_plain ? plainly * pairs.scatter(motion) : 0)) return;
  for (Frame& frame : log.frames) {
    if (frame.gps) frame.gps = to_world(motion, *frame.gps);
  }
  log.notices.push_back(
      "The log does not say where the truth's origin is on Earth, so the fixes are fitted to the true path: "
      "moved by (" +
      format_number(motion.x(), 4) + ", " + format_number(motion.y(), 4) + ") m" +
      (is_turned ? " and turned by " + format_number(degrees(motion.z()), 3) + "°" : "") +
      ". That hides any constant GPS error.");
  ledger.assumed(log.notices.back());
}

}  // namespace slamscope
