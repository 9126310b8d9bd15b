// Logs as loggers leave them: bad rows, odd clocks, long ids, and the layouts that recipes must reach.
#include "core/io/suggestions.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

std::string lines_of(int count, const std::function<std::string(const std::string&)>& line) {
  std::string text;
  for (int i = 0; i < count; ++i) text += line(std::to_string(i)) + "\n";
  return text;
}

double travel_of(const Log& log) { return dead_reckon(log).back().x(); }

Log read_by_recipe_text(const std::string& sections, Files files) {
  files["log.recipe"] = "[recipe]\nversion = 1\n" + sections;
  return read_files(files);
}

TEST(RoughLogs, OneBadRowIsNamedAndCostsOnlyItsOwnReading) {
  const std::string table =
      "time,v,omega,id,range,bearing\n" + lines_of(21, [](const std::string& t) { return t + ",1,0,1,2,0"; });
  const Log log = read_table(replaced(table, "\n7,1,0,1,2,", "\n7,5,0,1,x2,"));
  EXPECT_HAS(notices(log),
             "line 9: \"range\" is \"x2\"; expected a number. What cannot be read there is left out.");
  EXPECT_TRUE(log.frames.at(7).sightings.empty());
  EXPECT_EQ(travel_of(log), 24);
  EXPECT_HAS(notices(read_table(table + "21,1")), "line 23: this row has 2 cells");
  EXPECT_HAS(table_refusal(replaced(table, ",2,", ",x2,")), "line 2: \"range\" is \"x2\"")
      << "many are a fault of the layout";
}

TEST(RoughLogs, ABadRowOfARecipeKeepsItsStepAndItsTotals) {
  const std::string rows =
      lines_of(21, [](const std::string& n) { return "W " + n + " " + (n == "7" ? "?" : n); });
  const Log log =
      read_by_recipe_text("[w]\ntag = W\ns_left = $2\ns_right = $3\ntotals = yes\n", {{"a.txt", rows}});
  EXPECT_EQ(dead_reckon(log).back(), Pose(20, 0, 0));
  EXPECT_EQ(log.frames.back().time, 2);
  EXPECT_HAS(notices(log), "line 8");
}

TEST(RoughLogs, ACorruptPoseInATableIsLeftOut) {
  const Log log = read_table("time,odom_x,odom_y,odom_theta\n" + lines_of(21, [](const std::string& t) {
                               return t + "," + (t == "7" ? "3e7" : t) + ",0,0";
                             }));
  EXPECT_HAS(notices(log), "1 of 21, at the times 7.");
}

TEST(RoughLogs, EachFaultOfTheTimesIsNamed) {
  const Log two_clocks =
      read_table("time,v,omega,id,range,bearing\n" + lines_of(10, [](const std::string& t) {
                   return t + ",1,0,,,\n170000000" + t + ",,,1,2,0";
                 }));
  EXPECT_HAS(notices(two_clocks), "two clocks");
  EXPECT_EQ(travel_of(two_clocks), 9);
  EXPECT_EQ(two_clocks.frames.size(), 10U);
  EXPECT_HAS(table_refusal("time,v,omega\n" + lines_of(5, [](const std::string&) { return "1.7e+09,1,0"; })),
             "printed as \"1.7e+09\"");
  const std::string run = lines_of(8, [](const std::string& t) { return t + ",1,0"; });
  EXPECT_HAS(table_refusal("time,v,omega\n" + run + replaced(run, ",1,", ".5,2,")),
             "line 10: the time restarts");
  EXPECT_EQ(travel_of(read_table("Time,v,omega\n0 sec,1,0\n0.5 sec,1,0\n0.25 min,1,0\n")), 15);
}

TEST(RoughLogs, AnyIdIsAName) {
  const Log log = read_table("time,v,omega,id,range,bearing\n0,0,0,7,2,0\n1,0,0,3735928559,2,0\n");
  EXPECT_EQ(log.names.of(log.frames[1].sightings.at(0).id), "3735928559");
  EXPECT_HAS(notices(read_table("time,v,omega,id,range,bearing\n0,0,0,oak,2,0\n1,0,0,Oak,2,0\n")),
             "differ only in case");
}

