#include "core/parameters/text.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

/// A table of twenty rows, one a second.
std::string twenty_rows(const std::string& header, const std::function<std::string(int)>& cells,
                        int first_time = 0) {
  std::string table = "time," + header + "\n";
  for (int i = 0; i < 20; ++i) table += std::to_string(first_time + i) + "," + cells(i) + "\n";
  return table;
}

const std::string straight_drive = twenty_rows("v,omega", [](int) { return "1,0"; });

TEST(LogReview, PointsOutWhatIsProbablyASlip) {
  EXPECT_EQ(notices(read_table(straight_drive)), "");
  const std::string later = twenty_rows(
      "id,range,bearing", [](int) { return "1,2,0"; }, 1700000000);
  EXPECT_HAS(notices(read_files({{"a.csv", straight_drive}, {"b.csv", later}})), "do not overlap");
  EXPECT_HAS(notices(read_files({{"a.csv", straight_drive}, {"b.csv", ""}})), "b.csv is empty");
  EXPECT_HAS(notices(read_table(twenty_rows("v,omega", [](int) { return "1,20"; }))), "deg/s");
  EXPECT_HAS(notices(read_table(twenty_rows("v,omega,id,range,bearing",
                                            [](int i) { return i < 3 ? "1,0,,2,0" : "1,0,4,2,0"; }))),
             "3 of 20 sightings have no id");
  EXPECT_HAS(
      notices(read_table(twenty_rows("v,omega,gps_x,gps_y",
                                     [](int i) { return "1,0,10.400" + std::to_string(10 + i) + ",63.4"; }))),
      "longitude and latitude");
  EXPECT_HAS(notices(read_table(twenty_rows("v,omega,true_x,true_y,true_theta",
                                            [](int i) { return i < 5 ? "1,0,,," : "1,0,5,0,0"; }))),
             "begin 5 s into the drive");
}

TEST(LogReview, FixesFromBeforeTheLockDoNotSetTheStart) {
  const Log log = read_table(twenty_rows(
      "v,omega,gps_x,gps_y", [](int i) { return i < 2 ? "1,0,0,0" : "1,0,300," + std::to_string(400 + i); }));
  EXPECT_NEAR(*parse_number(log.suggestions.at("start.x")), 300, 1e-6);
  EXPECT_NEAR(*parse_number(log.suggestions.at("start.y")), 400, 1e-6);
}

TEST(LogReview, ATableWithItsOwnTruthIsAnotherDrive) {
  const Files files = {
      {"monday.csv", twenty_rows("v,omega,true_x,true_y,true_theta", [](int) { return "0,0,0,0,0"; })},
      {"tuesday.csv",
       twenty_rows("id,range,bearing,true_x,true_y,true_theta", [](int) { return "1,2,0,5,5,0"; })}};
  EXPECT_FALSE(traits_of(read_files(files, "monday.csv")).has_sightings);
}

TEST(LogReview, VictoriaParksOriginalFixesJoinItsTreesOnOneClock) {
  const Log log = read_files({{"inputs.dat", "0 1 0\n1 1 0\n2 1 0\n"},
                              {"measurements.dat", "2 9 1 0.3\n2 7 2 0.3\n"},
                              {"GPS.txt", "20.967,0,0\n22.467,1,1\n"}});
  ASSERT_EQ(log.frames.size(), 4U);
  EXPECT_TRUE(log.frames[2].gps);
  EXPECT_NEAR(log.frames[2].time, 1.5, 1e-9);
}

}  // namespace
}  // namespace slamscope::test
