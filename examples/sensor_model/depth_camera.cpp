#include <iostream>

#include "core/analysis/monte_carlo.h"
#include "core/analysis/tuning.h"
#include "core/models/registry.h"

using namespace slamscope;

/// Reads log(range), as its range error is a fixed share, and bearing.
struct DepthCamera : SensorWrapper {
  explicit DepthCamera(const Parameters& p)
      : SensorWrapper(make_unmounted_sensor("range_bearing", p)),
        noise(variances(p.number("sensor.sigma_depth"), p.number("sensor.sigma_bearing"))) {}

  Measurement measure(const Sighting& seen) const override {
    return {{std::log(seen.value[0]), seen.value[1], 0}, noise};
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

  Matrix3 noise;
};

int main(int argc, char** argv) {
  const ParameterSpec share = table::sigma("sensor.sigma_depth", "σ depth", "share", "0.02", {1e-3, 0.5},
                                           "Noise on each range, as a share of it.");
  register_model({{"depth_camera", SightingKind::range_bearing, {share}, {"sensor.sigma_bearing"}},
                  [](const Parameters& p) { return std::make_shared<DepthCamera>(p); }});

  // From here on it is a sensor like any other: in a scenario file, the simulator, a study and tuning.
  const Source source = open_source(argc > 1 ? argv[1] : "depth_camera.ini");
  std::cout << "position RMSE " << summarize(*compute_run(prepare(source))).position_rmse.value_or(-1)
            << " m\n";
  std::cout << "over 20 trials "
            << run_study(source, {}, {.trials = 20}).statistic(metric("position_rmse"))->mean << " m\n";
  std::cout << "tuned sigma_depth " << tune(prepare(source), {}).fitted.at("sensor.sigma_depth") << '\n';
}
