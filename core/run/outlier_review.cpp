#include "core/run/outlier_review.h"

#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

// With one sighting in ten wild, this many in a row happen once in a million.
constexpr int outliers_when_lost = 6;
constexpr int votes_when_lost = 3;

/// Then the pose is right, and it is the landmark that has moved.
bool scans_still_fit(const StepContext& step) {
  constexpr double lately = 1;  // [s]
  return std::ranges::any_of(step.estimate.book.entries(), [&](const LandmarkEntry& entry) {
    return entry.kind == LandmarkKind::keyframe && entry.sightings > 0 &&
           step.frame.time - entry.last_time < lately;
  });
}

}  // namespace

void OutlierReview::review(StepContext& step) {
  for (int i = 0; i < step.sighting_count(); ++i) {
    if (step.decisions[i].outcome != Outcome::matched) continue;
    alternatives_.erase(step.sightings[i].id);
    outliers_in_a_row_ = -step.sighting_count();  // this frame's outliers have a match beside them
  }
  for (int i = 0; i < step.sighting_count(); ++i) {
    if (step.decisions[i].reason != Reason::outlier) continue;
    const LandmarkEntry& landmark = *step.estimate.book.find(step.sightings[i].id);
    const int votes = vote(step, i);
    ++outliers_in_a_row_;
    if (landmark.row != no_row && !landmark.from_prior && votes > std::max(1, landmark.sightings)) {
      place_again(step, i);
    } else if (votes >= votes_when_lost && outliers_in_a_row_ >= outliers_when_lost &&
               !scans_still_fit(step)) {
      step.decisions[i] = {
          .outcome = Outcome::matched, .reason = Reason::filter_is_lost, .landmark = landmark.id};
    }
  }
  outliers_in_a_row_ = std::max(outliers_in_a_row_, 0);
}

int OutlierReview::vote(StepContext& step, int sighting) {
  const SensorModel& sensor = step.sensor();
  const Measurement& measured = step.measurements[sighting];
  const Pose& robot = step.state().pose();
  Alternative& alternative = alternatives_[step.sightings[sighting].id];

  bool agrees = false;
  if (const auto expected = alternative.votes > 0 ? sensor.expect(robot, alternative.value) : std::nullopt) {
    // The pose's whole uncertainty stands in for how far it has drifted since the last vote.
    const Marginal P{step.state().pose_covariance(), Matrix3::Zero(), alternative.covariance};
    const Measurement innovation = sensor.innovation(measured, expected->value);
    const Whitening S(P.project(expected->by_pose, expected->by_landmark) + innovation.noise, sensor.size());
    agrees = S.positive() && S.squared_distance(innovation.value) <= step.stream->associator.match_gate();
  }
  const Placement place = sensor.place(robot, measured);
  alternative = {place.value, place.by_reading * place.reading_noise * place.by_reading.transpose(),
                 agrees ? alternative.votes + 1 : 1};
  return alternative.votes;
}

void OutlierReview::place_again(StepContext& step, int sighting) {
  const int id = step.sightings[sighting].id;
  step.estimate.remove(id);
  alternatives_.erase(id);
  for (int i = 0; i < step.sighting_count(); ++i) {
    if (step.sightings[i].id != id || step.decisions[i].reason == Reason::undefined_reading) continue;
    step.decisions[i] = i == sighting ? Decision{Outcome::fresh, Reason::placed_again}
                                      : Decision{Outcome::discarded, Reason::landmark_taken};
  }
}

}  // namespace slamscope
