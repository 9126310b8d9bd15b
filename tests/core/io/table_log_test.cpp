#include "core/io/estimates/trajectory_reader.h"
#include "core/io/export/table_log_writer.h"
#include "core/io/log_reader.h"
#include "core/io/scenarios/scenario.h"
#include "core/io/tables/import_choices.h"
#include "core/parameters/text.h"
#include "core/sim/simulate.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

double suggested(const Log& log, const std::string& name) {
  return parse_angle(log.suggestions.at(name)).value_or(-99);
}

TEST(TableLog, AMeasurementSplitsTheControlThatEndsAfterIt) {
  const Log log = read_table("time,v,omega,range\n0,9,0,\n0.25,,,5\n1,2,0,\n1.5,,,4\n");
  EXPECT_EQ(contents(log),
            "120 0\n0 control 9 0 0 for 0 share 1\n0.25 control 2 0 0 for 1 share 0.25 id -1 5\n"
            "1 control 2 0 0 for 1 share 0.75\n1.5 id -1 4");
}

TEST(TableLog, TheFirstControlDoesNotReachBackToALongWait) {
  EXPECT_EQ(read_table("time,v,omega,compass\n0,,,1\n1,1,0,\n2,1,0,\n").frames[1].control->duration, 1);
  EXPECT_EQ(read_table("time,v,omega,compass\n0,,,1\n60,1,0,\n61,1,0,\n").frames[1].control->duration, 0);
}

TEST(TableLog, RatesOnACoarseClockShareTheirInterval) {
  const Log log = read_table("time,v,omega\n0,0,0\n1,1,0\n1,3,0\n");
  ASSERT_EQ(log.frames.size(), 3U);
  EXPECT_EQ(log.frames[1].control->duration, 0.5);
  EXPECT_EQ(log.frames[2].control->duration, 0.5);
}

TEST(TableLog, ColumnsGiveTheKindOfControlAndSensor) {
  using enum ControlKind;
  const std::map<std::string, ControlKind> controls = {
      {"distance,turn,note", increments},    {"v,omega,note", velocities},
      {"vx,vy,omega", holonomic_velocities}, {"s_right,s_left,note", wheels},
      {"speed,steering,note", ackermann},    {"dx,dy,dtheta", relative_pose},
      {"rot1,trans,rot2", turn_move_turn},   {"speed,yaw_rate,note", velocities}};
  for (const auto& entry : controls)
    EXPECT_EQ(read_table("time," + entry.first + "\n0,1,0.5,0\n").control_kind, entry.second);
  EXPECT_EQ(read_table("time,v,omega,bearing\n0,1,0,1\n").sighting_kind, SightingKind::bearing);
  EXPECT_EQ(read_table("time,v,omega,range,bearing\n0,1,0,1,\n").sighting_kind, SightingKind::range);
  EXPECT_EQ(read_table("time,v,omega,id,tag_x,tag_y,tag_theta\n0,1,0,1,2,3,0\n").sighting_kind,
            SightingKind::tag);
  EXPECT_EQ(read_table("time,range,bearing,true_x,true_y,yaw\n0,1,0,1,2,3\n").suggestions.at("filter.task"),
            "mapping");
}

TEST(TableLog, WheelTotalsAreToldFromSteps) {
  std::string totals = "time,s_right,s_left\n";
  std::string ramp = totals;
  for (int i = 0; i < 100; ++i) {
    totals += format_number(i / 10.0) + "," + format_number(i / 16.0) + "," + format_number(i / 32.0) + "\n";
    ramp +=
        format_number(i / 10.0) + "," + format_number(i / 1024.0) + "," + format_number(i / 1024.0) + "\n";
  }
  EXPECT_EQ(read_table(totals).frames[64].control->value.x(), 1 / 16.0);
  EXPECT_HAS(notices(read_table(totals)), "total travel");
  EXPECT_EQ(read_table(totals, {{"import.wheels", "increments"}}).frames[64].control->value.x(), 4);
  EXPECT_EQ(read_table(ramp).frames[64].control->value.x(), 1 / 16.0);
}

