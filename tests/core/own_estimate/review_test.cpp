#include <gmock/gmock.h>

#include "core/io/text/stamp.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "tests/core/io/bags/bag_fixture.h"
#include "tests/support/planted_estimates.h"

namespace slamscope::test {
namespace {

std::vector<std::string> event_kinds(const EstimateReview& review) {
  std::vector<std::string> kinds;
  for (const EstimateEvent& event : review.events) kinds.push_back(event.kind);
  return kinds;
}

TEST(OwnEstimate, PlantedFaultsAreTimedAndSoundEstimatesAreLeftAlone) {
  for (int seed = 3; seed <= 4; ++seed) {
    const EstimateTrial trial(seed);
    for (const Plant sound : {Plant::nothing, Plant::convergence})
      EXPECT_THAT(event_kinds(trial.review(trial.estimate_with(sound))), testing::IsEmpty()) << seed;
    EXPECT_THAT(event_kinds(trial.review(trial.estimate_of_another_filter())), testing::IsEmpty()) << seed;
    for (const Plant plant :
         {Plant::jump, Plant::slide, Plant::lag, Plant::overconfidence_with_large_errors}) {
      const EstimateReview review = trial.review(trial.estimate_with(plant));
      EXPECT_TRUE(trial.is_right(review, plant)) << seed << ", fault " << static_cast<int>(plant);
      EXPECT_EQ(review.events.size(), 1U) << seed << ", fault " << static_cast<int>(plant);
    }
  }
}

TEST(OwnEstimate, OneOnAnotherClockAndInAnotherFrameIsAlignedWithANotice) {
  const EstimateTrial trial(1);
  OwnEstimate estimate = trial.estimate_with(Plant::jump);
  estimate.is_on_logs_clock = false;
  for (EstimatedPose& pose : estimate.poses) {
    pose.time += 1234.5;
    pose.pose = compose({500'000, 5'400'000, 1}, pose.pose);
  }
  const EstimateReview review = trial.review(estimate);
  EXPECT_TRUE(trial.is_right(review, Plant::jump));
  EXPECT_THAT(join(review.notices, " "),
              testing::ContainsRegex("another clock.*-1234\\.[45].*another frame"));
}

TEST(OwnEstimate, OneOfAnotherDriveIsNotCompared) {
  OwnEstimate estimate = EstimateTrial(3).estimate_with(Plant::nothing);
  estimate.is_on_logs_clock = false;
  for (EstimatedPose& pose : estimate.poses) pose.time += 1000;
  const EstimateReview review = EstimateTrial(1).review(estimate);
  EXPECT_FALSE(review.position_rmse);
  EXPECT_THAT(review.notices, testing::ElementsAre(testing::HasSubstr("fits no stretch")));
}

TEST(OwnEstimate, ACovarianceThatIsConstantOrFarTooLargeIsNamed) {
  const EstimateTrial trial(1);
  OwnEstimate estimate = trial.estimate_with(Plant::nothing);
  for (EstimatedPose& pose : estimate.poses) *pose.covariance *= 100;
  EXPECT_THAT(event_kinds(trial.review(estimate)), testing::ElementsAre("covariance_too_large"));
  for (EstimatedPose& pose : estimate.poses) pose.covariance = Matrix3::Identity();
  EXPECT_THAT(event_kinds(trial.review(estimate)), testing::Contains("covariance_constant"));
}

TEST(OwnEstimate, ACovarianceThatShrinksBelowWhatCanBeTestedGetsANoticeAndNoEvent) {
  const EstimateTrial trial(2);
  OwnEstimate estimate = trial.estimate_of_another_filter();
  for (EstimatedPose& pose : estimate.poses) *pose.covariance /= pose.time < 40 ? 1 : 100;
  const EstimateReview review = trial.review(estimate);
  EXPECT_THAT(event_kinds(review), testing::IsEmpty());
  EXPECT_THAT(review.notices, testing::Contains(testing::HasSubstr("-fold at 40 s")));
}

TEST(OwnEstimate, OneThatIsStuckHasLeftTheDataAndDoesNotLag) {
  const EstimateTrial trial(1);
  OwnEstimate estimate = trial.estimate_with(Plant::nothing);
  for (EstimatedPose& pose : estimate.poses) pose = {pose.time, Pose::Zero()};
  EXPECT_THAT(event_kinds(trial.review(estimate)),
              testing::AllOf(testing::Contains("left_the_data"), testing::Not(testing::Contains("lag"))));
  estimate.poses.resize(2);
  EXPECT_THAT(trial.review(estimate).notices, testing::Contains(testing::HasSubstr("at only 2 poses")));
}

TEST(OwnEstimate, OnlyASureFindingOfThatMomentExplainsASlide) {
  const EstimateTrial trial(2);
  const OwnEstimate estimate = trial.estimate_with(Plant::slide);
  Finding slip{"wheel_slip", "", ""};
  const auto headline = [&] { return trial.review(estimate, {&slip, 1}).events.at(0).headline(); };
  slip.times = {{trial.onset, trial.onset + 3}};
  EXPECT_THAT(headline(),
              testing::MatchesRegex("It slid [0-9.]+ m from [0-9.]+ s, while the wheels slipped\\."));
  slip.sure = false;
  EXPECT_THAT(headline(), testing::Not(testing::HasSubstr("wheels")));
  slip.sure = true;
  slip.times = {{trial.onset + 20, trial.onset + 23}};
  EXPECT_THAT(headline(), testing::Not(testing::HasSubstr("wheels")));
}

TEST(OwnEstimate, ASoundOneIsNotAccusedWhereSlamscopesOwnPathIsWrong) {
  for (const int seed : {2, 4}) {
    for (const Assignments& wrong :
         {Assignments{{"sensor.mirrored", "true"}},
          Assignments{{"filter.task", "odometry"}, {"motion.turn_scale", "1.2"}}}) {
      EstimateTrial trial(seed);
      Experiment experiment = trial.run->experiment;
      experiment.parameters.apply(wrong);
      trial.run = compute_run(experiment);
      EXPECT_THAT(event_kinds(trial.review(trial.estimate_with(Plant::nothing))), testing::IsEmpty()) << seed;
    }
  }
}

class EstimateInBag : public BagFixture {
 protected:
  /// The wheels read a tenth too much of the arc.
  static void add_drive_and_truth(BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, arc_at(0.22 * t));
    add_transform(bag, "/tf", time, "odom", "base_link", in_space(arc_at(0.22 * t)));
    add_odometry(bag, "/ground_truth", time, arc_at(0.2 * t));
  }

  static void add_pose_with_covariance(BagWriter& bag, const std::string& topic, double time,
                                       const Pose& pose) {
    std::vector<double> covariance(36);
    covariance[0] = 0.01;
    covariance[7] = 0.04;
    covariance[35] = 0.09;
    bag.add(topic, "geometry_msgs/PoseWithCovarianceStamped", time,
            Wire(bag).header(time, "map").pose(in_space(pose)).numbers(covariance).bytes());
  }

  [[nodiscard]] std::vector<std::string> names(const std::string& topics = {}) const {
    std::vector<std::string> found;
    for (const auto& estimate : read({{"import.topics", topics}}).own_estimates)
      found.push_back(estimate->name);
    return found;
  }
};

TEST_F(EstimateInBag, EachIsFoundWithoutFlagsButNoGoalAndNoOdometry) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf", time, "map", "odom", in_space({1, 2, pi / 2}));
    add_drive_and_truth(bag, time, t);
    add_odometry(bag, "/odometry/filtered", time, arc_at(0.2 * t));
    for (const char* topic : {"/amcl_pose", "/initialpose"})
      add_pose_with_covariance(bag, topic, time, arc_at(0.2 * t));
  });
  EXPECT_THAT(names(), testing::ElementsAre("/amcl_pose", "/odometry/filtered", "map → odom"));
  EXPECT_THAT(names("odometry=/odometry/filtered"), testing::ElementsAre("/amcl_pose", "map → odom"));
  EXPECT_THAT(names("estimate=/tf /initialpose"), testing::ElementsAre("map → odom", "/initialpose"));
  EXPECT_THAT(names("estimate=none"), testing::IsEmpty());
  const auto estimates = read().own_estimates;
  EXPECT_EQ(estimates[0]->poses[0].covariance->diagonal(), Vector3(0.01, 0.04, 0.09));
  EXPECT_TRUE(estimates[1]->may_drift);
  EXPECT_LT(pose_difference(estimates[2]->poses.back().pose, compose({1, 2, pi / 2}, arc_at(0.44))).norm(),
            1e-6);
}

