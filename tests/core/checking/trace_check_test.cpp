#include <cstring>
#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/stages/traced_run.h"
#include "core/math/angle.h"
#include "core/platform/input_error.h"
#include "core/run/replay.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/traced_ekf.h"

namespace slamscope::checking {
namespace {

using testing::HasSubstr;

class TraceCheck : public testing::Test {
 protected:
  static Experiment drive(const Assignments& flags = {}) {
    return test::experiment_of("multi-sighting", overlay({{"sim.steps", "80"}}, flags));
  }

  std::string bytes_of(const test::TracedEkf& filter) {
    filter.record(*given.log, folder / "mine.trace");
    return test::read_text(folder / "mine.trace");
  }

  CheckReport check_bytes(const std::string& bytes) {
    return check_trace(given, traces::parse_trace(bytes, "mine.trace")).report;
  }
  CheckReport check(const test::TracedEkf& filter) { return check_bytes(bytes_of(filter)); }

  /// A letter for each stage: right, wrong or untested.
  static std::string letters(const CheckReport& report) {
    std::string text;
    for (const StageReport& stage : report.stages) text += name_of(stage.status).front();
    return text;
  }

  std::string error_of(const std::string& bytes) {
    try {
      (void)check_bytes(bytes);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }

  test::ScratchFolder folder;
  Experiment given = drive();
};

TEST_F(TraceCheck, ACorrectFilterIsRightInEveryStageAndItsSigmasAreRead) {
  const CheckReport report = check({});
  EXPECT_EQ(letters(report), "rrrrr") << report.explanation;
  EXPECT_TRUE(report.agrees);
  EXPECT_LT(report.largest_gap, 1e-6);
  EXPECT_THAT(report.explanation, testing::AllOf(HasSubstr("σ δd 0.03 m"), HasSubstr("σ range 0.15 m")));
}

TEST_F(TraceCheck, TakesTheFormsThatRealSolutionsHave) {
  const std::vector<std::pair<test::TracedEkf, const char*>> forms = {
      {{.gives_ids = false}, "sighting by sighting"},
      {{.gives_ids = false, .is_batch = true}, "in a batch"},
      {{.gives_matrices = true, .is_batch = true}, "angle first"},
      {{.has_signatures = true}, "signature"},
      {{.per_metre = 1000, .per_radian = degrees(1)}, "millimetres, keeps angles in degrees"},
      {{.noise_grows_with_range = true}, "each sighting its own noise"},
      {{.frames = 50}, "ends at frame 49"}};
  for (const auto& [filter, words] : forms) {
    const CheckReport report = check(filter);
    EXPECT_EQ(letters(report), "rrrrr") << words << ": " << report.explanation;
    EXPECT_THAT(report.explanation, HasSubstr(words));
  }
}

TEST_F(TraceCheck, NeedsNoIdsInTheLog) {
  given = drive({{"sim.hide_ids", "true"}});
  EXPECT_EQ(letters(check({.gives_ids = false})), "rrrrr");
  EXPECT_THAT(letters(check({.bugs = {"sign_in_h"}, .gives_ids = false})), testing::MatchesRegex("rr[ru]wr"));
  EXPECT_EQ(letters(check({.bugs = {"clipped_innovation"}, .gives_ids = false})), "rrwrr");
}

TEST_F(TraceCheck, EachBugIsPlacedInItsOwnStageAlone) {
  for (const auto& [bug, stages] : {std::pair{"long_step", "wrrrr"},
                                    {"one_sided_step", "wrrrr"},
                                    {"sign_in_f", "rwrrr"},
                                    {"clipped_innovation", "rrwrr"},
                                    {"sign_in_h", "rrrwr"},
                                    {"no_pose_term", "rrrrw"}}) {
    const CheckReport report = check({.bugs = {bug}});
    EXPECT_EQ(letters(report), stages) << bug << ": " << report.explanation;
    EXPECT_FALSE(report.agrees);
  }
}

TEST_F(TraceCheck, TwoSlipsInTheGainDoNotGetTheInnovationBlamed) {
  EXPECT_THAT(letters(check({.bugs = {"sign_in_h", "half_gain"}})), testing::MatchesRegex("rr[ru]wr"));
}

TEST_F(TraceCheck, AllFiveCanBeWrongAtOnce) {
  const CheckReport report =
      check({.bugs = {"long_step", "sign_in_f", "clipped_innovation", "sign_in_h", "no_pose_term"}});
  EXPECT_EQ(letters(report), "wwwww") << report.explanation;
  EXPECT_THAT(report.mistakes, testing::ElementsAre("motion_jacobian", "bearing_jacobian_sign",
                                                    "no_pose_term_in_new_landmark"));
}

TEST_F(TraceCheck, AWrongStageHasItsFirstStepEntryValuesSlipAndCost) {
  const CheckReport report = check({.bugs = {"long_step"}});
  const StageReport& stage = report.stages[0];
  const double distance = given.log->frames[1].control.value_or(Control()).value[0];
  const WrongEntry entry = stage.entry.value_or(WrongEntry());
  EXPECT_EQ(stage.first.value_or(TracePlace()).step, 1U);
  EXPECT_EQ(entry.name, "x[x]");
  EXPECT_NEAR(entry.right, distance, 1e-3);
  EXPECT_NEAR(entry.yours, 1.2 * distance, 1e-3);
  EXPECT_EQ(stage.slip, "The distance is 1.2 times the log's.");

  const traces::Trace wrong = traces::parse_trace(bytes_of({.bugs = {"long_step"}}), "wrong");
  const traces::Trace right = traces::parse_trace(bytes_of({}), "right");
  double gap = 0;
  for (std::size_t i = 0; i < right.records.size(); ++i)
    gap = std::max(gap, (wrong.records[i].x().head<2>() - right.records[i].x().head<2>()).norm());
  EXPECT_NEAR(stage.cost.value_or(0), gap, 1e-6);
  EXPECT_THAT(report.headline, testing::StartsWith("Predict's mean is wrong, which moves"));
  EXPECT_THAT(check({.bugs = {"slightly_long_step"}}).headline, testing::StartsWith("Nearly right"));
}

TEST_F(TraceCheck, ACourseCanAllowASimplification) {
  given.parameters.set("check.allow", "no_pose_term_in_new_landmark");
  const CheckReport report = check({.bugs = {"no_pose_term"}});
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("The course allows this"));
  given.parameters.set("check.allow", "no_angle_warp");
  EXPECT_THAT(error_of(bytes_of({})), HasSubstr("did you mean no_angle_wrap"));
}

TEST_F(TraceCheck, ATraceOfAnotherLogIsNotBlamed) {
  const std::vector traces{bytes_of({}), bytes_of({.gives_matrices = true})};
  given = drive({{"sim.seed", "77"}});
  for (const std::string& bytes : traces) {
    const CheckReport report = check_bytes(bytes);
    EXPECT_EQ(report.ruling, Ruling::cannot_tell);
    EXPECT_EQ(letters(report), "uuuuu");
  }
}

TEST_F(TraceCheck, TheRunOfATraceHasItsPosesAndMarksTheWrongEntries) {
  const traces::Trace trace = traces::parse_trace(bytes_of({.bugs = {"sign_in_f"}}), "mine.trace");
  const auto run = traced_run(given, check_trace(given, trace));
  ASSERT_EQ(run->frames.size(), given.log->frames.size());
  EXPECT_EQ(run->frames.back().pose.head<2>(), trace.records.back().x().head<2>());
  EXPECT_EQ(3 + 2 * std::ssize(run->last.landmarks), trace.records.back().size());
  const auto snapshot = Replay(run).snapshot(40, {.steps = true});
  const NamedMatrix& F = *snapshot->steps.at(0).find("F");
  EXPECT_EQ(F.wrong.count(), 1);
  EXPECT_TRUE(F.wrong(0, 2));
  EXPECT_NEAR(F.yours(0, 2), -F.value(0, 2), 1e-9);
}

TEST_F(TraceCheck, ATraceThatIsCutOffIsReadAndADamagedOneGetsTheStepAndTheCause) {
  const std::string bytes = bytes_of({});
  const CheckReport cut = check_bytes(bytes.substr(0, bytes.size() / 2 + 3));
  EXPECT_TRUE(cut.agrees);
  EXPECT_THAT(cut.explanation, HasSubstr("cut off in a record after step"));

  const traces::Trace trace = traces::parse_trace(bytes, "mine.trace");
  const auto predict = std::ranges::find(trace.records, traces::Call::predicted, &traces::Record::call);
  const std::size_t next =
      traces::header_bytes + sizeof(double) * (predict[1].x().data() - trace.records[0].x().data());
  EXPECT_THAT(error_of(std::string(bytes).replace(next, 8, 8, '\0')),
              testing::AllOf(HasSubstr("mine.trace, step 1"), HasSubstr("the kind of record is 0")));
  EXPECT_THAT(error_of(std::string(bytes).replace(16, 1, "2")), HasSubstr("has version \"2\""));
  EXPECT_THAT(error_of(bytes + bytes), HasSubstr("more after its end"));
  EXPECT_THAT(error_of(bytes.substr(0, traces::header_bytes)), HasSubstr("is empty"));
  EXPECT_THAT(error_of("time,x,y,theta\n0,0,0,0\n1,1,0,0\n"), HasSubstr("not a trace"));
}

TEST_F(TraceCheck, WildNumbersGetAnAnswerOrAnError) {
  const std::string whole = bytes_of({.gives_matrices = true, .frames = 12});
  const std::array wild = {std::nan(""), HUGE_VAL, -1e300, 0.0, 1.0, 3.0, 5.0, 1e9};
  std::mt19937 generator(1);
  int answered = 0;
  for (int trial = 0; trial < 24; ++trial) {
    std::string bytes = whole;
    for (int i = 0; i < 4; ++i)
      std::memcpy(&bytes[8 * (3 + generator() % (bytes.size() / 8 - 3))], &wild[generator() % wild.size()],
                  8);
    try {
      const auto run = traced_run(given, check_trace(given, traces::parse_trace(bytes, "mine.trace")));
      for (std::size_t frame = 0; frame < run->frames.size(); ++frame)
        EXPECT_EQ(Replay(run).snapshot(frame, {.steps = true, .covariance = true})->frame, frame);
      ++answered;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("mine.trace, step "));
    }
  }
  EXPECT_GT(answered, 5);
}

}  // namespace
}  // namespace slamscope::checking
