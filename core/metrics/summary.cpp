#include "core/metrics/summary.h"

#include <algorithm>

#include "core/math/alignment.h"
#include "core/math/statistics.h"
#include "core/metrics/sharpness.h"
#include "core/metrics/stream_figures.h"
#include "core/metrics/wall_alignment.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope {
namespace {

void add_pose_errors(const Run& run, FrameRange range, Summary& summary) {
  Moments position;
  Moments heading;
  Moments inside;
  std::vector<double> nees;
  std::vector<double> distances;
  for (std::size_t i = range.begin; i < range.end; ++i) {
    const std::optional<Pose>& truth = run.log().frames[i].truth;
    if (!truth) continue;
    const Vector3 error = pose_difference(run.frames[i].pose, *truth);
    position.add(error.head<2>().norm());
    distances.push_back(error.head<2>().norm());
    if (!std::isnan(error.z())) heading.add(std::abs(error.z()));
    if (std::isfinite(run.frames[i].nees)) nees.push_back(run.frames[i].nees);
    if (!std::isfinite(run.frames[i].nees) && !std::isnan(error.z())) continue;
    const auto holds = [&](int axis) {
      return error[axis] * error[axis] <= 9 * run.frames[i].covariance(axis, axis);
    };
    inside.add(holds(0) && holds(1) ? 1 : 0);
  }
  summary.inside_3_sigma = inside.mean();
  summary.position_rmse = position.rms();
  summary.position_median_error = median(std::move(distances));
  summary.heading_rmse = heading.rms();
  summary.position_mean_error = position.mean();
  summary.heading_mean_error = heading.mean();
  summary.mean_nees = Moments(nees).mean();
  summary.median_nees = median(std::move(nees));
}

std::vector<double> aligned_distances(const std::vector<Point>& estimates,
                                      const std::vector<Point>& references) {
  const Pose motion = align(estimates, references);
  std::vector<double> distances(estimates.size());
  for (std::size_t i = 0; i < estimates.size(); ++i)
    distances[i] = (to_world(motion, estimates[i]) - references[i]).norm();
  return distances;
}

void add_gps_errors(const Run& run, FrameRange range, Summary& summary) {
  std::vector<Point> estimates;
  std::vector<Point> fixes;
  const Point antenna = antenna_mount(run.parameters()).head<2>();
  for (std::size_t i = range.begin; run.experiment.traits.has_gps && i < range.end; ++i) {
    if (!run.log().frames[i].gps) continue;
    const FrameEvents events = run.frames[i].events;
    if (events.gps_used || events.gps_rejected)
      summary.gps_rejected = summary.gps_rejected.value_or(0) + (events.gps_rejected ? 1 : 0);
    estimates.push_back(to_world(run.frames[i].pose, antenna));
    fixes.push_back(*run.log().frames[i].gps);
  }
  if (fixes.size() < 2) return;
  const std::vector<double> distances = aligned_distances(estimates, fixes);
  summary.gps_aligned_rmse = Moments(distances).rms();
  summary.gps_aligned_median = median(distances);
}

void add_landmark_errors(const Run& run, Summary& summary) {
  Moments distance;
  std::vector<Point> estimates;
  std::vector<Point> truths;
  for (const LandmarkError& error : landmark_errors(run, run.last)) {
    if (run.log().map_shares_frame) distance.add(error.distance);
    if (error.kind == LandmarkKind::wall) continue;
    estimates.emplace_back(error.estimate.head<2>());
    truths.emplace_back(error.truth.head<2>());
  }
  summary.landmark_mean_error = distance.mean();
  summary.landmark_error_std = distance.deviation();
  if (const auto aligned = align_walls(run)) summary.wall_aligned_mean_error = aligned->mean_error;
  if (estimates.size() >= 2)
    summary.landmark_aligned_rmse = Moments(aligned_distances(estimates, truths)).rms();
}

void add_decisions(const Run& run, FrameRange range, Summary& summary) {
  Moments nis;
  int downweighted = 0;
  int right = 0;
  int wrong = 0;
  int duplicates = 0;
  for (std::size_t i = range.begin; i < range.end; ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      ++(decision.outcome == Outcome::matched ? summary.matched
         : decision.outcome == Outcome::fresh ? summary.fresh
                                              : summary.discarded);
      if (decision.outcome == Outcome::matched) nis.add(decision.nis);
      downweighted += decision.weight < 1 ? 1 : 0;
      right += decision.score == Score::right ? 1 : 0;
      wrong += decision.score == Score::wrong ? 1 : 0;
      duplicates += decision.score == Score::duplicate ? 1 : 0;
    }
  }
  summary.mean_nis = nis.mean();
  bool is_robust = false;
  bool guesses_ids = false;
  for (int i = 0; i < run.log().stream_count(); ++i) {
    is_robust |= run.parameters().flag(name_in_stream(key::association::robust, run.log(), i));
    guesses_ids |= run.parameters().text(name_in_stream(key::association::method, run.log(), i)) !=
                   value_text(AssociationMethod::known);
  }
  if (is_robust) summary.downweighted = downweighted;
  if (right + wrong + duplicates == 0 || !guesses_ids) return;
  summary.right = right;
  summary.wrong = wrong;
  summary.duplicates = duplicates;
}