TEST_F(EstimateInBag, ACorrectionThatNeverChangesIsNamed) {
  write(
      [](BagWriter& bag, double time, double t) {
        add_transform(bag, "/tf", time, "map", "odom", in_space({1, 2, 3}));
        add_drive_and_truth(bag, time, t);
      },
      12);
  EXPECT_THAT(event_kinds(review_own_estimates(*run_source(file_)).at(0)),
              testing::Contains("never_corrects"));
}

TEST_F(EstimateInBag, ACorrectionOnAnotherClockReachesNoNodeAndASecondPublisherIsLeftOut) {
  const auto add_correction = [](BagWriter& bag, double time, double lead, const Pose& correction) {
    bag.add("/tf", "tf2_msgs/TFMessage", time,
            Wire(bag).count(1).header(time + lead, "map").text("odom").pose(in_space(correction)).bytes());
  };
  for (const bool has_sound_one : {false, true}) {
    write([&](BagWriter& bag, double time, double t) {
      if (has_sound_one) add_correction(bag, time, 0.5, {1, 0, 0});
      add_correction(bag, time, 5000, {7, 0, 0});
      add_drive_and_truth(bag, time, t);
    });
    const auto run = run_source(file_);
    EXPECT_NEAR(run->log().own_estimates.at(0)->poses.at(0).pose.x(), has_sound_one ? 1 : 7, 1e-6);
    EXPECT_EQ(join(run->log().notices, " ").find("several nodes") != std::string::npos, has_sound_one);
    const std::vector<EstimateEvent> events = review_own_estimates(*run).at(0).events;
    ASSERT_EQ(events.size(), has_sound_one ? 0U : 1U);
    for (const EstimateEvent& event : events)
      EXPECT_THAT(event.text(), testing::HasSubstr("5000 s ahead of"));
  }
}

