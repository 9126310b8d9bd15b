#include "core/run/keyframes/scan_matching.h"

#include <Eigen/LU>

#include "core/experiment/scan_setup.h"
#include "core/filter/small_algebra.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

double scan_view_angle(const Log& log, const SensorSetup& sensor) {
  for (const Frame& frame : log.frames) {
    if (!frame.scan || frame.scan->stream != sensor.stream || !frame.scan->angles) continue;
    const std::vector<double>& angles = *frame.scan->angles;
    double covered = 0;
    for (std::size_t i = 1; i < angles.size(); ++i)
      covered += wrap((angles[i] - angles[i - 1]) / sensor.bearing_scale);
    if (std::abs(covered) > 0) return std::min({std::abs(covered), sensor.view.fov, 2 * pi});
  }
  return 2 * pi;
}

Reason reason_for(scan_match::Track::Basis basis) {
  using enum scan_match::Track::Basis;
  return basis == odometry   ? Reason::tracked
         : basis == reversed ? Reason::odometry_reversed
                             : Reason::odometry_overruled;
}

std::shared_ptr<scan_match::ScanMatcher> matcher_for(const Setup& setup, const SensorSetup& sensor) {
  const scan_match::Settings settings = match_settings(*setup.log, sensor);
  return std::make_shared<scan_match::ScanMatcher>(setup.log, CorrectedScans(sensor.parameters), settings,
                                                   setup.task == Task::localization
                                                       ? given_surfels(*setup.log, settings.constants)
                                                       : scan_match::Surfels());
}

}  // namespace

ScanMatching::ScanMatching(const Setup& setup, const SensorSetup& sensor)
    : stream_(sensor.stream),
      matcher_(matcher_for(setup, sensor)),
      keyframe_distance_(sensor.parameters[key::sensor::keyframe_distance]),
      view_(scan_view_angle(*setup.log, sensor)) {}

Pose ScanMatching::seen_from(const StepContext& step, int id) {
  const State& state = step.estimate.state;
  return between(step.estimate.book.find(id)->value(state), step.stream->sensor_pose(state.pose()));
}

Matrix3 ScanMatching::covariance_from(const StepContext& step, int id) {
  const State& state = step.estimate.state;
  const LandmarkEntry& keyframe = *step.estimate.book.find(id);
  const Expected expected = *step.sensor().expect(state.pose(), keyframe.value(state));
  return symmetric(state.marginal(keyframe.row).project(expected.by_pose, expected.by_landmark));
}

void ScanMatching::take_scan(StepContext& step, MatchOutput& output) {
  if (!step.frame.scan || step.frame.scan->stream != stream_) return;
  step.stream = &step.setup.sensor(stream_);
  if (step.setup.task == Task::localization) {
    // The given map is one keyframe, at the origin.
    anchor_id_ =
        std::ranges::find(step.estimate.book.entries(), LandmarkKind::keyframe, &LandmarkEntry::kind)->id;
    track(step, output);
  } else if (anchor_id_ == no_id) {
    move_on(step, output, 0);
  } else {
    const bool shows_much_new = track(step, output) < constants().new_view_overlap;
    const double near_enough = constants().reuse_separation / (shows_much_new ? 2 : 1);
    if (override_of(step, step.first_sighting) == Outcome::fresh) {
      move_on(step, output, 0);
    } else if (separation(previous_->pose) >= (shows_much_new ? near_enough : 1)) {
      move_on(step, output, near_enough);
    }
  }
  if (anchor_id_ == no_id) return;
  previous_ = {step.index, seen_from(step, anchor_id_)};
  output.step.anchor = Anchor{static_cast<std::uint32_t>(step.index), anchor_id_,
                              step.estimate.book.find(anchor_id_)->value(step.state())};
}