void add_aids(const Run& run, FrameRange range, Summary& summary) {
  Moments fixes;
  Moments headings;
  for (const AidRecord& aid : run.aids) {
    if (aid.used && aid.frame >= range.begin && aid.frame < range.end)
      (aid.is_fix ? fixes : headings).add(aid.nis);
  }
  summary.gps_mean_nis = fixes.mean();
  summary.compass_mean_nis = headings.mean();
  if (!summary.mean_nis) summary.mean_nis = fixes.mean() ? fixes.mean() : headings.mean();
}

template <auto member>
std::optional<double> figure(const Summary& summary) {
  return summary.*member;
}

}  // namespace

Summary summarize(const Run& run, FrameRange range) {
  range.end = std::min(range.end, run.frames.size());
  range.begin = std::min(range.begin, range.end);
  Summary summary;
  summary.frames = range.end - range.begin;
  summary.final_pose = summary.frames > 0 ? run.frames[range.end - 1].pose : run.last.pose;
  summary.landmarks = run.frames.empty() ? 0 : run.frames.back().landmarks;
  add_pose_errors(run, range, summary);
  add_gps_errors(run, range, summary);
  add_landmark_errors(run, summary);
  add_decisions(run, range, summary);
  add_aids(run, range, summary);
  summary.streams = stream_figures(run, range);
  summary.learned = run.last.learned;
  const Sharpness sharpness = scan_sharpness(run, range);
  summary.sharpness = sharpness.estimate;
  summary.odometry_sharpness = sharpness.odometry;
  return summary;
}

const std::vector<Metric>& metrics() {
  static const std::vector<Metric> all = {
      {"position_rmse", "Position RMSE", "m", figure<&Summary::position_rmse>},
      {"heading_rmse", "Heading RMSE", "rad", figure<&Summary::heading_rmse>},
      {"position_mean_error", "Mean position error", "m", figure<&Summary::position_mean_error>},
      {"position_median_error", "Median position error", "m", figure<&Summary::position_median_error>},
      {"heading_mean_error", "Mean heading error", "rad", figure<&Summary::heading_mean_error>},
      {"landmark_mean_error", "Mean landmark error", "m", figure<&Summary::landmark_mean_error>},
      {"landmark_error_std", "Landmark error spread", "m", figure<&Summary::landmark_error_std>},
      {"landmark_aligned_rmse", "Aligned landmark RMSE", "m", figure<&Summary::landmark_aligned_rmse>},
      {"landmarks", "Landmarks", "", figure<&Summary::landmarks>},
      {"gps_aligned_rmse", "Aligned GPS RMSE", "m", figure<&Summary::gps_aligned_rmse>},
      {"gps_aligned_median", "Aligned GPS median", "m", figure<&Summary::gps_aligned_median>},
      {"gps_rejected", "Rejected GPS fixes", "", figure<&Summary::gps_rejected>},
      {"mean_nees", "Mean NEES", "", figure<&Summary::mean_nees>},
      {"median_nees", "Median NEES", "", figure<&Summary::median_nees>},
      {"inside_3_sigma", "Share of positions inside 3σ", "", figure<&Summary::inside_3_sigma>},
      {"mean_nis", "Mean NIS", "", figure<&Summary::mean_nis>},
      {"matched", "Matched sightings", "", figure<&Summary::matched>},
      {"new", "New sightings", "", figure<&Summary::fresh>},
      {"discarded", "Discarded sightings", "", figure<&Summary::discarded>},
      {"right", "Right decisions", "", figure<&Summary::right>},
      {"wrong", "Wrong matches", "", figure<&Summary::wrong>},
      {"duplicates", "Duplicate landmarks", "", figure<&Summary::duplicates>},
      {"downweighted", "Down-weighted sightings", "", figure<&Summary::downweighted>},
      {"gps_mean_nis", "Mean NIS of GPS", "", figure<&Summary::gps_mean_nis>},
      {"compass_mean_nis", "Mean NIS of the compass", "", figure<&Summary::compass_mean_nis>},
      {"wall_aligned_mean_error", "Mean aligned wall error", "m", figure<&Summary::wall_aligned_mean_error>},
      {"sharpness", "Sharpness of the scans", "", figure<&Summary::sharpness>},
      {"odometry_sharpness", "Sharpness by odometry", "", figure<&Summary::odometry_sharpness>},
  };
  return all;
}

const Metric& metric(std::string_view key) {
  for (const Metric& candidate : metrics()) {
    if (candidate.key == key) return candidate;
  }
  throw std::out_of_range("there is no figure " + std::string(key));
}

}  // namespace slamscope
