#include "core/experiment/start/start_finder.h"

#include <algorithm>
#include <iterator>
#include <map>

#include <Eigen/LU>

#include "core/experiment/prior_map.h"
#include "core/experiment/sensing.h"
#include "core/experiment/start/start_search.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace start_search {
namespace {

constexpr double least_information = 1e-6;  // keeps a direction that nothing fixes finite
constexpr double tie_margin = 12;           // in cost: odds of 400 to 1

std::vector<TrueLandmark> known_map(const Setup& setup, const SensorSetup& sensor) {
  std::vector<TrueLandmark> map;
  for (const LandmarkEstimate& landmark : prior_map(sensor.parameters, sensor.landmark_kind))
    map.push_back({landmark.id, landmark.value});
  if (map.empty()) {
    std::ranges::copy_if(setup.log->landmarks, std::back_inserter(map), [&](const TrueLandmark& landmark) {
      return landmark.kind.value_or(setup.usual_kind()) == sensor.landmark_kind;
    });
  }
  for (std::size_t i = 0; i < map.size(); ++i) {
    if (map[i].id < 0) map[i].id = static_cast<int>(i) + 1;
  }
  std::sort(map.begin(), map.end(), [](const TrueLandmark& a, const TrueLandmark& b) { return a.id < b.id; });
  return map;
}

/// Of the streams that have a map, the first that has ids, or else the first.
const SensorSetup& sensor_to_search_with(const Setup& setup) {
  const SensorSetup* best = nullptr;
  for (int i = 0; i < setup.sensor_count(); ++i) {
    const SensorSetup& sensor = setup.sensor(i);
    if (!sensor.enabled || known_map(setup, sensor).empty()) continue;
    if (best == nullptr || (sensor.associator.uses_ids() && !best->associator.uses_ids())) best = &sensor;
  }
  return best == nullptr ? setup : *best;
}

/// Drives through the log on odometry alone, and keeps the sightings made from a new viewpoint.
class ConstraintCollector {
 public:
  ConstraintCollector(const Setup& setup, const SensorSetup& sensor, std::span<const TrueLandmark> map)
      : setup_(setup), sensor_(sensor), map_(map), sensing_(setup) {}

  [[nodiscard]] std::span<const Constraint> constraints() const { return constraints_; }

  /// Whole frames, until there are this many constraints. False if the log gave no more.
  bool collect(std::size_t wanted) {
    const std::size_t before = constraints_.size();
    const std::vector<Frame>& frames = setup_.log->frames;
    for (; next_ < frames.size() && (constraints_.size() < wanted || constraints_.size() == before);
         ++next_) {
      if (const auto& control = frames[next_].control) {
        const Motion motion = setup_.parts.motion->move(pose_, *control);
        pose_ = motion.pose;
        drift_ = motion.by_pose * drift_ * motion.by_pose.transpose() + motion.noise();
      }
      take_from(frames[next_]);
    }
    return constraints_.size() > before;
  }

 private:
  /// Whether the robot has moved enough to see this landmark afresh; without ids, any landmark.
  [[nodiscard]] bool has_moved_for(int id) const {
    constexpr double new_place = 0.3;    // [m]
    constexpr double new_heading = 0.5;  // [rad]
    const auto last = seen_from_.find(id);
    if (last == seen_from_.end()) return true;
    const Vector3 change = pose_difference(pose_, last->second);
    return change.head<2>().norm() > new_place || std::abs(change.z()) > new_heading;
  }

  void take_from(const Frame& frame) {
    constexpr std::size_t first_few =
        6;  // taken even at rest, where a frame may hold one sighting of several
    const bool by_id = sensor_.associator.uses_ids();
    if (!by_id && constraints_.size() >= first_few && !has_moved_for(no_id)) return;
    sensing_.sense(setup_, frame);
    for (std::size_t i = 0; i < sensing_.sightings().size(); ++i) {
      const Constraint constraint{pose_, drift_, sensing_.measurements()[i],
                                  by_id ? sensing_.sightings()[i].id : no_id};
      if (sensing_.sightings()[i].stream != sensor_.stream || !constraint.measured.value.allFinite())
        continue;
      if (by_id && (constraint.id < 0 || !has_moved_for(constraint.id) ||
                    Problem{*sensor_.parts.sensor, map_, {}}.landmarks_for(constraint).empty()))
        continue;
      constraints_.push_back(constraint);
      seen_from_[constraint.id] = pose_;
    }
  }

