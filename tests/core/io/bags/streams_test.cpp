#include <gmock/gmock.h>

#include "core/experiment/open_log.h"
#include "core/experiment/source.h"
#include "core/io/log_reader.h"
#include "core/io/scenarios/scenario.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/core/io/reading.h"
#include "tests/support/files.h"

namespace slamscope::test {
namespace {

using testing::ElementsAre;

class BagStreams : public testing::Test {
 protected:
  void write(const std::function<void(BagWriter&)>& record = add_drive_with_every_sensor) {
    BagWriter bag(file_, {});
    record(bag);
  }
  [[nodiscard]] Log read(const Assignments& import = {}) const { return read_recorded_log(file_, import); }

  ScratchFolder folder_;
  std::filesystem::path file_ = folder_ / "run.mcap";
};

TEST_F(BagStreams, EachSensorIsAStreamWithItsOwnMountAndCountsOnce) {
  write();
  const Log log = read();
  EXPECT_THAT(stream_names(log), ElementsAre("aruco_markers", "scan", "rear_scan"));
  EXPECT_NEAR(suggested_number(log, "sensor.offset"), 0.1, 1e-6);
  EXPECT_NEAR(suggested_number(log, "sensor.scan.offset"), 0.2, 1e-6);
  EXPECT_NEAR(suggested_number(log, "sensor.rear_scan.offset"), -0.3, 1e-6);
  EXPECT_NEAR(std::abs(suggested_number(log, "sensor.rear_scan.yaw")), pi, 1e-6);
  const std::string ignored = join(log.account.ignored, "\n");
  EXPECT_HAS(ignored, "31 messages: it would count the sensor of /scan twice");
  EXPECT_HAS(ignored, "frames of /tf: it would count the sensor of /aruco_markers twice");
}

TEST_F(BagStreams, NamedTopicsAreTheStreamsInThatOrder) {
  write();
  for (const char* topics : {"scans=/rear/scan /scan", "scans=/rear/scan, /scan, gps=none"})
    EXPECT_THAT(stream_names(read({{"import.topics", topics}})), ElementsAre("rear_scan", "scan")) << topics;
  EXPECT_THAT(stream_names(read({{"import.topics", "sightings=none"}})), ElementsAre("scan", "rear_scan"));
  EXPECT_TRUE(read({{"import.topics", "gyro=none"}}).gyro.empty());
  EXPECT_HAS(refusal([&] {
               std::ignore = read({{"import.topics", "odometry=/odom /odom:twist"}});
             }),
             "takes one topic");
}

TEST_F(BagStreams, AFurtherLidarThatNoTransformPlacesIsLeftOut) {
  write([](BagWriter& bag) {
    add_drive(bag, 0, 10);
    add_scan(bag, drive_start + 1, {1, 2}, 0, 0.1F, 0, "/rear/scan", "rear_laser");
  });
  const Log log = read();
  EXPECT_THAT(stream_names(log), ElementsAre("beacons", "scan"));
  EXPECT_HAS(join(log.account.ignored, "\n"), "no transform says where this further lidar sits");
}

TEST_F(BagStreams, AnUndecodableExtraTopicDoesNotStopTheRest) {
  write([](BagWriter& bag) {
    add_drive(bag, 0, 10);
    bag.add("/imu", "sensor_msgs/Imu", drive_start + 1, Wire(bag).count(1).bytes());
  });
  EXPECT_HAS(notices(read()), "cannot be decoded as sensor_msgs/Imu");
}

TEST_F(BagStreams, AnImuThatMarksItsTurnRateAsAbsentGivesNoGyro) {
  write([](BagWriter& bag) {
    add_drive(bag, 0, 10);
    std::vector<double> fields(37, 0.5);
    fields[16] = -1;  // the first of angular_velocity_covariance
    bag.add("/imu", "sensor_msgs/Imu", drive_start + 1,
            Wire(bag).header(drive_start + 1, "imu").numbers(fields).bytes());
  });
  const Log log = read();
  EXPECT_TRUE(log.gyro.empty());
  EXPECT_HAS(notices(log), "no turn rate are left out: 1 of 1");
}

TEST_F(BagStreams, TheGyroStandsBesideTheWheelsAndMeasuresTheirError) {
  write();
  const Log log = read();
  EXPECT_EQ(log.gyro.size(), 121U);
  EXPECT_NEAR(log.gyro.back().rate, 0.41, 1e-9);
  EXPECT_NEAR(suggested_number(log, "gyro.bias"), 0.01, 1e-6);
  // Each reading turns by 0.05 rad, and the wheels are off by 0.2 rad in each radian.
  EXPECT_NEAR(std::sqrt(suggested_number(log, "motion.alpha_turn") * 0.05), 0.2, 0.02);
}

TEST_F(BagStreams, EachFixHasItsOwnSigma) {
  write();
  std::vector<double> sigmas;
  for (const Frame& frame : read().frames) {
    if (frame.gps) sigmas.push_back(frame.gps_sigma);
  }
  const double fixes_in_two_seconds = 31.0 / 6;
  EXPECT_NEAR(sigmas.at(0), std::sqrt(fixes_in_two_seconds), 1e-6);
  EXPECT_NEAR(sigmas.back(), 3 * sigmas.at(0), 1e-6);
}

TEST_F(BagStreams, OpeningSurveysEachLidarUnderTheUsersValuesAndReadingDoesNot) {
  write();
  EXPECT_FALSE(read().suggestions.contains("association.scan.method"));
  const Log log = open_log(file_);
  EXPECT_EQ(log.kind_of_stream(0), SightingKind::range_bearing);
  EXPECT_EQ(log.kind_of_stream(2), SightingKind::wall);
  EXPECT_EQ(log.suggestions.at("association.rear_scan.method"), "jcbb");
  EXPECT_FALSE(log.suggestions.contains("association.method"));
  EXPECT_EQ(open_log(file_, {{"sensor.rear_scan.kind", "range_bearing"}}).kind_of_stream(2),
            SightingKind::range_bearing);

  const auto turn_noise = [&](Assignments flags) {
    flags["import.topics"] = "scans=/scan";
    return suggested_number(open_log(file_, flags), "motion.alpha_turn");
  };
  EXPECT_LT(turn_noise({{"motion.turn_scale", "1.25"}}), turn_noise({}) / 2);
}

TEST_F(BagStreams, AVersion1ScenarioReadsOneStreamEvenAfterItIsSavedAgain) {
  write();
  const auto old = folder_.write("old.ini", "[scenario]\nversion = 1\nlog = run.mcap\n");
  write_scenario(read_scenario(old), folder_ / "copied.ini");
  const Source source = open_source(old);
  write_scenario(scenario_of(source, {}, source.recorded_traits), folder_ / "saved.ini");
  folder_.write("bare.ini", "[scenario]\nlog = run.mcap\n");
  EXPECT_HAS(read_text(folder_ / "saved.ini"), "version = 2");
  for (const char* name : {"old.ini", "copied.ini", "saved.ini", "bare.ini"}) {
    const LogTraits traits = open_source(folder_ / name).recorded_traits;
    EXPECT_EQ(traits.streams.size(), 1U) << name;
    EXPECT_FALSE(traits.has_gyro || traits.has_fix_sigmas || traits.has_scans) << name;
  }
  EXPECT_EQ(open_source(folder_.write("new.ini", "[scenario]\nversion = 2\nlog = run.mcap\n"))
                .recorded->stream_count(),
            3);
}

}  // namespace
}  // namespace slamscope::test