TEST(TableLog, BearingsThatLookLikeDegreesGetAWarning) {
  EXPECT_HAS(notices(read_table("time,v,omega,range,bearing\n0,1,0,2,45\n")), "looks like degrees");
  EXPECT_HAS(notices(read_table("time,v,omega,range,bearing [rad]\n0,1,0,2,45\n")), "looks like degrees");
  const Log stated = read_table("time,v,omega,range,bearing (°)\n0,1,0,2,45\n");
  EXPECT_EQ(notices(stated), "");
  EXPECT_EQ(stated.frames[0].sightings[0].value.y(), pi / 4);
}

TEST(TableLog, NamedLandmarksMeetTheirMap) {
  const Log log =
      read_table("time,v,omega,id,range,landmark_x,landmark_y\n0,1,0,door,2,,\n0,,,oak,3,,\n,,,oak,,5,6\n");
  EXPECT_EQ(log.landmarks.at(0).id, log.frames[0].sightings.at(1).id);
  EXPECT_NE(log.landmarks.at(0).id, log.frames[0].sightings.at(0).id);
}

TEST(TableLog, TheStartLeadsToTheFirstTruePose) {
  const Log log = read_table("time,distance,turn,true_x,true_y,true_theta [deg]\n1,2,0,5,5,90\n");
  EXPECT_NEAR(suggested(log, "start.x"), 5, 1e-12);
  EXPECT_NEAR(suggested(log, "start.y"), 3, 1e-12);
}

TEST(TableLog, FixesGiveTheStartAndItsHeading) {
  const Log log = read_table("time,v,omega,gps_x,gps_y\n0,10,0,100,50\n1,10,0,100,40\n2,10,0,100,30\n");
  EXPECT_EQ(suggested(log, "start.x"), 100);
  EXPECT_NEAR(suggested(log, "start.theta"), -pi / 2, 1e-12);
}

TEST(TableFolder, AnyOneFileFindsTheOthers) {
  const Files files = documented_examples()["folder"];
  const Log whole = read_files(files);
  EXPECT_EQ(whole.frames.size(), 5U);
  EXPECT_EQ(whole.landmarks.size(), 1U);
  for (const auto& file : files)
    EXPECT_EQ(contents(read_files(files, file.first)), contents(whole)) << file.first;
}

TEST(TableFolder, OtherLogsAndExportsBesideALogAreLeftAlone) {
  const std::string one = "time,v,omega,range,bearing\n0,1,0,2,0\n";
  Files files = {{"one.csv", one},
                 {"trajectory.csv", "time,x,y,theta\n0,1,2,3\n"},
                 {"landmarks.csv", "id,x,y,cov_x_x\n1,2,3,4\n"},
                 {"seen.csv", "time,range,bearing\n0,7,0\n"}};
  EXPECT_EQ(contents(read_files(files, "one.csv")), contents(read_table(one)));
  files["two.csv"] = one + "1,1,0,,\n";
  EXPECT_EQ(contents(read_files(files, "one.csv")), contents(read_table(one)));
  EXPECT_HAS(refusal([&] { std::ignore = read_files(files); }), "several logs");
}

TEST(ImportChoices, UnclearColumnsCarryAPreviewAndCanBeAssigned) {
  const std::string text = "Zeit;Tempo;Akku;Drehung\n0;1;99;0\n500;2;98;90\n";
  try {
    std::ignore = read_table(text);
    FAIL() << "accepted";
  } catch (const UnclearColumns& error) {
    EXPECT_TRUE(UnclearColumns::wrote(error.what()));
    EXPECT_THAT(error.preview().meanings, testing::ElementsAre("time", "", "", ""));
    EXPECT_THAT(error.preview().rows.at(1), testing::ElementsAre("500", "2", "98", "90"));
  }
  const std::string columns = assign_columns("", "log.csv", true, {"time [ms]", "v", "", "omega [deg/s]"});
  const Log log = read_table(text, {{"import.columns", columns}});
  EXPECT_EQ(log.frames.at(1).time, 0.5);
  EXPECT_EQ(log.frames.at(1).control->value, Vector3(2, pi / 2, 0));
  EXPECT_HAS(refusal([&] {
               std::ignore = read_table(text, {{"import.columns", "time,omgea"}});
             }),
             "did you mean omega");
}