  const Setup& setup_;
  const SensorSetup& sensor_;
  std::span<const TrueLandmark> map_;
  Sensing sensing_;
  std::size_t next_ = 0;
  Pose pose_ = Pose::Zero();
  Matrix3 drift_ = Matrix3::Zero();
  std::vector<Constraint> constraints_;
  std::map<int, Pose> seen_from_;
};

bool by_cost(const Fit& a, const Fit& b) { return a.cost < b.cost; }

/// The best fit, and every other pose that fits about as well.
std::vector<Fit> best_fits(const Problem& problem) {
  const std::size_t most_refined = problem.constraints.front().id == no_id ? 48 : 10;
  const Seeds seeds = seeds_for(problem);
  std::vector<Fit> fits;
  fits.reserve(seeds.poses.size());
  for (const Pose& pose : seeds.poses) fits.push_back(fit_at(problem, pose, seeds.spread));
  std::stable_sort(fits.begin(), fits.end(), by_cost);
  fits.resize(std::min(fits.size(), most_refined));
  for (Fit& fit : fits) fit = refine(problem, fit.pose, seeds.spread);
  std::stable_sort(fits.begin(), fits.end(), by_cost);

  std::vector<Fit> distinct;
  for (const Fit& fit : fits) {
    const auto is_same = [&](const Fit& other) {
      const Vector3 apart = pose_difference(fit.pose, other.pose);
      return apart.dot(other.solver.information() * apart) < 2 * tie_margin;
    };
    if (fit.cost < fits.front().cost + tie_margin && std::none_of(distinct.begin(), distinct.end(), is_same))
      distinct.push_back(fit);
  }
  return distinct;
}

/// The heading's σ, which grows without bound where the constraints leave the pose free.
double heading_sigma(const Fit& fit) {
  const Matrix3 covariance = fit.solver.covariance(least_information);
  return covariance.topLeftCorner<2, 2>().trace() < 1e4 ? std::sqrt(covariance(2, 2)) : pi;
}

bool is_settled(const Problem& problem, const std::vector<Fit>& fits) {
  if (fits.size() != 1 || heading_sigma(fits[0]) > 0.05) return false;
  // Two points fit wherever two landmarks are as far apart; without ids, so may three.
  const int witnesses =
      (problem.sensor.size() == 1 ? 3 : 2) * (problem.constraints.front().id == no_id ? 2 : 1);
  return fits[0].landmarks >= witnesses && 3 * fits[0].agreeing >= 2 * std::ssize(problem.constraints);
}

std::string pose_text(const Pose& pose) {
  const auto rounded = [](double value, double grain) {
    return format_number(std::round(value / grain) * grain + 0.0, 10);
  };
  return "(" + rounded(pose.x(), 0.01) + " m, " + rounded(pose.y(), 0.01) + " m, " +
         rounded(degrees(pose.z()), 0.1) + "°)";
}

FoundStart conclude(const Problem& problem, std::vector<Fit> fits, const Pose& stated) {
  const auto constraints = std::ssize(problem.constraints);
  if (fits.empty() || heading_sigma(fits[0]) > 0.5)
    return start_not_found(stated, "the sightings show too few of the map's landmarks");
  const bool fits_poorly = 2 * fits[0].agreeing < constraints;
  if (fits_poorly && problem.constraints.front().id == no_id)
    return start_not_found(stated, "the first sightings fit nowhere on the map");

  std::stable_sort(fits.begin(), fits.end(), [&](const Fit& a, const Fit& b) {
    return pose_difference(a.pose, stated).norm() < pose_difference(b.pose, stated).norm();
  });
  const Fit& fit = fits.front();
  constexpr double widening = 9;
  FoundStart found{fit.pose, widening * fit.solver.covariance(least_information), {}};
  if (fits.size() > 1) {
    std::vector<Pose> poses;
    std::ranges::transform(fits, std::back_inserter(poses), &Fit::pose);
    found.notice = ambiguous_start_notice(poses);
  } else {
    found.notice = found_start_notice(fit.pose) + ", where " + std::to_string(fit.agreeing) + " of " +
                   std::to_string(constraints) + " sightings agree" +
                   (fits_poorly ? ", so it is in doubt." : ".");
  }
  return found;
}

}  // namespace
}  // namespace start_search

FoundStart start_not_found(const Pose& stated, const std::string& cause) {
  return {stated, Matrix3::Zero(),
          "The start pose was not found: " + cause + ". " + start_search::pose_text(stated) +
              " is assumed. Give the start if you know it (start.x, start.y, start.theta)."};
}

std::string ambiguous_start_notice(std::span<const Pose> poses) {
  constexpr std::size_t most_listed = 4;
  std::vector<std::string> listed;
  std::ranges::transform(poses.first(std::min(poses.size(), most_listed)), std::back_inserter(listed),
                         start_search::pose_text);
  return "The start pose is ambiguous, as several fit the map about equally well: " + join(listed, ", ") +
         (poses.size() > most_listed ? " and more" : "") +
         ". The first is used. Give the start if you know it (start.x, start.y, start.theta).";
}

std::string found_start_notice(const Pose& pose) {
  return "The start pose was found on the map at " + start_search::pose_text(pose);
}

FoundStart find_start(const Setup& setup) {
  using namespace start_search;
  constexpr std::size_t most_constraints = 128;
  const SensorSetup& sensor = sensor_to_search_with(setup);
  const std::vector<TrueLandmark> map = known_map(setup, sensor);
  ConstraintCollector collector(setup, sensor, map);
  const auto problem = [&] {
    return Problem{*sensor.parts.sensor, map,
                   collector.constraints().first(std::min(collector.constraints().size(), most_constraints))};
  };
  std::vector<start_search::Fit> fits;
  for (std::size_t wanted = 8; collector.constraints().size() < most_constraints && collector.collect(wanted);
       wanted *= 2) {
    fits = best_fits(problem());
    if (is_settled(problem(), fits)) break;
  }
  return conclude(problem(), std::move(fits), setup.start);
}

}  // namespace slamscope
