#include "core/checking/path/replay/replica_sensor.h"

#include "core/checking/mistakes.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

double expected_bearing(int form, const Point& delta, double heading) {
  switch (form) {
    case ExpectedForm::atan:
      return std::atan(delta.y() / delta.x()) - heading;
    case ExpectedForm::swapped:
      return std::atan2(delta.x(), delta.y()) - heading;
    case ExpectedForm::reversed:
      return std::atan2(-delta.y(), -delta.x()) - heading;
    case ExpectedForm::no_heading:
      return std::atan2(delta.y(), delta.x());
    case ExpectedForm::heading_added:
      return std::atan2(delta.y(), delta.x()) + heading;
    default:
      return std::atan2(delta.y(), delta.x()) - heading;
  }
}

}  // namespace

ReplicaSensor::ReplicaSensor(const PathProblem& problem, const FilterHypothesis& hypothesis)
    : problem_(problem),
      hypothesis_(hypothesis),
      offset_(hypothesis.perturbation(Stage::innovation, InnovationPerturbation::ahead),
              hypothesis.perturbation(Stage::innovation, InnovationPerturbation::left)) {
  if (hypothesis.bug[Bug::no_sensor_offset] == 0) offset_ += problem.mount.head<2>();
  if (hypothesis.bug[Bug::degrees_for_radians] == DegreesForm::bearing_shrunk) bearing_factor_ = radians(1);
  if (hypothesis.bug[Bug::degrees_for_radians] == DegreesForm::bearing_grown) bearing_factor_ = degrees(1);
}

Matrix2 ReplicaSensor::noise(const Sighting& sighting) const {
  if (problem_.has_logged_sighting_noise && sighting.noise) return *sighting.noise;
  return Point(&hypothesis_.number[Number::range]).cwiseAbs2().asDiagonal();
}

Point ReplicaSensor::innovation(const Sighting& sighting, const Point& delta, double range,
                                double heading) const {
  Point z(sighting.value[0], bearing_factor_ * sighting.value[1]);
  const int form = hypothesis_.bug[Bug::expected_reading];
  double expected = expected_bearing(form, delta, heading) - problem_.mount.z();
  if (form == ExpectedForm::squared_range) range *= range;
  Point factor = Point::Ones();
  if (hypothesis_.perturbed_stage == Stage::innovation) {
    const auto perturbation = [&](int index) { return hypothesis_.perturbation(Stage::innovation, index); };
    z += Point(perturbation(InnovationPerturbation::range_scale) * z[0] +
                   perturbation(InnovationPerturbation::range_bias),
               perturbation(InnovationPerturbation::bearing_scale) * z[1] +
                   perturbation(InnovationPerturbation::bearing_bias));
    range *= 1 + perturbation(InnovationPerturbation::expected_range);
    expected -= perturbation(InnovationPerturbation::heading) * heading;
    factor += Point(perturbation(InnovationPerturbation::range_sign),
                    perturbation(InnovationPerturbation::bearing_sign));
  }
  const int unwrapped = hypothesis_.bug[Bug::no_angle_wrap];
  if (unwrapped == WrapForm::wrapped_prediction || unwrapped == WrapForm::wrapped_apart)
    expected = wrap(expected);
  if (unwrapped == WrapForm::wrapped_apart) z[1] = wrap(z[1]);
  return factor.cwiseProduct(Point(z[0] - range, unwrapped != 0 ? z[1] - expected : wrap(z[1] - expected)));
}

// Between the sightings of a frame the heading hardly changes, and a short series is exact and cheap.
Point ReplicaSensor::lever_at(double heading) const {
  const double turn = heading - lever_heading_;
  if (!(std::abs(turn) < 0.02)) {
    lever_heading_ = heading;
    return lever_ = rotation(heading) * offset_;
  }
  const double square = turn * turn;
  return (1 - square * (1.0 / 2 - square * (1.0 / 24 - square * (1.0 / 720)))) * lever_ +
         turn * (1 - square * (1.0 / 6 - square * (1.0 / 120))) * perpendicular(lever_);
}

[[gnu::flatten]] LinearSighting ReplicaSensor::linearize(const Sighting& sighting, const Pose& robot,
                                                         const Point& landmark) const {
  const Point lever = offset_.isZero(0) ? offset_ : lever_at(robot.z());
  const Point delta = landmark - robot.head<2>() - lever;
  const double range = delta.norm();
  LinearSighting line;
  if (range < 1e-9) return line;  // there is no bearing
  line.innovation = innovation(sighting, delta, range, robot.z());
  line.R = noise(sighting);
  SightingJacobian& H = line.H;
  H.rightCols<2>() << delta.x() / range, delta.y() / range, -delta.y() / (range * range),
      delta.x() / (range * range);
  H.leftCols<2>() = -H.rightCols<2>();
  H.col(2) = H.leftCols<2>() * perpendicular(lever) - Point(0, 1);

  if (const int form = hypothesis_.bug[Bug::bearing_jacobian_sign]; form != 0)
    H(1, 2) = form == 1 ? -H(1, 2) : H(1, 2) + 2;
  if (const int form = hypothesis_.bug[Bug::measurement_jacobian]; form != 0) mistype(H, form, range);
  for (int i = 0; i < 2 && hypothesis_.perturbed_stage == Stage::gain; ++i) {
    H.block<1, 2>(i, 0) *= 1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::range_xy + i);
    H(i, 2) *= 1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::range_theta + i);
    H.block<1, 2>(i, 3) *= 1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::range_map + i);
  }
  if (hypothesis_.choice[Choice::reading] == Reads::bearing || std::isnan(sighting.value[0]))
    line.leave_out(0);
  if (hypothesis_.choice[Choice::reading] == Reads::range || std::isnan(sighting.value[1])) line.leave_out(1);
  return line;
}

NewLandmark ReplicaSensor::place(const Sighting& sighting, const Pose& robot) const {
  const auto perturbation = [&](int index) { return hypothesis_.perturbation(Stage::new_landmark, index); };
  const double range = sighting.value[0];
  const Point along = direction(robot.z() * (1 + perturbation(LandmarkPerturbation::heading)) +
                                problem_.mount.z() + perturbation(LandmarkPerturbation::bearing_bias) +
                                bearing_factor_ * sighting.value[1] *
                                    (1 + perturbation(LandmarkPerturbation::bearing_scale)));
  const Point arm =
      rotation(robot.z()) * (offset_ + Point(perturbation(LandmarkPerturbation::ahead), 0)) + range * along;
  NewLandmark landmark;
  landmark.position = robot.head<2>() + arm + perturbation(LandmarkPerturbation::range_scale) * range * along;
  landmark.by_pose << Matrix2::Identity(),
      (1 + perturbation(LandmarkPerturbation::by_heading)) * perpendicular(arm);
  Matrix2 G_z;
  G_z << (1 + perturbation(LandmarkPerturbation::along)) * along,
      (1 + perturbation(LandmarkPerturbation::across)) * range * perpendicular(along);
  const Matrix2 R = noise(sighting);
  landmark.noise = G_z * R * G_z.transpose();
  landmark.noise += perturbation(LandmarkPerturbation::unturned) * (R - landmark.noise);
  return landmark;
}

}  // namespace slamscope::checking
