#include <thread>

#include <gmock/gmock.h>

#include "core/experiment/open_log.h"
#include "core/io/export/table_log_writer.h"
#include "core/io/gps_start.h"
#include "core/io/ledger.h"
#include "core/io/text/encoding.h"
#include "core/io/text/table.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"
#include "tests/core/io/reading.h"
#include "tests/support/files.h"

namespace slamscope::test {
namespace {

using testing::ElementsAre;

constexpr const char* three_sensors =
    "time,v,omega,gyro,sensor,id,range,bearing,tag_x,tag_y,tag_theta,gps_x,gps_y,gps_sigma "
    "[cm],landmark_x,landmark_y\n"
    "0,0,0,0.1,,,,,,,,0,0,50,,\n"
    "0.5,,,0.2,,,,,,,,,,,,\n"
    "1,1,0.2,0.3,Rear Lidar,3,2,0.1,,,,1,0,,,\n"
    "1,,,,camera,4,,,1,2,0.5,,,,,\n"
    "1,,,,camera,3,,,3,2,0.5,,,,,\n"
    "1,,,,uwb,3,2.5,,,,,,,,,\n"
    ",,,,,3,,,,,,,,,3,0.2\n"
    ",,,,,4,,,,,,,,,2,2\n";

TEST(TableStreams, TheSensorColumnNamesThemInOrderOfAppearance) {
  const Log log = read_table(three_sensors);
  EXPECT_THAT(stream_names(log), ElementsAre("rear_lidar", "camera", "uwb"));
  EXPECT_EQ(log.kind_of_stream(1), SightingKind::tag);
  EXPECT_EQ(log.kind_of_stream(2), SightingKind::range);
  const std::vector<Sighting>& seen = log.frames.at(1).sightings;
  EXPECT_EQ(seen.at(3).stream, 2);
  EXPECT_EQ(seen.at(3).id, seen.at(0).id);
  EXPECT_EQ(log.names.of(seen.at(2).id), "tag 3");
  EXPECT_EQ(log.landmarks.at(0).kind, LandmarkKind::point);
  EXPECT_EQ(log.landmarks.at(1).kind, LandmarkKind::tag);
}

TEST(TableStreams, AGyroMakesNoFrameAndAFixMayHaveASigma) {
  const Log log = read_table(three_sensors);
  ASSERT_EQ(log.frames.size(), 2U);
  EXPECT_EQ(log.gyro.at(1).time, 0.5);
  EXPECT_EQ(log.gyro.at(1).rate, 0.2);
  EXPECT_EQ(log.frames[1].control->value[1], 0.2);
  EXPECT_EQ(log.frames[0].gps_sigma, 0.5);
  EXPECT_EQ(log.frames[1].gps_sigma, 0);
}

TEST(TableStreams, TheWriterKeepsAllOfThem) {
  const ScratchFolder folder;
  Log log = read_table(replaced(three_sensors, "camera,3", "camera,5"));
  log.streams.push_back({"idle", SightingKind::tag});
  log.suggestions["sensor.idle.kind"] = "tag";
  log.suggestions["sensor.camera.yaw"] = "0.25";
  std::swap(log.frames[1].sightings[0], log.frames[1].sightings[1]);
  write_table_log(log, folder / "log.csv");
  const Log again = open_log(folder / "log.csv");
  EXPECT_EQ(contents(again), contents(log));
  EXPECT_EQ(stream_names(again), stream_names(log));
  EXPECT_EQ(again.kind_of_stream(3), SightingKind::tag);
  EXPECT_EQ(again.suggestions.at("sensor.camera.yaw"), "0.25");
  EXPECT_EQ(again.gyro.size(), 3U);
  EXPECT_EQ(again.frames[0].gps_sigma, 0.5);
  EXPECT_EQ(again.landmarks.at(1).kind, LandmarkKind::tag);
}

TEST(TableStreams, KindsWithNoNameAreToldApartAcrossFiles) {
  const Log log = read_files({{"a.csv", "time,v,omega,id,range,bearing\n0,1,0,1,2,0\n1,1,0,1,2,\n"},
                              {"b.csv", "time,id,range\n1,7,4\n"},
                              {"c.csv", "time,id,tag_x,tag_y,tag_theta\n1,8,1,2,0\n"},
                              {"d.csv", "time,scan_first,scan_step,scan_ranges\n1,0,0.1,2|2|2\n"}});
  EXPECT_THAT(stream_names(log), ElementsAre("points", "ranges", "tags", "scans"));
  EXPECT_EQ(log.frames.at(1).scan->stream, 3);
  EXPECT_HAS(notices(log), "lack their range or their bearing are left out: 1");
}

TEST(TableStreams, TwoScannersKeepTheirOwnAnglesAndFrames) {
  const Log log = read_table(
      "time,v,omega,sensor,scan_angles,scan_ranges\n0,1,0,a,0|1,2|2\n0,,,b,0|1|2,3|3|3\n1,1,0,a,,2|2\n");
  ASSERT_EQ(log.frames.size(), 3U);
  EXPECT_EQ(log.frames[1].scan->stream, 1);
  EXPECT_EQ(log.frames[2].scan->angles->size(), 2U);
}

TEST(TableStreams, ASingleStreamListsTheNewColumnsAsUnused) {
  const Assignments single = {{"import.streams", "single"}};
  const Log log =
      read_table("time,v,omega,gyro,sensor,range,bearing\n0,1,0,1,a,2,0\n1,1,0,1,b,2,0\n", single);
  EXPECT_TRUE(log.streams.empty() && log.gyro.empty());
  EXPECT_HAS(notices(log), "not used: \"gyro\", \"sensor\"");
  EXPECT_HAS(refusal([&] { std::ignore = read_table(three_sensors, single); }), "mixes tags and points");
}

TEST(TableStreams, TooManySensorsOrASuggestionForAnAbsentOneAreRefused) {
  std::string text = "time,v,omega,sensor,range,bearing\n";
  for (int i = 0; i < 17; ++i) text += "0,1,0,s" + std::to_string(i) + ",2,0\n";
  EXPECT_HAS(table_refusal(text), "log.csv, line 18: \"s16\" is one sensor more");
  EXPECT_HAS(table_refusal("time,v,omega,sensor,range,bearing,suggestion\n0,1,0,a,2,0,sensor.b.yaw=1\n"),
             "no stream \"b\"");
}

TEST(TableStreams, ARecipeNamesASectionsSensorOrItsColumn) {
  const std::string recipe =
      "[recipe]\nversion = 1\n[drive]\ntag = D\ntime = $2\nv = $3\n[imu]\ntag = G\ntime = $2\ngyro = $3 "
      "[deg/s]\n"
      "[a]\ntag = A\ntime = $2\nsensor = front\nrange = $3\nbearing = $4\n"
      "[b]\ntag = B\ntime = $2\nsensor = $3\nrange = $4, $6, ...\nbearing = $5, $7, ...\n";
  const Log log = read_table("D 0 1\nD 1 1\nG 0 0\nG 1 90\nA 1 2 0\nB 1 rear 3 0 4 1\n",
                             {{"import.recipe_text", recipe}});
  EXPECT_THAT(stream_names(log), ElementsAre("front", "rear"));
  EXPECT_EQ(log.frames.at(1).sightings.at(2).stream, 1);
  EXPECT_NEAR(log.frames[1].control->value[1], pi / 2, 1e-12);
}

TEST(TableControls, WheelSpeedsBecomeTravelByEachReadingsDuration) {
  const Log log =
      read_table("time,v_left,v_right [cm/s],range,bearing\n0,0,0,,\n0.25,,,2,0\n0.5,1,200,,\n2.5,1,50,,\n");
  EXPECT_EQ(log.control_kind, ControlKind::wheels);
  EXPECT_EQ(log.frames.at(1).control->value, Vector3(1, 0.5, 0));
  EXPECT_EQ(log.frames.at(1).control->share, 0.5);
  EXPECT_EQ(log.frames.at(3).control->value, Vector3(1, 2, 0));
}

TEST(TableControls, WithNoOtherTurnTheGyroIsTheTurn) {
  const Log log = read_files(
      {{"wheels.csv", "time,speed\n0,0\n1,2\n"}, {"imu.csv", "time,gyro_z\n0,9\n0.25,0.4\n1,0.8\n"}});
  EXPECT_EQ(log.control_kind, ControlKind::velocities);
  EXPECT_LT((log.frames.at(1).control->value - Vector3(2, 0.7, 0)).norm(), 1e-12);
  EXPECT_TRUE(log.gyro.empty());
  EXPECT_HAS(join(log.account.assumed, "\n"), "so the gyro's is used");
}

TEST(TableControls, AGyroOfAnotherSignOrUnitIsSwitchedOff) {
  const auto with_gyro = [](const std::string& rate) {
    std::string text = "time,v,omega,gyro\n";
    for (int i = 0; i < 10; ++i) text += std::to_string(i) + ",1,0.5," + rate + "\n";
    return read_table(text);
  };
  EXPECT_FALSE(with_gyro("0.4").suggestions.contains("gyro.enabled"));
  EXPECT_EQ(with_gyro("0").suggestions.at("gyro.enabled"), "false");
  EXPECT_HAS(notices(with_gyro("-0.5")), "the wrong sign");
  EXPECT_HAS(notices(with_gyro("28.6")), "the wrong unit");
}

TEST(GpsStart, FollowsLateFixesOnceTheirDelayIsGiven) {
  std::string text = "time,v,omega,gps_x,gps_y\n";
  for (int i = 0; i < 30; ++i)
    text += std::to_string(i) + ",1,0," + (i < 2 ? "," : "5," + std::to_string(i - 2)) + "\n";
  const Log log = read_table(text);
  EXPECT_LT((start_from_gps(log, Parameters(), 2).value().pose - Pose(5, 0, pi / 2)).norm(), 1e-9);
  EXPECT_NEAR(suggested_number(log, "start.y"), -2, 1e-9);
}

TEST(Timestamps, KeepAUnixTimesNanosecondsAndADoublesBits) {
  const Timestamp time = std::chrono::nanoseconds(1'700'000'000'123'456'789);
  EXPECT_EQ(exact_time("1700000000.123456789", 1), time);
  EXPECT_EQ(exact_time("1.700000000123456789e+12", 1e-3), time);
  EXPECT_EQ(format_time(time), "1700000000.123456789");
  for (const double seconds : {0.1 + 0.2, -1e-12, 6.4e10}) EXPECT_EQ(Timestamp(seconds).seconds(), seconds);
}

TEST(TypedRows, KeepTheirValuesAndAreSpelledOnlyForMessages) {
  Table table = Table::blank("topic", false);
  table.append_values({0.1 + 0.2, std::vector{1.0, std::nan("")}, std::string("oak"), std::nan("")}, 7);
  EXPECT_EQ(table.number(0, 0, "x"), 0.1 + 0.2);
  EXPECT_EQ(table.numbers(0, 1).size(), 2U);
  EXPECT_FALSE(table.holds(0, 3));
  EXPECT_HAS(refusal([&] { std::ignore = table.number(0, 1, "x"); }), "topic, row 7: \"x\" is \"1|NaN\"");
}

TEST(Ledgers, HearOnlyOfTheirOwnTablesOnAnyThread) {
  const ScratchFolder folder;
  const auto own = folder.write("own.csv", "1,2\n");
  const auto other = folder.write("other.csv", "1,2\n");
  Ledger ledger;
  std::thread([&] { Table::read(own, {}, ledger).take_row(0); }).join();
  Table::read(other).take_row(0);
  Log log;
  ledger.close(LogFiles(own), log);
  EXPECT_THAT(log.account.used, ElementsAre(testing::StartsWith("own.csv")));
}

TEST(TextDecoding, EveryFormOfUnicodeAndWindows1252GiveTheSameText) {
  using namespace std::string_literals;
  for (const std::string& bytes :
       {"5°\r\n"s,
        "\xEF\xBB\xBF"
        "5°\n"s,
        "5\xB0\r"s, "5\0\xB0\0\n\0"s, "\xFE\xFF\0005\0\xB0\0\n"s, "\xFF\xFE\0\0005\0\0\0\xB0\0\0\0\n\0\0\0"s})
    EXPECT_EQ(decode_text(bytes, "file"), "5°\n");
  EXPECT_EQ(decode_text("\x80\x81", "file"), "€\u0081");
  for (const char* degree : {"°", "\xB0"})
    EXPECT_TRUE(decode_text(std::string(100'001, '1') + degree + "\n", "file").ends_with("1°\n"));
  EXPECT_TRUE(is_utf8("") && is_utf8("θ"));
  EXPECT_FALSE(is_utf8("long \xE9t\xE9"));
}

}  // namespace
}  // namespace slamscope::test
