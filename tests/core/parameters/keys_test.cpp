#include "core/parameters/keys.h"

#include <gtest/gtest.h>

#include "core/parameters/stream_parameters.h"
#include "core/tuning/tuning.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

template <typename Value>
constexpr bool task_takes = requires(Parameters parameters, Value value) {
  parameters.set(key::filter::task, value);
};
static_assert(task_takes<Task> && !task_takes<const char*> && !task_takes<FilterKind>);

TEST(Keys, AChoiceIsWrittenAsItsEnumSpellsIt) {
  Parameters parameters;
  parameters.set(key::import::wheels, WheelTravel::cumulative);
  parameters.set("filter.task", "Mapping");
  parameters.set("sensor.kind", "tag");
  EXPECT_EQ(parameters.text("import.wheels"), "cumulative");
  EXPECT_EQ(parameters[key::filter::task], Task::mapping);
  EXPECT_EQ(parameters[key::sensor::kind], SightingKind::tag);
  EXPECT_EQ(value_text(WheelTravel::auto_), "auto");
}

TEST(Keys, EveryFittedRowHasBoundsThatHoldItsDefault) {
  for (const ParameterSpec& spec : parameter_table()) {
    if (!spec.is_fitted_noise()) continue;
    EXPECT_GT(spec.fit.low, 0) << spec.name;
    EXPECT_GT(spec.fit.high, Parameters().number(spec.name)) << spec.name;
  }
}

TEST(Keys, AStreamsValueIsItsOwn) {
  Parameters parameters;
  parameters.apply({{"sensor.rear.yaw", "180deg"}, {"sensor.offset", "0.2"}, {"filter.kind", "ukf"}});
  const Parameters rear = parameters.of_stream("rear");
  EXPECT_EQ(rear.differences_from(Parameters()),
            (Assignments{{"filter.kind", "ukf"}, {"sensor.yaw", format_number(pi)}}));
  EXPECT_EQ(parameters[key::sensor::yaw], 0);
  parameters.set("sensor.rear.yaw", "0");
  EXPECT_EQ(parameters.differences_from(Parameters()).size(), 2U);
  EXPECT_EQ(find_parameter("filter.rear.kind"), nullptr);
}

TEST(Roles, SigmaAsVarianceWidensNoiseThatIsGivenAsAVariance) {
  const auto heading_variance = [](const char* mistake) {
    return test::run_source("room",
                            {{"filter.mistake", mistake}, {"sim.steps", "40"}, {"filter.task", "odometry"}})
        ->last.covariance(2, 2);
  };
  EXPECT_GT(heading_variance("sigma_as_variance"), 10 * heading_variance("none"));
}

TEST(Roles, AFitMayGoFarBeyondASlider) {
  Experiment experiment = test::experiment_of("localization", {{"sim.gps", "true"}, {"gps.sigma", "2000"}});
  ASSERT_LT(10 * parameter(key::gps::sigma).slider.high, 1000);
  experiment.parameters.set(key::gps::sigma, 1000);
  const Tuning tuning = tune(experiment, {.parameters = {key::gps::sigma}});
  EXPECT_NEAR(parse_number(tuning.fitted.at(key::gps::sigma)).value(), 2000, 300);
}

}  // namespace
}  // namespace slamscope
