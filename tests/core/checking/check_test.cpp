#include "core/checking/check.h"

#include <gtest/gtest.h>

#include "core/filter/mistake_catalogue.h"
#include "core/platform/input_error.h"
#include "tests/support/dense_ekf.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

/// Velocities, an offset and a view all round, so that every mistake has something to spoil.
Experiment homework(const Assignments& changes = {}) {
  const Assignments flags = {{"sim.steps", "150"},
                             {"sim.report", "all"},
                             {"sensor.max_range", "6"},
                             {"sensor.fov", "360deg"},
                             {"sensor.offset", "0.2"}};
  return test::as_velocities(test::experiment_of("slam", overlay(flags, changes)));
}

/// The dense filter's trajectory, rounded to 4 decimals.
std::vector<TrajectoryRow> handed_in(const Experiment& experiment, const std::string& mistake = "") {
  const test::DenseEkf dense(experiment, mistake);
  std::vector<TrajectoryRow> rows;
  for (std::size_t i = 0; i < dense.poses.size(); ++i) {
    rows.push_back({experiment.log->frames[i].time, (dense.poses[i] * 1e4).array().round() / 1e4, 5e-5,
                    Vector3::Constant(5e-5)});
  }
  return rows;
}

TEST(Check, NamesEachKnownMistake) {
  const Experiment experiment = homework();
  for (const MistakeInfo& mistake : known_mistakes()) {
    const CheckResult result = check_estimate(experiment, handed_in(experiment, std::string(mistake.name)));
    EXPECT_FALSE(result.agrees) << mistake.name;
    EXPECT_EQ(result.likely_mistake, mistake.name) << result.explanation;
  }
}

TEST(Check, AgreesWithACorrectFilterAndItsLegitimateDifferences) {
  const Experiment experiment = homework();
  std::vector<TrajectoryRow> rows = handed_in(experiment);
  EXPECT_TRUE(check_estimate(experiment, rows).agrees);
  rows.erase(rows.begin());
  EXPECT_TRUE(check_estimate(experiment, rows).agrees);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].time = static_cast<double>(i);
  EXPECT_TRUE(check_estimate(experiment, rows).agrees);

  const CheckResult batch = check_estimate(experiment, handed_in(homework({{"filter.update", "batch"}})));
  EXPECT_TRUE(batch.agrees);
  EXPECT_EQ(batch.reproduced_by.at("filter.update"), "batch");
}

TEST(Check, NamesNoMistakeForAFaultOffTheListButSaysWhereItOpens) {
  const Experiment experiment = homework({{"sensor.max_range", "4"}, {"sensor.fov", "180deg"}});
  for (const auto& [fault, phase] :
       {std::pair{"half_gain", Phase::update}, {"turn_before_move", Phase::predict}}) {
    const CheckResult result = check_estimate(experiment, handed_in(experiment, fault));
    EXPECT_FALSE(result.agrees);
    EXPECT_EQ(result.likely_mistake, std::nullopt) << result.explanation;
    EXPECT_EQ(result.gap_opens_in, phase) << fault;
  }
}

TEST(Check, TellsPredictFromUpdateEvenWhenEveryFrameHasSightings) {
  const Experiment experiment = homework({{"filter.task", "localization"}, {"sensor.max_range", "9"}});
  EXPECT_EQ(check_estimate(experiment, handed_in(experiment, "half_gain")).gap_opens_in, Phase::update);
  EXPECT_EQ(check_estimate(experiment, handed_in(experiment, "turn_before_move")).gap_opens_in,
            Phase::predict);
  Log hasty = *experiment.log;
  for (Frame& frame : hasty.frames) {
    if (frame.control) frame.control->value[0] *= 1.2;
  }
  Experiment theirs = experiment;
  theirs.log = std::make_shared<Log>(hasty);
  EXPECT_EQ(check_estimate(experiment, handed_in(theirs)).gap_opens_in, Phase::predict);
}

TEST(Check, FindsTheFirstFrameBeyondTheFilesRounding) {
  const Experiment experiment = homework();
  std::vector<TrajectoryRow> rows = handed_in(experiment);
  rows[77].pose.y() += 2e-4;
  const CheckResult result = check_estimate(experiment, rows);
  EXPECT_EQ(result.first_divergent_frame, 77U);
  EXPECT_EQ(result.likely_mistake, std::nullopt);
}

TEST(Check, RefusesAnEstimateOfAnotherLog) {
  EXPECT_THROW((void)check_estimate(homework(), {{1000.5}, {1001.5}}), InputError);
}

}  // namespace
}  // namespace slamscope