TEST_F(EstimateInBag, AYawInPlaceOfAQuaternionIsReadWithANotice) {
  write([](BagWriter& bag, double time, double t) {
    add_drive_and_truth(bag, time, t);
    bag.add("/ekf", "geometry_msgs/PoseStamped", time,
            Wire(bag).header(time, "map").numbers({0, 0, 0, 0, 0, t, 1}).bytes());
  });
  const Log log = read();
  const EstimatedPose& last = log.own_estimates.at(0)->poses.back();
  EXPECT_NEAR(last.pose.z(), 2, 1e-6);
  EXPECT_THAT(log.notices, testing::Contains(testing::HasSubstr("z is read as the yaw")));
}

TEST_F(EstimateInBag, HeadingsInDegreesAreRefusedUntilTheHeaderSaysSo) {
  write(add_drive_and_truth);
  std::string rows;
  for (int i = 0; i <= 60; ++i) {
    const Pose pose = arc_at(0.1 * i);
    rows += join(std::array{std::to_string(i), format_number(pose.x()), format_number(pose.y()),
                            format_number(degrees(pose.z()))},
                 ",") +
            "\n";
  }
  const auto with_header = [&](const std::string& header) {
    return read({{"import.estimate", folder_.write("elsewhere/mine.csv", header + rows)}});
  };
  EXPECT_THAT([&] { with_header("time,x,y,theta\n"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("theta [deg]")));
  EXPECT_NEAR(with_header("time,x,y,theta [deg]\n").own_estimates.at(0)->poses.at(10).pose.z(), 1, 1e-6);
}

TEST_F(EstimateInBag, ATumFileIsReadAndItsBrokenRowIsNamed) {
  write(add_drive_and_truth, 12);
  std::string rows;
  for (int i = 0; i <= 120; ++i) {
    const Pose pose = arc_at(0.02 * i);
    rows += format_time(static_cast<std::int64_t>(drive_start), i / 10.0) + " " +
            (i == 50 ? "nan" : format_number(pose.x() + (i >= 80 ? 1 : 0))) + " " + format_number(pose.y()) +
            " 0 0 0 " + format_number(std::sin(pose.z() / 2)) + " " + format_number(std::cos(pose.z() / 2)) +
            "\n";
  }
  const auto file = folder_.write("elsewhere/mine.tum", rows);
  const auto run = run_source(file_, {{"import.estimate", file}});
  EXPECT_THAT(run->log().notices, testing::Contains(testing::HasSubstr("1 row with no finite pose")));
  EXPECT_THAT(run->log().files, testing::Contains(file));
  const EstimateReview review = review_own_estimates(*run).at(0);
  ASSERT_THAT(event_kinds(review), testing::ElementsAre("jump"));
  EXPECT_NEAR(review.events[0].time, 8, 1e-3);
  EXPECT_NEAR(*review.largest_gap, 1, 1e-3);
}

}  // namespace
}  // namespace slamscope::test
