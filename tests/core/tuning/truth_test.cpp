#include <gtest/gtest.h>

#include "core/tuning/tuning.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

TEST(Tuning, TheTruthOfOneSlamRunDoesNotMoveSigmasThatAreRight) {
  const Experiment experiment =
      test::experiment_of("slam", {{"sim.report", "all"}, {"sensor.max_range", "8"}, {"sim.steps", "300"}});
  const Tuning tuning = tune(experiment, {.objective = Objective::truth});
  EXPECT_NEAR(tuning.after->parameters().number("sensor.sigma_range") /
                  experiment.parameters.number("sensor.sigma_range"),
              1, 0.1);
  EXPECT_LE(tuning.cost_after, tuning.cost_before);
  EXPECT_LT(tuning.evaluations, 60);
}

}  // namespace
}  // namespace slamscope
