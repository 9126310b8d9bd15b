#include "tests/support/planted_estimates.h"

#include "core/math/pose.h"
#include "core/models/kinematics.h"
#include "core/sim/random.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/ros_robot.h"

namespace slamscope::test {

EstimateTrial::EstimateTrial(int seed)
    : onset(sim::Random(seed, sim::Stream::miss).uniform(15, 50)), seed_(seed) {
  const ScratchFolder scratch;
  RosRobot robot(seed);
  robot.publishes_truth = seed % 2 == 1;
  truth_ = robot.record(scratch / "drive.mcap", seed);
  run = run_source(scratch / "drive.mcap");
  const double start = robot.start_time - static_cast<double>(run->log().time_origin);
  for (EstimatedPose& pose : truth_) pose.time += start;
}

OwnEstimate EstimateTrial::estimate_with(Plant plant) const {
  constexpr double tick = 0.05;  // of the true path [s]
  sim::Random random(seed_, sim::Stream::clutter);
  const auto by_ratio = [&](double low, double high) {
    return std::exp(random.uniform(std::log(low), std::log(high)));
  };
  const auto stride = std::lround(by_ratio(1, 10));
  const double sigma = plant == Plant::overconfidence_with_large_errors
                           ? by_ratio(0.1, 0.2)
                           : by_ratio(0.02, plant == Plant::nothing ? 0.2 : 0.08);
  const double kept = std::exp(-tick * static_cast<double>(stride) / by_ratio(3, 15));
  const Pose frame = random.uniform() < 0.3 ? Pose::Zero() : Pose(random.normal(variances(5, 5, 2)));
  const double size = by_ratio(0.5, 3);
  const Point shift = size * direction(random.uniform(-pi, pi));
  const double slide_seconds = random.uniform(2, 6);
  const auto lag_ticks = std::lround(by_ratio(0.3, 2) / tick);
  const double understatement = by_ratio(5, 20);

  OwnEstimate estimate{"planted", {}};
  Vector3 error = random.normal(Matrix3::Identity());
  for (std::int64_t i = 0; i < std::ssize(truth_); i += stride) {
    const double time = truth_[i].time;
    const auto is_planted = [&](Plant kind) { return plant == kind && time >= onset; };
    error = kept * error + std::sqrt(1 - kept * kept) * random.normal(Matrix3::Identity());
    const Vector3 sigmas = sigma / (is_planted(Plant::convergence) ? understatement : 1) *
                           (1 + 0.2 * std::sin(time / 3)) * Vector3(1, 1, 0.3);
    Pose pose = truth_[is_planted(Plant::lag) ? i - lag_ticks : i].pose + sigmas.cwiseProduct(error);
    if (is_planted(Plant::jump)) pose.head<2>() += shift;
    if (is_planted(Plant::slide)) pose.head<2>() += std::min(1.0, (time - onset) / slide_seconds) * shift;
    const Vector3 stated =
        sigmas / (is_planted(Plant::overconfidence) || is_planted(Plant::overconfidence_with_large_errors)
                      ? understatement
                      : 1);
    estimate.poses.push_back({time, compose(frame, pose), variances(stated.x(), stated.y(), stated.z())});
  }
  return estimate;
}

OwnEstimate EstimateTrial::estimate_of_another_filter() const {
  Experiment experiment = run->experiment;
  auto log = std::make_shared<Log>(*experiment.log);
  bool is_dropped = false;
  for (Frame& frame : log->frames) {
    if ((!frame.scan && frame.sightings.empty()) || !std::exchange(is_dropped, !is_dropped)) continue;
    frame.scan.reset();
    frame.sightings.clear();
  }
  experiment.log = log;
  const auto other = compute_run(experiment);
  OwnEstimate estimate{"another filter", {}};
  for (std::size_t i = 0; i < other->frames.size(); ++i)
    estimate.poses.push_back(
        {other->log().frames[i].time, other->frames[i].pose, other->frames[i].covariance});
  return estimate;
}

EstimateReview EstimateTrial::review(const OwnEstimate& estimate, std::span<const Finding> findings) const {
  Run with_estimate = *run;
  auto log = std::make_shared<Log>(*run->experiment.log);
  log->own_estimates = {std::make_shared<OwnEstimate>(estimate)};
  with_estimate.experiment.log = log;
  return review_own_estimates(with_estimate, findings).at(0);
}

bool EstimateTrial::is_right(const EstimateReview& review, Plant plant) const {
  if (plant == Plant::nothing || plant == Plant::convergence) return review.events.empty();
  constexpr std::array kinds = {
      "", "jump", "left_the_data", "lag", "covariance_too_small", "covariance_too_small"};
  return !review.events.empty() && review.events[0].kind == kinds[static_cast<int>(plant)] &&
         std::abs(review.events[0].time - onset) <= 1;
}

}  // namespace slamscope::test