TEST(ImportChoices, EachBareTableOfAFolderIsAskedAbout) {
  const Files files = {{"a.txt", "0 1 0\n1 1 0\n"}, {"b.txt", "1 4 0.5\n"}};
  std::string columns = assign_columns("", "a.txt", false, {"time", "v", "omega"});
  EXPECT_HAS(refusal([&] {
               std::ignore = read_files(files, "", {{"import.columns", columns}});
             }),
             "b.txt: its columns");
  columns = assign_columns(columns, "b.txt", false, {"time", "range", "bearing"});
  EXPECT_EQ(read_files(files, "", {{"import.columns", columns}}).frames.at(1).sightings.size(), 1U);
}

TEST(TableLogWriter, EveryBuiltInScenarioReadsBack) {
  const ScratchFolder folder;
  ASSERT_FALSE(builtin_scenarios().empty());
  for (const Scenario& scenario : builtin_scenarios()) {
    Parameters parameters;
    parameters.apply(overlay(scenario.parameters, {{"sim.steps", "40"}, {"sim.laps", "1"}}));
    Log log = simulate(parameters);
    log.frames.resize(std::min<std::size_t>(log.frames.size(), 200));
    while (log.frames.back().control->share < 1) log.frames.pop_back();
    log.suggestions = {{"sensor.kind", parameters.text("sensor.kind")},
                       {"map.prior", "1 2 3 0 0; 2 3 4 0 0"}};
    write_table_log(log, folder / "log.csv");
    const Log again = open_log(folder / "log.csv");
    EXPECT_EQ(contents(again, 11), contents(log, 11)) << scenario.name;
    EXPECT_EQ(again.suggestions.at("map.prior"), log.suggestions.at("map.prior"));
  }
}

TEST(MapReader, TakesAHeaderBareRowsOrALog) {
  const ScratchFolder folder;
  for (const char* text : {"id,landmark_x,landmark_y\n1,2,3\n2,4,5\n", "1 2 3\n2 4 5\n", "x;y\n2;3\n4;5\n",
                           "time,v,omega,id,landmark_x,landmark_y\n0,0,0,1,2,3\n,,,2,4,5\n"}) {
    const Log map = read_map(folder.write("points.txt", text));
    EXPECT_EQ(map.landmarks.at(1).id, 2) << text;
    EXPECT_EQ(map.landmarks.at(1).value, Vector3(4, 5, 0)) << text;
  }
  EXPECT_HAS(refusal([&] { std::ignore = read_map(folder.write("points.txt", "1 2 3\n1 4 5\n")); }),
             "already on the map");
}

TEST(TrajectoryReader, RoundingFollowsTheWholeColumn) {
  const ScratchFolder folder;
  const auto rows = read_trajectory(
      folder.write("e.csv",
                   "t,x,y,yaw\n1700000000.5,0.5,1.23457e2,nan\n1700000000.75,12.3456,0.00123457,0.25\n"),
      1700000000);
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[1].time, 0.75);
  EXPECT_DOUBLE_EQ(rows[0].rounding.x(), 5e-5);  // four decimals, the zeros dropped
  EXPECT_DOUBLE_EQ(rows[0].rounding.y(), 5e-4);  // six significant digits
  EXPECT_DOUBLE_EQ(rows[1].rounding.y(), 5e-9);
  EXPECT_TRUE(std::isnan(rows[0].pose.z()));
  EXPECT_HAS(refusal([&] { std::ignore = read_trajectory(folder.write("e.csv", "time,x,y\n0,1,2\n")); }),
             "no column theta");
}

}  // namespace
}  // namespace slamscope::test
