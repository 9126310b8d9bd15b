#include <iostream>

#include "core/analysis/summary.h"

using namespace slamscope;

/// A sensor of our own, which reads a landmark's position in the robot's frame.
struct DepthCamera : SensorModel {
  static Vector3 padded(const Point& point) { return {point.x(), point.y(), 0}; }
  static Matrix3 turn(double angle) {
    return (Matrix3() << rotation(angle), Point(0, 0), 0, 0, 0).finished();
  }
  int size() const override { return 2; }
  std::vector<Quantity> reading_quantities() const override { return {{"ahead", "m"}, {"left", "m"}}; }
  Measurement measure(const Sighting& seen) const override {
    return {padded(seen.value[0] * direction(seen.value[1])), Vector3(0.01, 0.01, 0).asDiagonal()};
  }
  std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const Point local = to_local(robot, landmark.head<2>());
    Expected expected{padded(local), -turn(-robot.z()), turn(-robot.z())};
    expected.by_pose.col(2) = -padded(perpendicular(local));
    return expected;
  }
  Measurement innovation(const Measurement& z, const Vector3& expected) const override {
    return {z.value - expected, z.noise};
  }
  Placement place(const Pose& robot, const Measurement& z) const override {
    const Vector3 offset = turn(robot.z()) * z.value;
    Placement placed{padded(robot.head<2>()) + offset, turn(0), turn(robot.z()), z.noise};
    placed.by_pose.col(2) = padded(perpendicular(offset.head<2>()));
    return placed;
  }
};

int main() {
  Experiment experiment = prepare(open_source("slam"));
  experiment.sensor = std::make_shared<DepthCamera>();
  std::cout << "position RMSE " << summarize(*compute_run(experiment)).position_rmse.value_or(-1) << " m\n";
}
