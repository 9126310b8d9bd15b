#include "core/checking/replica_sensor.h"

#include "core/checking/bugs.h"
#include "core/checking/knobs.h"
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

ReplicaSensor::ReplicaSensor(const Subject& subject, const Theory& theory)
    : subject_(subject),
      theory_(theory),
      offset_(theory.knob(Place::innovation, InnovationKnob::ahead),
              theory.knob(Place::innovation, InnovationKnob::left)) {
  if (theory.bug[Bug::no_sensor_offset] == 0) offset_ += subject.mount.head<2>();
  if (theory.bug[Bug::degrees_for_radians] == DegreesForm::bearing_shrunk) bearing_factor_ = radians(1);
  if (theory.bug[Bug::degrees_for_radians] == DegreesForm::bearing_grown) bearing_factor_ = degrees(1);
}

Matrix2 ReplicaSensor::noise(const Sighting& sighting) const {
  if (subject_.has_logged_sighting_noise && sighting.noise) return *sighting.noise;
  return Point(&theory_.number[Number::range]).cwiseAbs2().asDiagonal();
}

Point ReplicaSensor::innovation(const Sighting& sighting, const Point& delta, double range,
                                double heading) const {
  Point z(sighting.value[0], bearing_factor_ * sighting.value[1]);
  const int form = theory_.bug[Bug::expected_reading];
  double expected = expected_bearing(form, delta, heading) - subject_.mount.z();
  if (form == ExpectedForm::squared_range) range *= range;
  Point factor = Point::Ones();
  if (theory_.probe == Place::innovation) {
    const auto knob = [&](int index) { return theory_.knob(Place::innovation, index); };
    z += Point(knob(InnovationKnob::range_scale) * z[0] + knob(InnovationKnob::range_bias),
               knob(InnovationKnob::bearing_scale) * z[1] + knob(InnovationKnob::bearing_bias));
    range *= 1 + knob(InnovationKnob::expected_range);
    expected -= knob(InnovationKnob::heading) * heading;
    factor += Point(knob(InnovationKnob::range_sign), knob(InnovationKnob::bearing_sign));
  }
  const int unwrapped = theory_.bug[Bug::no_angle_wrap];
  if (unwrapped == WrapForm::wrapped_prediction) expected = wrap(expected);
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

  if (const int form = theory_.bug[Bug::bearing_jacobian_sign]; form != 0)
    H(1, 2) = form == 1 ? -H(1, 2) : H(1, 2) + 2;
  if (const int form = theory_.bug[Bug::measurement_jacobian]; form != 0) mistype(H, form, range);
  for (int i = 0; i < 2 && theory_.probe == Place::gain; ++i) {
    H.block<1, 2>(i, 0) *= 1 + theory_.knob(Place::gain, GainKnob::range_xy + i);
    H(i, 2) *= 1 + theory_.knob(Place::gain, GainKnob::range_theta + i);
    H.block<1, 2>(i, 3) *= 1 + theory_.knob(Place::gain, GainKnob::range_map + i);
  }
  if (theory_.choice[Choice::reading] == Reads::bearing || std::isnan(sighting.value[0])) line.leave_out(0);
  if (theory_.choice[Choice::reading] == Reads::range || std::isnan(sighting.value[1])) line.leave_out(1);
  return line;
}

NewLandmark ReplicaSensor::place(const Sighting& sighting, const Pose& robot) const {
  const auto knob = [&](int index) { return theory_.knob(Place::new_landmark, index); };
  const double range = sighting.value[0];
  const Point along = direction(robot.z() * (1 + knob(BirthKnob::heading)) + subject_.mount.z() +
                                knob(BirthKnob::bearing_bias) +
                                bearing_factor_ * sighting.value[1] * (1 + knob(BirthKnob::bearing_scale)));
  const Point arm = rotation(robot.z()) * (offset_ + Point(knob(BirthKnob::ahead), 0)) + range * along;
  NewLandmark landmark;
  landmark.position = robot.head<2>() + arm + knob(BirthKnob::range_scale) * range * along;
  landmark.by_pose << Matrix2::Identity(), (1 + knob(BirthKnob::by_heading)) * perpendicular(arm);
  Matrix2 G_z;
  G_z << (1 + knob(BirthKnob::along)) * along, (1 + knob(BirthKnob::across)) * range * perpendicular(along);
  const Matrix2 R = noise(sighting);
  landmark.noise = G_z * R * G_z.transpose();
  landmark.noise += knob(BirthKnob::unturned) * (R - landmark.noise);
  return landmark;
}

}  // namespace slamscope::checking
