#include <iostream>

#include "core/analysis/summary.h"
#include "core/models/sensors.h"

using namespace slamscope;

struct DepthCamera : SensorWrapper {  // reads log(range), as its range error is a fixed share, and bearing
  using SensorWrapper::SensorWrapper;
  Measurement measure(const Sighting& seen) const override {
    return {{std::log(seen.value[0]), seen.value[1], 0}, Vector3(2e-3, 3e-4, 0).asDiagonal()};
  }
  std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const auto z = SensorWrapper::expect(robot, landmark);
    if (!z) return std::nullopt;
    const Matrix3 slope = Vector3(1 / z->value[0], 1, 0).asDiagonal();
    return Expected{{std::log(z->value[0]), z->value[1], 0}, slope * z->by_pose, slope * z->by_landmark};
  }
  Placement place(const Pose& robot, const Measurement& z) const override {
    const Matrix3 slope = Vector3(std::exp(z.value[0]), 1, 0).asDiagonal();
    return SensorWrapper::place(robot, {{slope(0, 0), z.value[1], 0}, slope * z.noise * slope});
  }
  bool reads_range() const override { return false; }
};

int main() {
  Experiment experiment = prepare(open_source("slam"));
  experiment.sensor = std::make_shared<DepthCamera>(make_sensor_model(experiment.parameters));
  std::cout << "position RMSE " << summarize(*compute_run(experiment)).position_rmse.value_or(-1) << " m\n";
}
