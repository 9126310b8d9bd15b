#include "core/models/registry.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/metrics/monte_carlo.h"
#include "core/platform/input_error.h"
#include "core/tuning/tuning.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

/// Reads the square of the range.
class SquaringSensor final : public SensorWrapper {
 public:
  explicit SquaringSensor(const Parameters& p)
      : SensorWrapper(make_unmounted_sensor("range", p)),
        noise_(variances(p.number("sensor.sigma_square"), 0)) {}

  [[nodiscard]] bool reads_range() const override { return false; }
  [[nodiscard]] Measurement measure(const Sighting& seen) const override {
    return {{seen.value[0] * seen.value[0], 0, 0}, noise_};
  }
  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const Expected range = *SensorWrapper::expect(robot, landmark);
    const double slope = 2 * range.value[0];
    return Expected{range.value.cwiseAbs2(), slope * range.by_pose, slope * range.by_landmark};
  }

 private:
  Matrix3 noise_;
};

/// A unicycle with a sigma of its own for the turn.
class WobblyMotion final : public MotionWrapper {
 public:
  explicit WobblyMotion(const Parameters& p)
      : MotionWrapper(make_unicycle(p, false)),
        noise_(variances(p.number("motion.sigma_distance"), p.number("motion.sigma_wobble"))) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = MotionWrapper::move(robot, control);
    motion.control_noise = noise_;
    return motion;
  }

 private:
  Matrix3 noise_;
};

SensorRegistration squaring(const char* name, const char* row) {
  return {{name,
           SightingKind::range,
           {table::sigma(row, "σ square", "m²", "0.3", {0.01, 10}, "Noise on a squared range.")}},
          [](const Parameters& p) { return std::make_shared<SquaringSensor>(p); }};
}

TEST(Registry, ModelsFromOutsideWorkInScenarioFilesTheSimulatorStudiesAndTuning) {
  const Parameters made_before;
  const ParameterSpec* const row_before = &parameter("sensor.fov");
  register_model(squaring("squared", "sensor.sigma_square"));
  register_model(
      {{"wobbly",
        ControlKind::increments,
        {table::sigma("motion.sigma_wobble", "σ wobble", "rad", "0.01", {1e-3, 1}, "Noise on a turn.")},
        {"motion.sigma_distance"}},
       [](const Parameters& p) { return std::make_shared<WobblyMotion>(p); }});
  EXPECT_EQ(made_before.number("sensor.sigma_square"), 0.3);
  EXPECT_EQ(row_before, &parameter("sensor.fov"));

  const test::ScratchFolder folder;
  const Source source =
      open_source(folder.write("own.ini",
                               "[filter]\ntask = localization\n[motion]\nmodel = wobbly\nturn_scale = 1.2\n"
                               "[sensor]\nkind = squared\nsigma_square = 0.2\nmax_range = 8\noffset = "
                               "0.4\nrange_scale = 1.1\n[sim]\nsteps = 300\n"));
  const Study study = run_study(source, {}, {.trials = 8});
  EXPECT_NEAR(study.statistic(metric("mean_nis"))->mean, 1, 0.1);

  Experiment experiment = prepare(source);
  EXPECT_THAT(tunable_parameters(experiment),
              testing::UnorderedElementsAre("motion.sigma_distance", "motion.sigma_lateral",
                                            "motion.sigma_wobble", "sensor.sigma_square"));
  experiment.parameters.set("sensor.sigma_square", "2");
  EXPECT_NEAR(tune(experiment, {}).after->parameters().number("sensor.sigma_square"), 0.2, 0.02);
  EXPECT_THAT(tunable_parameters(test::experiment_of("slam")),
              testing::Not(testing::Contains(testing::ContainsRegex("wobble|square"))));
  EXPECT_THAT(
      [&] {
        (void)prepare(source, {{"sim.robot", "holonomic"}});
      },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("another kind of control")));
}

TEST(Registry, AModelThatClashesIsRefusedAndChangesNothing) {
  const std::size_t rows = parameter_table().size();
  EXPECT_THROW(register_model(squaring("range", "sensor.sigma_new")), InputError);
  EXPECT_THROW(register_model(squaring("clash", "sensor.sigma_range")), InputError);
  EXPECT_THROW(register_model(squaring("clash", "sensor.seed")), InputError);  // its twin would be sim.seed
  EXPECT_THROW(register_model(squaring("clash", "motion.sigma_new")), InputError);
  EXPECT_EQ(parameter_table().size(), rows);
  EXPECT_THROW(Parameters().set("sensor.kind", "clash"), InputError);
}

}  // namespace
}  // namespace slamscope