TEST(RoughLogs, AttachedFilesKeepTheirUnitsAndMayLackHeadings) {
  const ScratchFolder extras;
  const Log log = read_table("time,v,omega\n0,0,0\n1,1,0\n",
                             {{"import.truth", extras.write("ref.txt", "time,x,y,theta\n0,0,0,\n1,1,0,\n")},
                              {"import.map", extras.write("map.txt", "Nr,Ost [cm],Nord_mm\n7,250,500\n")}});
  EXPECT_EQ(log.frames[1].truth.value().x(), 1);
  EXPECT_EQ(log.landmarks.at(0).value, Vector3(2.5, 0.5, 0));
}

TEST(RoughLogs, AFolderMayHaveHundredsOfTables) {
  Files files = {{"wheels.csv", "time,v,omega\n0,0,0\n300,0,0\n"}};
  for (int i = 1; i <= 250; ++i)
    files["f" + std::to_string(i) + ".csv"] = "time,id,range,bearing\n" + std::to_string(i) + ",1,2,0\n";
  EXPECT_EQ(read_files(files).frames.size(), 252U);
}

TEST(RoughLogs, ColumnsGivenForAFolderAreThoseOfItsOnlyTable) {
  EXPECT_EQ(travel_of(read_files({{"a.csv", "0,0,0\n1,2,0\n"}}, "", {{"import.columns", "time,v,omega"}})),
            2);
}

TEST(RoughLogs, TaggedRowsAreToldToUseARecipe) {
  for (const char* rows :
       {"W 0 0.4 0.2\nM 1 223 26\nW 5 0.4 0.2\nM 2 322 16\n", "W t x a 0\nW t x a 1\nM id r b 1\n"})
    EXPECT_HAS(table_refusal(rows), "begin with tags (\"W\", \"M\"), so it needs a recipe");
}

TEST(RoughLogs, ARecipeReadsAListInOneCell) {
  for (const char* row :
       {"1,0,0,\"[(7, 2.5, 0.1), (9, 3, 0.2)]\"", "1,0,0,[7,2.5,0.1,9,3,0.2]", "1,0,0,7;2.5;0.1;9;3;0.2"}) {
    const Log log = read_by_recipe_text(
        "[a]\ntime = t\nv = v\nomega = w\nid = item 1 of 3 in seen\nrange = item 2 of 3 in seen\nbearing = "
        "item 3 of 3 in seen\n",
        {{"a.csv", "t,v,w,seen\n0,0,0,[]\n0.5,0,0,\n0.6,0,0,\n0.7,0,0,\n" + std::string(row) + "\n"}});
    ASSERT_EQ(log.frames.back().sightings.size(), 2U) << row;
    EXPECT_EQ(log.frames.back().sightings[1].id, 9);
    EXPECT_EQ(log.frames.back().sightings[1].value, Vector3(3, 0.2, 0));
  }
  const Log log = read_by_recipe_text(
      "[a]\ntime = $1\nv = $2\nomega = $3\nscan_first = 0\nscan_step = 0.1\nscan_ranges = items of $4 [cm]\n",
      {{"a.txt", "0 0 0 [100, 250]\n1 0 0 [100, 250]\n"}});
  EXPECT_THAT(log.frames.back().scan->ranges, testing::ElementsAre(1, 2.5));
}

TEST(RoughLogs, ARecipeReadsWheelSpeedsFromTwoFiles) {
  const Log log = read_by_recipe_text(
      "[l]\nfile = l.txt\ntime = $1\nv_left = $2 * 0.05\n[r]\nfile = r.txt\ntime = $1 [ms]\nv_right = $2 * "
      "0.05\njoin = l\n",
      {{"l.txt", "0 20\n1 20\n2 40\n"}, {"r.txt", "10 20\n1010 20\n1990 40\n"}});
  EXPECT_EQ(dead_reckon(log).back(), Pose(3, 0, 0));
}

TEST(RoughLogs, ARecipeWithNoOdometryLetsTheSightingsMoveTheRobot) {
  const Log log = read_by_recipe_text("[a]\ntime = $1\nid = $2\nrange = $3\nbearing = $4\n",
                                      {{"a.txt", "0 1 5 0\n1 1 4.8 0\n"}});
  EXPECT_HAS(notices(log), "no odometry");
  EXPECT_EQ(log.frames[1].control.value().duration, 1);
}

