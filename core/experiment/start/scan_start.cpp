#include "core/experiment/start/scan_start.h"

#include <algorithm>

#include <Eigen/Geometry>

#include "core/experiment/scan_setup.h"
#include "core/models/kinematics.h"
#include "core/platform/parallel.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/grids/grid_surfels.h"
#include "core/scans/matching/correlation.h"
#include "core/scans/matching/tracking.h"

namespace slamscope {
namespace scan_match {
namespace {

/// The first scans of a drive, laid on each other in the frame of the robot's start.
class OpeningScans {
 public:
  OpeningScans(const Setup& setup, const SensorSetup& sensor)
      : setup_(setup),
        sensor_(sensor),
        corrected_(sensor.parameters),
        settings_(match_settings(*setup.log, sensor)) {}

  /// Goes on until there are this many, each from a new viewpoint. False if the log gave no more.
  bool collect(std::size_t wanted) {
    constexpr double new_viewpoint = 0.4;  // [m], and a radian counts as a metre
    const std::size_t before = scans_.size();
    for (; next_ < setup_.log->frames.size() && scans_.size() < wanted; ++next_) {
      const Frame& frame = setup_.log->frames[next_];
      if (frame.control) robot_ = setup_.parts.motion->move(robot_, *frame.control).pose;
      if (!frame.scan || frame.scan->stream != sensor_.stream) continue;
      const Pose guess = sensor_.sensor_pose(robot_);
      if (scans_.empty() || pose_difference(guess, scans_.back().first).norm() > new_viewpoint)
        add(surfels_of(corrected_.of(*frame.scan), settings_.constants), guess);
    }
    return scans_.size() > before;
  }

  [[nodiscard]] const Surfels& all() const { return all_; }

  /// The share of their points on the grid less the share through it, if the robot started here.
  [[nodiscard]] double net_agreement(const OccupancyGrid& grid, const Pose& start) const {
    double net = 0;
    double points = 0;
    for (const auto& [pose, surfels] : scans_) {
      const features::Agreement agreement = agreement_with(grid, compose(start, pose), surfels);
      net += agreement.on - agreement.through;
      points += static_cast<double>(surfels.size());
    }
    return net / points;
  }

 private:
  void add(const Surfels& surfels, Pose pose) {
    constexpr std::size_t points_a_scan = 100;
    if (surfels.empty()) return;
    if (!all_.empty()) {
      const auto no_conflict = [](const Pose&) { return 0.0; };
      pose = track_scan(Submap(all_, settings_.constants), surfels, {pose, variances(0.05, 0.05, 0.05)},
                        no_conflict, settings_)
                 .alignment.pose;
      robot_ = compose(pose, between(sensor_.view.mount(), Pose::Zero()));
    }
    append_moved(all_, surfels, pose);
    scans_.emplace_back(pose, thinned(surfels, points_a_scan));
  }

  const Setup& setup_;
  const SensorSetup& sensor_;
  CorrectedScans corrected_;
  Settings settings_;
  std::size_t next_ = 0;
  Pose robot_ = Pose::Zero();
  std::vector<std::pair<Pose, Surfels>> scans_;
  Surfels all_;
};

/// The places that fit, the best first, each with the share of the scans that speaks for it.
std::vector<ScorePeak> places_on_map(const Submap& map, const OccupancyGrid* grid, const OpeningScans& scans,
                                     const Settings& settings) {
  constexpr int sectors = 8;  // of the heading, so that one place can fit in several directions
  constexpr int peaks_a_sector = 6;
  constexpr int most_steps = 400;
  constexpr std::size_t points_to_refine = 500;
  Eigen::AlignedBox2f box;
  for (const Surfel& surfel : map.surfels()) box.extend(surfel.point);
  const Surfels points = thinned(scans.all(), points_to_refine);
  std::vector<std::vector<ScorePeak>> found(sectors);
  parallel_for(sectors, 0, {}, [&](std::size_t sector, const Progress& /*stop*/) {
    const SearchWindow window{
        {box.center().x(), box.center().y(), 2 * pi * static_cast<double>(sector) / sectors},
        {box.sizes().x() / 2, box.sizes().y() / 2, pi / sectors},
        Matrix3::Zero(),
        most_steps};
    for (const ScorePeak& peak : correlate(map.surfels(), points, window, peaks_a_sector)) {
      const Alignment fit = align_scan(map, points, peak.pose, variances(1, 1, 0.3), settings);
      // As a share from 0 to 1, like the overlap.
      const double agreeing = grid == nullptr ? fit.overlap : (1 + scans.net_agreement(*grid, fit.pose)) / 2;
      found[sector].push_back({fit.pose, (fit.overlap + agreeing) / 2});
    }
  });
  std::vector<ScorePeak> all;
  for (const auto& part : found) all.insert(all.end(), part.begin(), part.end());
  std::ranges::stable_sort(all, std::greater(), &ScorePeak::score);
  std::vector<ScorePeak> places;
  for (const ScorePeak& peak : all) {
    const auto is_same = [&](const ScorePeak& other) {
      return pose_difference(peak.pose, other.pose).norm() < 2 * settings.constants.confirm_tolerance;
    };
    if (peak.score > (1 - settings.constants.peak_margin) * all.front().score &&
        std::ranges::none_of(places, is_same))
      places.push_back(peak);
  }
  return places;
}

}  // namespace
}  // namespace scan_match

FoundStart find_start_by_scans(const Setup& setup, const SensorSetup& sensor) {
  using namespace scan_match;
  constexpr double least_fit = 0.65;  // half of any room's scans fit a corner of any other
  const Settings settings = match_settings(*setup.log, sensor);
  const Submap map(given_surfels(*setup.log, settings.constants), settings.constants);
  OpeningScans scans(setup, sensor);
  std::vector<ScorePeak> places;
  for (const std::size_t wanted : {10, 40}) {
    if (map.surfels().empty() || !scans.collect(wanted)) break;
    places = places_on_map(map, setup.log->grid.get(), scans, settings);
    if (places.size() == 1 && places.front().score >= least_fit) break;
  }
  if (places.empty()) return start_not_found(setup.start, "the scans or the map show no surfaces");
  const std::string fit = std::to_string(std::lround(100 * places.front().score)) + "%";
  if (places.front().score < least_fit)
    return start_not_found(setup.start, "the first scans fit nowhere on the map (" + fit +
                                            " at best), so it may be a map of another place");
  std::vector<Pose> poses;
  std::ranges::transform(places, std::back_inserter(poses), &ScorePeak::pose);
  std::ranges::stable_sort(poses, {},
                           [&](const Pose& pose) { return pose_difference(pose, setup.start).norm(); });
  return {poses.front(), variances(0.1, 0.1, 0.03),
          poses.size() > 1 ? ambiguous_start_notice(poses)
                           : found_start_notice(poses.front()) +
                                 ", where the first scans match it with a score of " + fit + "."};
}

}  // namespace slamscope
