// What the diagnosis may and may not be sure of.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/text.h"
#include "core/sim/random.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/planted_faults.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

/// A minute of wheels and a gyro, and nothing else. `as_read` turns the true rate and the time into the
/// wheels'.
Experiment wheels_and_gyro(const std::function<double(double, double)>& as_read, bool with_gyro = true) {
  sim::Random random(1, sim::Stream::route, 0);
  std::string table = with_gyro ? "time,v,omega,gyro\n" : "time,v,omega\n";
  for (int step = 0; step < 1200; ++step) {
    const double time = step * 0.05;
    const double rate = 0.6 * std::sin(time / 1.7) + 0.2 * std::sin(time / 0.6);
    table += format_number(time, 6) + ',' + format_number(0.5 + 0.3 * std::sin(time / 3), 4) + ',' +
             format_number(as_read(rate, time) + 0.02 * random.normal(), 4) +
             (with_gyro ? ',' + format_number(rate + 0.005 * random.normal(), 4) : "") + '\n';
  }
  const test::ScratchFolder scratch;
  return test::experiment_of(scratch.write("robot.csv", table));
}

FaultReport comparison_of(const Experiment& experiment) {
  return find_faults(experiment, {}, Thoroughness::opening);
}

TEST(FaultsSure, WheelsAndAGyroThatAgreeAreNamedAsCompared) {
  EXPECT_EQ(comparison_of(wheels_and_gyro([](double rate, double) { return rate; })).headline(),
            "No fault was found. Compared: wheels with gyro.");
}

TEST(FaultsSure, WithOneSourceTheHeadlineSaysThatNothingWasCompared) {
  const FaultReport report = find_faults(wheels_and_gyro([](double rate, double) { return rate; }, false));
  EXPECT_THAT(report.headline(), testing::StartsWith("Nothing could be compared"));
  EXPECT_TRUE(report.tested.empty());
}

TEST(FaultsSure, TwoSourcesOfOppositeSignDoNotSayWhichIsWrong) {
  const FaultReport report = comparison_of(wheels_and_gyro([](double rate, double) { return -rate; }));
  ASSERT_EQ(report.findings.size(), 1U);
  const Finding& finding = report.findings[0];
  EXPECT_EQ(finding.cause, "turn_scale");
  EXPECT_NEAR(finding.measured.at("motion.turn_scale").value, -1, 0.02);
  EXPECT_THAT(finding.headline(), testing::StartsWith("Not sure"));
  EXPECT_EQ(finding.alternatives.at(0).cause, "gyro_scale");
  EXPECT_TRUE(report.fixes().empty());
}

TEST(FaultsSure, AFaultOfNoKnownKindIsUnexplainedAndNothingIsSure) {
  const std::vector<std::function<double(double, double)>> unknown = {
      [](double rate, double) { return rate > 0 ? 1.4 * rate : rate; },  // only left turns read too much
      [](double rate, double time) { return (1 + time / 100) * rate; },  // a scale that grows
      [](double rate, double time) { return rate + time / 500; }};       // a bias that grows
  for (const auto& as_read : unknown) {
    const FaultReport report = comparison_of(wheels_and_gyro(as_read));
    ASSERT_FALSE(report.findings.empty());
    ASSERT_EQ(report.findings.back().cause, "unexplained") << report.findings.back().text;
    EXPECT_FALSE(report.findings.back().times.empty());
    EXPECT_FALSE(report.findings.back().evidence.before.empty());
    for (const Finding& finding : report.findings) EXPECT_FALSE(finding.sure) << finding.text;
  }
}

TEST(FaultsSure, ACauseThatIsTakenOutIsNotReplacedByItsNeighbour) {
  const Experiment sound = test::experiment_of("tests/fixtures/reports/healthy_tags.csv.gz");
  for (const std::string cause : {"turn_scale", "distance_scale", "sensor_position", "wheel_slip"}) {
    const Experiment faulty = test::plant(sound, cause, 3).value().experiment;
    EXPECT_EQ(comparison_of(faulty).findings.at(0).cause, cause);
    const FaultReport report = find_faults(faulty, {}, Thoroughness::opening, {cause});
    EXPECT_FALSE(report.findings.empty()) << cause;
    for (const Finding& finding : report.findings)
      EXPECT_FALSE(finding.sure) << cause << ": " << finding.text;
  }
}

TEST(FaultsSure, CalibratingLeavesWhatIsNotSureAndSaysSo) {
  const CheckedTuning checked = calibrate(wheels_and_gyro([](double rate, double) { return -rate; }), {});
  EXPECT_TRUE(checked.applied.empty());
  EXPECT_EQ(checked.left.at(0).cause, "turn_scale");
  EXPECT_EQ(checked.tuning.after->parameters().number("motion.turn_scale"), 1);
  EXPECT_NE(checked.verdict.verdict, Verdict::consistent);
}

TEST(FaultsSure, SigmasThatOnlyCoverAStuckRobotAreNotConsistent) {
  const Experiment stuck = test::experiment_of("tests/fixtures/reports/stuck.csv.gz");
  const CheckedTuning checked = tune_and_check(stuck, {});
  EXPECT_NE(checked.verdict.verdict, Verdict::consistent);
  EXPECT_THAT(checked.verdict.explanation, HasSubstr("The wheels slip"));
  EXPECT_EQ(checked.verdict_before.explanation,
            verdict_with(*compute_run(stuck), find_faults(stuck).findings).explanation);
}

TEST(Diagnosis, IsOneSentenceThatAgreesWithItsFigure) {
  const Experiment sound = test::experiment_of("localization");
  for (const double factor : {0.2, 0.5, 1.0, 2.0, 5.0, 20.0}) {
    Experiment experiment = sound;
    for (const char* name : {"sensor.sigma_range", "sensor.sigma_bearing"})
      experiment.parameters.set_number(name, factor * sound.parameters.number(name));
    const Diagnosis verdict = diagnose(*compute_run(experiment), false);
    EXPECT_EQ(verdict.verdict == Verdict::overconfident, verdict.nis_ratio > 1.5) << verdict.explanation;
    EXPECT_THAT(verdict.explanation, testing::Not(HasSubstr(". ")));
  }
}

}  // namespace
}  // namespace slamscope
