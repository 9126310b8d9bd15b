#include "core/scans/matching/scan_matcher.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/scans/outline.h"

namespace slamscope::scan_match {

namespace {

constexpr double conflict_tolerance = 0.15;  // [m]

/// A given map is complete, so any point that is off its surfaces conflicts with it.
double share_off(const Submap& map, const Surfels& scan, const Pose& pose) {
  Surfels moved;
  append_moved(moved, scan, pose);
  const auto off = std::ranges::count_if(
      moved, [&](const Surfel& surfel) { return map.nearest(surfel, conflict_tolerance) == nullptr; });
  return static_cast<double>(off) / static_cast<double>(std::max<std::size_t>(moved.size(), 1));
}

}  // namespace

ScanMatcher::ScanMatcher(std::shared_ptr<const Log> log, CorrectedScans scans, const Settings& settings,
                         const Surfels& given)
    : log_(std::move(log)),
      scans_(scans),
      settings_(settings),
      given_(std::make_shared<const Submap>(given, settings.constants)) {}

template <typename Key, typename Value, typename Compute>
Value ScanMatcher::remembered(std::map<Key, Value>& results, const Key& key, const Compute& compute) {
  std::unique_lock lock(mutex_);
  if (const auto found = results.find(key); found != results.end()) return found->second;
  lock.unlock();
  Value value = compute();
  lock.lock();
  return results.emplace(key, std::move(value)).first->second;
}

Surfels ScanMatcher::surfels(std::size_t frame) const {
  return surfels_of(scans_.of(*log_->frames[frame].scan), settings_.constants);
}

std::shared_ptr<const Surfels> ScanMatcher::keyframe_surfels(std::size_t frame) {
  return remembered(keyframes_, frame, [&] { return std::make_shared<const Surfels>(surfels(frame)); });
}

Surfels ScanMatcher::surfels(const SubmapScans& submap) {
  if (!submap) return {given_->surfels().begin(), given_->surfels().end()};
  Surfels all;
  for (const PlacedScan& scan : *submap) append_moved(all, *keyframe_surfels(scan.frame), scan.pose);
  return all;
}

std::shared_ptr<const Submap> ScanMatcher::tracked_submap(const SubmapScans& scans) {
  if (!scans) return given_;
  std::unique_lock lock(mutex_);
  if (scans == tracked_scans_) return tracked_;
  lock.unlock();
  auto submap = std::make_shared<const Submap>(surfels(scans), settings_.constants);
  lock.lock();
  tracked_scans_ = scans;
  return tracked_ = std::move(submap);
}

ConflictAt ScanMatcher::conflicts(std::size_t frame, const std::optional<PlacedScan>& with) const {
  constexpr std::size_t points = 60;
  // Most scans never ask, so the outlines are made on first use.
  return [=, this, outlines = std::vector<features::Outline>()](const Pose& pose) mutable {
    if (!with) return 0.0;
    for (const std::size_t of : {with->frame, frame}) {
      if (outlines.size() < 2)
        outlines.emplace_back(scans_.of(*log_->frames[of].scan), settings_.constants.longest_range, points);
    }
    features::Agreement both =
        outlines[0].agreement_with(outlines[1], between(with->pose, pose), conflict_tolerance);
    both += outlines[1].agreement_with(outlines[0], between(pose, with->pose), conflict_tolerance);
    return both.through / (2 * points);
  };
}

Track ScanMatcher::track(std::size_t frame, const SubmapScans& submap, const Guesses& guesses,
                         const std::optional<PlacedScan>& previous) {
  return remembered(tracks_, frame, [&] {
    const Surfels scan = surfels(frame);
    const ConflictAt conflict_at = submap ? conflicts(frame, previous)
                                          : [&](const Pose& pose) { return share_off(*given_, scan, pose); };
    return track_scan(*tracked_submap(submap), scan, guesses, conflict_at, settings_);
  });
}

LoopMatch ScanMatcher::close_loop(const PlacedScan& scan, const SubmapScans& current, const SubmapScans& old,
                                  const Pose& guess, const Matrix3& of_guess) {
  return remembered(loops_, std::pair(scan.frame, old->front().frame), [&] {
    const Surfels own = surfels(scan.frame);
    const auto surroundings = [&] {
      Surfels around = own;
      append_moved(around, tracked_submap(current)->surfels(), between(scan.pose, Pose::Zero()));
      return around;
    };
    return match_loop(Submap(surfels(old), settings_.constants), own, surroundings, guess, of_guess,
                      conflicts(scan.frame, old->front()), settings_);
  });
}

}  // namespace slamscope::scan_match