TEST(RoughLogs, ASentenceWithNoFixIsLeftOut) {
  const Log log = read_by_recipe_text(
      "[o]\nfile = o.csv\n[g]\nfile = g.txt\ntag = $GPGGA\ntime = $2 [hhmmss]\nlatitude = $3 "
      "[ddmm]\nlongitude = $5 [ddmm]\n",
      {{"o.csv", "time,v,omega\n0,1,0\n1,1,0\n"},
       {"g.txt", "$GPGGA,000000,4800.0,N,01100.0,E,1,08*64\n$GPGGA,000001,4800.0,N,01100.0,E,0,00*66\n"}});
  EXPECT_TRUE(log.frames[0].gps && !log.frames[1].gps);
  EXPECT_HAS(notices(log), "no fix in 1 row");
}

TEST(RoughLogs, CarmensLinesGiveTheirAnglesAndTheLasersMounting) {
  const auto beams = [](int count) {
    return replaced(lines_of(count, [](const std::string&) { return " 2"; }), "\n", "");
  };
  const Log flaser = read_table(lines_of(2, [&](const std::string& t) {
    return "FLASER 401" + beams(401) + " 1 2.4 1.5708 1 2 1.5708 " + t + " host 0";
  }));
  EXPECT_NEAR(flaser.frames[0].scan->angles->front(), radians(-50), 1e-9);
  EXPECT_NEAR(flaser.frames[0].scan->angles->back(), radians(50), 1e-9);
  EXPECT_NEAR(suggested_number(flaser, "sensor.offset"), 0.4, 1e-4);
  const Log robot = read_table(lines_of(2, [](const std::string& t) {
    return "ROBOTLASER1 0 -1 2 1 8 0.01 1 3 2 8 3 3 9 9 9 0.3 0 0 0 0 0 0 0 0 0 0 " + t + " host 0";
  }));
  EXPECT_THAT(*robot.frames[0].scan->angles, testing::ElementsAre(-1, 0, 1));
  EXPECT_THAT(robot.frames[0].scan->ranges, testing::ElementsAre(2, testing::IsNan(), 3));
  EXPECT_EQ(suggested_number(robot, "sensor.offset"), 0.3);
}

TEST(RoughLogs, RostopicsRangeLimitsHold) {
  const Log log =
      read_files({{"odom.csv",
                   "%time,field.header.stamp,field.pose.pose.position.x,field.pose.pose.position.y,field."
                   "pose.pose.orientation.x,"
                   "field.pose.pose.orientation.y,field.pose.pose.orientation.z,field.pose.pose.orientation."
                   "w\n5,5,0,0,0,0,0,1\n"},
                  {"scan.csv",
                   "%time,field.header.stamp,field.angle_min,field.angle_increment,field.range_min,field."
                   "range_max,field.ranges0,field.ranges1,field.ranges2\n5,5,0,0.1,0.2,4,0.1,3,5\n"}});
  EXPECT_THAT(log.frames[0].scan->ranges, testing::ElementsAre(testing::IsNan(), 3, testing::IsNan()));
}

TEST(RoughLogs, VictoriaParksFirstReleaseHasNoLineBreaksAndNorthFirst) {
  const std::string odometry = lines_of(200, [](const std::string& t) { return t + "\t2\t0.2"; });
  const std::vector<Pose> path = dead_reckon(read_files({{"DRS.txt", odometry}}));
  const std::string fixes = lines_of(200, [&](const std::string& t) {
    return t + "\t" + format_number(path[std::stoi(t)].y()) + "\t" + format_number(path[std::stoi(t)].x());
  });
  const std::string ranges = lines_of(361, [](const std::string&) { return "\t81.91"; });
  const std::string laser =
      replaced(lines_of(40, [&](const std::string& t) { return t + ranges + "\t"; }), "\n", "");
  const Log log = read_files({{"DRS.txt", odometry}, {"GPS.txt", fixes}, {"LASER.txt", laser}});
  EXPECT_EQ(std::ranges::count_if(log.frames, [](const Frame& frame) { return frame.scan != nullptr; }), 40);
  EXPECT_EQ(log.frames.back().gps.value(), path.back().head<2>());
}

}  // namespace
}  // namespace slamscope::test