/// Successive matches share the errors of their submap, so they must not add up as independent ones would.
/// Before each, the pose gets back the uncertainty that the last one removed, up to `match_memory` times R.
double ScanMatching::track(StepContext& step, MatchOutput& output) {
  const Pose expected = seen_from(step, anchor_id_);
  scan_match::Guesses guesses{expected, covariance_from(step, anchor_id_)};
  const LandmarkEntry& anchor = *step.estimate.book.find(anchor_id_);
  const Matrix3 to_anchor = step.sensor().expect(step.state().pose(), anchor.value(step.state()))->by_pose;
  guesses.covariance += to_anchor * shared_error_ * to_anchor.transpose();
  if (previous_) {
    guesses.reversed.head<2>() = 2 * previous_->pose.head<2>() - expected.head<2>();
    guesses.coasting = compose(previous_->pose, previous_step_);
    // Once reversing is established it needs no more evidence, which a corridor would not give.
    constexpr int established_after = 3;
    guesses.was_reversing = scans_in_reverse_ >= established_after;
  }
  const scan_match::Track track = matcher_->track(step.index, submap_, guesses, previous_);
  const bool fits = track.alignment.overlap >= constants().least_overlap;
  add_sighting(step, output, {matcher_, step.index, submap_, expected, track.alignment},
               {.outcome = fits ? Outcome::matched : Outcome::discarded,
                .reason = fits ? reason_for(track.basis) : Reason::little_overlap,
                .landmark = anchor_id_});

  const bool is_taken = step.decisions[0].outcome == Outcome::matched;
  scans_in_reverse_ =
      is_taken && track.basis == scan_match::Track::Basis::reversed ? scans_in_reverse_ + 1 : 0;
  if (is_taken) {
    if (step.setup.task != Task::mapping) widen_prediction(step, output, track, expected);
    const Matrix3 C = covariance_from(step, anchor_id_);
    const Matrix3 removed = C * (C + track.alignment.covariance).inverse() * C;
    const Matrix3 limit = constants().match_memory * track.alignment.covariance;
    const Matrix3 to_world = to_anchor.inverse();
    shared_error_ =
        symmetric(to_world * removed * (removed + limit).inverse() * limit * to_world.transpose());
    output.correction.update_relative_pose(step, output.upkeep);
  }
  const Pose now = seen_from(step, anchor_id_);
  previous_step_ = previous_ ? between(previous_->pose, now) : Pose::Zero();
  previous_ = {step.index, now};
  return track.alignment.overlap;
}

/// Where odometry was wrong, the pose goes to the better guess, and is as unsure as that was far.
void ScanMatching::widen_prediction(StepContext& step, MatchOutput& output, const scan_match::Track& track,
                                    const Pose& expected) {
  const Pose before = step.state().pose();
  Motion slip{.pose = before, .pose_noise = shared_error_};
  if (track.basis != scan_match::Track::Basis::odometry) {
    const Pose anchor = step.estimate.book.find(anchor_id_)->value(step.state());
    slip.pose = compose(compose(anchor, track.guess), between(step.stream->view.mount(), Pose::Zero()));
    slip.by_pose.topRightCorner<2, 1>() = perpendicular((slip.pose - before).head<2>());
    const Vector3 doubt = pose_difference(track.guess, expected).cwiseAbs() / 2 +
                          pose_difference(track.alignment.pose, track.guess).cwiseAbs();
    slip.pose_noise += variances(doubt.head<2>().norm(), doubt.head<2>().norm(), doubt.z());
  }
  if (step.observer != nullptr)
    step.observer->before_widening(slip, track.basis != scan_match::Track::Basis::odometry);
  step.state().predict(slip);
  if (step.observer != nullptr) step.observer->after_predict();
  Matrix3 to_robot = Matrix3::Identity();
  to_robot.topLeftCorner<2, 2>() = rotation(-before.z());
  output.step.slip = between(before, slip.pose);
  output.step.slip_covariance = to_robot * slip.pose_noise * to_robot.transpose();
}

std::optional<Outcome> ScanMatching::override_of(const StepContext& step, int sighting) {
  std::optional<Outcome> outcome;
  const std::vector<Override>& all = step.setup.overrides;
  for (auto entry = std::ranges::lower_bound(all, step.index, {}, &Override::frame);
       entry != all.end() && entry->frame == step.index; ++entry) {
    if (entry->sighting == sighting) outcome = entry->outcome;
  }
  return outcome;
}

void ScanMatching::add_sighting(StepContext& step, MatchOutput& output, const MatchView& match,
                                const Decision& decision) const {
  output.sensing.add({.value = match.after.pose, .stream = stream_},
                     {match.after.pose, match.after.covariance});
  output.decisions.push_back(decision);
  output.step.matches.push_back(std::make_shared<const MatchView>(match));
  step.frame_decisions = output.decisions;
  step.first_sighting = static_cast<int>(output.decisions.size()) - 1;
  step.sightings = output.sensing.sightings().last(1);
  step.measurements = output.sensing.measurements().last(1);
  step.decisions = step.frame_decisions.last(1);

  // A match says nothing of any other keyframe than its own, so an override can only take it or leave it.
  Decision& taken = step.decisions[0];
  if (const auto wanted = override_of(step, step.first_sighting);
      wanted &&
      (*wanted == Outcome::discarded || (*wanted == Outcome::matched && taken.outcome != Outcome::fresh))) {
    taken.outcome = *wanted;
    taken.reason = Reason::overridden;
  }
  if (decision.outcome == Outcome::fresh) return;
  taken.nis = match.after.distance_from(match.before, covariance_from(step, taken.landmark));
  if (step.observer != nullptr) step.observer->associated(step.scene(), step.decisions);
}

}  // namespace slamscope
