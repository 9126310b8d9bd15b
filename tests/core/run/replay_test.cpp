#include "core/run/replay.h"

#include <random>

#include <Eigen/LU>
#include <gtest/gtest.h>

#include "core/run/stepper.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using Eigen::MatrixXd;
using test::experiment_of;

TEST(Replay, PlayingSteppingBackAndScrubbingGiveTheSameBits) {
  for (const char* scenario : {"multi-sighting", "clutter", "range-only", "tags-square", "room"}) {
    SCOPED_TRACE(scenario);
    const auto run =
        compute_run(experiment_of(scenario), {.checkpoint_budget = interactive_checkpoint_budget});
    const std::size_t count = std::min<std::size_t>(run->frames.size(), 500);
    Replay replay(run);
    std::vector<std::shared_ptr<const Snapshot>> played;
    for (std::size_t i = 0; i < count; ++i) {
      played.push_back(replay.snapshot(i));
      ASSERT_EQ(played[i]->belief.pose, run->frames[i].pose);
    }
    std::mt19937 engine(5);
    for (std::size_t i = 0; i < 24; ++i) {
      const std::size_t frame = i < 6 ? count - 1 - i : engine() % count;
      const SnapshotRequest request{i % 2 == 0, i % 3 == 0, 1};
      ASSERT_TRUE(test::same_bits(replay.snapshot(frame, request)->belief, played[frame]->belief))
          << "frame " << frame;
    }
  }
}

TEST(Replay, CheckpointsStayWithinTheirBudgetAndChangeNoBit) {
  const Experiment experiment = experiment_of("multi-sighting", {{"sim.steps", "8000"}});
  constexpr std::size_t budget = 100'000;
  const auto run = compute_run(experiment, {.checkpoint_budget = budget});
  std::size_t bytes = 0;
  for (const Checkpoint& checkpoint : run->checkpoints) bytes += checkpoint.stepper->bytes();
  EXPECT_GT(run->checkpoints.size(), 2U);
  EXPECT_LE(bytes, budget);
  EXPECT_TRUE(test::same_bits(Replay(run).snapshot(8000)->belief, compute_run(experiment)->last));
}

void expect_step_follows_from_its_numbers(const Step& step, bool retracts) {
  const auto get = [&](const char* symbol) -> const MatrixXd& { return step.find(symbol)->value; };
  const auto sandwich = [&](const char* outer, const char* inner) {
    return MatrixXd(MatrixXd(get(outer) * get(inner)) * MatrixXd(get(outer).transpose()));
  };
  const auto expect_near = [&](const MatrixXd& a, const MatrixXd& b) {
    EXPECT_LT((a - b).unaryExpr(&wrap).norm(), 1e-9) << step.title;
  };
  if (step.phase == Phase::predict) {
    expect_near(sandwich("F", "P") + get("Q"), get("P⁺"));
    expect_near(get("x⁺"), step.after->pose);
  } else if (step.phase == Phase::update) {
    const MatrixXd inverse = get("S").inverse();
    expect_near(get("z") - get("ẑ"), get("ν"));
    expect_near(sandwich("H", "P") + get("R"), get("S"));
    expect_near(MatrixXd(get("P") * MatrixXd(get("H").transpose())) * inverse, get("K"));
    expect_near(MatrixXd(get("ν").transpose()) * MatrixXd(inverse * get("ν")), get("NIS"));
    expect_near(get("x") + MatrixXd(get("K") * get("ν")), get("x⁺"));
    expect_near(get("P") - sandwich("K", "S"), get("P⁺"));
    if (!retracts) expect_near(get("x⁺").topRows(3), step.after->pose);
  } else if (step.phase == Phase::augment) {
    expect_near(sandwich("Gp", "P") + sandwich("Gz", "R"), get("Pmm"));
    expect_near(get("m"), step.after->find(step.landmark)->value.head(get("m").rows()));
  }
}

TEST(Inspector, EachStepCanBeRecomputedFromItsOwnNumbers) {
  for (const std::string kind : {"ekf", "iterated", "fej", "invariant", "ukf"}) {
    for (const char* update : {"sequential", "batch"}) {
      SCOPED_TRACE(kind + " " + update);
      Replay replay(test::run_source("multi-sighting", {{"filter.kind", kind},
                                                        {"filter.update", update},
                                                        {"sim.steps", "60"},
                                                        {"sensor.max_range", "9"}}));
      std::map<Phase, int> counts;
      for (std::size_t frame = 0; frame <= 60; ++frame) {
        const auto snapshot = replay.snapshot(frame, {.steps = true});
        for (const Step& step : snapshot->steps) {
          expect_step_follows_from_its_numbers(step, kind == "invariant");
          ++counts[step.phase];
        }
        ASSERT_TRUE(test::same_bits(*snapshot->steps.back().after, snapshot->belief));
      }
      EXPECT_EQ(counts.size(), 4U);
    }
  }
}

TEST(Inspector, CovarianceAndCorrelationDescribeTheSameMap) {
  const auto run = test::run_source("multi-sighting");
  const LandmarkEstimate& chosen = run->last.landmarks.back();
  const auto snapshot =
      Replay(run).snapshot(run->frames.size() - 1, {.covariance = true, .selected = chosen.id});
  const CovarianceView& view = *snapshot->covariance;
  const Eigen::Index last = view.matrix.rows() - 2;
  ASSERT_EQ(view.landmark_of_state[last], chosen.id);
  EXPECT_NEAR(view.matrix(last, last + 1), chosen.covariance(0, 1), 1e-6);
  EXPECT_NEAR(snapshot->correlation.at(chosen.id), 1, 1e-6);
  // No pair of axes can correlate more than the best pair.
  const double along_x =
      std::abs(view.matrix(3, last)) / std::sqrt(view.matrix(3, 3) * view.matrix(last, last));
  EXPECT_GE(snapshot->correlation.at(view.landmark_of_state[3]), along_x - 1e-3);
}

}  // namespace
}  // namespace slamscope
