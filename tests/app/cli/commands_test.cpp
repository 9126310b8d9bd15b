#include <sstream>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

struct Printed {
  int code = 0;
  std::string out;
  std::string err;
  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

Printed command(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  const int code = run_command_line(arguments, out, err);
  return {code, out.str(), err.str()};
}

TEST(Commands, InfoListsWhatWasUsedIgnoredAndAssumed) {
  const test::ScratchFolder scratch;
  const std::string log =
      scratch.write("log.csv", "time,v,omega,range,bearing,volts\n0,1,0,2,0,12\n1,1,0,9,0,12\n");
  const nlohmann::json info = command({"info", log, "--json", "--sensor.max_range=5"}).json();
  EXPECT_THAT(info.at("used").dump(), testing::HasSubstr("2 sightings"));
  EXPECT_THAT(
      info.at("ignored").dump(),
      testing::AllOf(
          testing::HasSubstr("volts"),
          testing::HasSubstr(
              "1 sighting outside the sensor's range or field of view (sensor.max_range, sensor.fov)")));
  EXPECT_THAT(command({"info", log}).out, testing::HasSubstr("Assumed\n  - "));
  EXPECT_THAT(command({"info", "slam"}).out, testing::HasSubstr("the drive is simulated"));
}

TEST(Commands, NoFlagSwallowsItsNeighbour) {
  EXPECT_THAT(command({"run", "slam", "--out", "--json"}).err, testing::HasSubstr("--out needs a value"));
  EXPECT_EQ(command({"run", "--association.robust", "slam"}).out,
            command({"run", "--association.robust", "true", "slam"}).out);
  EXPECT_THAT(command({"run", "--association.robust", "slam"}).out, testing::HasSubstr("Down-weighted"));
}

TEST(Commands, DiagnoseAndCalibrateFindAFaultThatPlainTuningOwnsUpTo) {
  const test::ScratchFolder scratch;
  const std::string log = scratch.write("robot.csv", "");
  ASSERT_EQ(command({"simulate", "localization", "--sim.steps=400", "--sim.report=all",
                     "--sensor.max_range=8", "--sensor.mirrored=true", "--to", log})
                .code,
            0);
  const std::string fixed = log + ".ini";
  const std::string unaware = "--sensor.mirrored=false";
  const nlohmann::json diagnosed = command({"diagnose", log, unaware, "--json", "--to", fixed}).json();
  const nlohmann::json& first = diagnosed.at("findings").at(0);
  EXPECT_EQ(first.at("cause"), "mirrored_bearing");
  EXPECT_EQ(first.at("fix").at("sensor.mirrored"), true);
  EXPECT_THAT(first.at("text").get<std::string>(), HasSubstr("upside down"));
  EXPECT_THAT(first.at("details").get<std::string>(), HasSubstr("Correcting it takes the difference"));
  EXPECT_EQ(command({"run", fixed, "--json"}).json().at("final_pose"),
            diagnosed.at("after").at("final_pose"));

  const Printed tuned = command({"tune", log, unaware, "--objective=innovation"});
  EXPECT_THAT(tuned.out, testing::AllOf(HasSubstr("hides a fault"), HasSubstr("\nDetails: The mean")));
  EXPECT_THAT(tuned.out, testing::Not(HasSubstr("consistent")));
  const nlohmann::json calibrated = command({"tune", "--calibrate", log, unaware, "--json"}).json();
  EXPECT_EQ(calibrated.at("parameters").at("sensor.mirrored"), true);
  EXPECT_LT(calibrated.at("after").at("position_rmse"),
            calibrated.at("before").at("position_rmse").get<double>() / 5);
}

TEST(Commands, RunAndMontecarloPrintEveryKeyOfTheContractAndRepeat) {
  for (const std::vector<std::string>& arguments : {std::vector<std::string>{"run", "slam", "--json"},
                                                    {"montecarlo", "slam", "--trials", "3", "--json"}}) {
    const Printed printed = command(arguments);
    ASSERT_EQ(printed.code, 0) << printed.err;
    const nlohmann::json json = printed.json();
    for (const char* key :
         {"frames", "landmarks", "position_rmse", "heading_rmse", "position_mean_error", "heading_mean_error",
          "landmark_mean_error", "landmark_error_std", "landmark_aligned_rmse", "mean_nees", "mean_nis"}) {
      EXPECT_TRUE(json.at(key).is_number()) << key;
    }
    for (const char* key : {"matched", "new", "discarded"})
      EXPECT_TRUE(json.at("associations").at(key).is_number()) << key;
    EXPECT_TRUE(json.at("gps_aligned_rmse").is_null());
    EXPECT_EQ(json.at("final_pose").size(), 3U);
    EXPECT_EQ(command(arguments).out, printed.out);
  }
}

TEST(Commands, BadUsageExitsWithTwoAndItsCause) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"run"}, "SOURCE is missing"},
      {{"run", "slam", "extra"}, "unexpected argument \"extra\""},
      {{"run", "slamm"}, "did you mean slam?"},
      {{"rnu", "slam"}, "did you mean run?"},
      {{"run", "no/such.csv"}, "no/such.csv: no such file"},
      {{"run", "slam", "--sensor.sigma_rang=1"}, "did you mean sensor.sigma_range?"},
      {{"run", "slam", "--jsno"}, "did you mean --json?"},
      {{"run", "slam", "--sensor.sigma_range=-1"}, "expected a number from 0"},
      {{"run", "slam", "--sensor.fov"}, "needs a value"},
      {{"run", "room", "--filter.kind=fej"}, "filter.kind cannot be \"fej\""},
      {{"montecarlo", "slam", "--trials=0"}, "number of trials"},
      {{"montecarlo", "slam", "--sweep=sensor.fov"}, "expected NAME=LOW:HIGH:COUNT"},
      {{"tune", "slam", "--objective=luck"}, "expected truth or innovation"}};
  for (const auto& [arguments, cause] : cases) {
    const Printed printed = command(arguments);
    EXPECT_EQ(printed.code, 2) << cause;
    EXPECT_THAT(printed.err, HasSubstr(cause));
    EXPECT_EQ(printed.out, "");
  }
}

TEST(Commands, AFilterThatStopsEarlyStillPrintsItsSummaryAndExitsWithOne) {
  const Printed printed = command({"run", "slam", "--json", "--map.max_landmarks=2"});
  EXPECT_EQ(printed.code, 1);
  EXPECT_EQ(printed.json()["failure"]["frame"], printed.json()["frames"]);
}

TEST(Commands, AFlagThatHasNoEffectIsPointedOut) {
  EXPECT_THAT(command({"run", "slam", "--motion.sigma_v=1"}).err, HasSubstr("motion.sigma_v does not apply"));
  EXPECT_THAT(command({"run", "slam", "--sim.sigma_range=1"}).err, HasSubstr("add --sim.link=false"));
}

TEST(Commands, OutWritesAScenarioThatRepeatsTheRunAndATrajectoryThatChecks) {
  const test::ScratchFolder folder;
  const Printed first = command(
      {"run", "slam", "--json", "--sim.seed", "4", "--start.theta", "-20deg", "--out", folder / "out"});
  const std::string scenario = folder / "out/scenario.ini";
  EXPECT_EQ(command({"run", scenario, "--json"}).out, first.out);
  const nlohmann::json check = command({"check", scenario, folder / "out/trajectory.csv", "--json"}).json();
  EXPECT_EQ(check["agrees"], true);
  EXPECT_TRUE(check.at("first_divergent_frame").is_null());
  EXPECT_TRUE(check.at("likely_mistake").is_null());
}

TEST(Commands, CheckTakesAClassAndGoesOnPastABadFile) {
  const test::ScratchFolder folder;
  const test::ScratchFolder handed_in;
  command({"run", "slam", "--sim.steps=80", "--out", folder / "right"});
  command(
      {"run", "slam", "--sim.steps=80", "--filter.mistake=jacobian_after_move", "--out", folder / "wrong"});
  handed_in.write("=1+1.csv", "no numbers\n");
  handed_in.write("ada.tum", test::read_text(folder / "right/trajectory.tum"));
  handed_in.write("bob.csv", test::read_text(folder / "wrong/trajectory.csv"));
  const Printed printed =
      command({"check", "slam", handed_in.path(), "--sim.steps=80", "--csv", folder / "marks.csv"});
  EXPECT_EQ(printed.code, 0);
  EXPECT_THAT(printed.out,
              testing::MatchesRegex(
                  "=1\\+1.csv +unreadable .*\nada.tum +correct *\nbob.csv +mistaken +jacobian_after_move\n"));
  EXPECT_THAT(test::read_text(folder / "marks.csv"),
              testing::AllOf(HasSubstr("'=1+1.csv"),
                             HasSubstr("\nbob.csv,mistaken,jacobian_after_move,predict_covariance,")));
  const nlohmann::json files =
      command({"check", "slam", handed_in.path(), "--sim.steps=80", "--json"}).json().at("files");
  EXPECT_EQ(files.at(2).at("mistakes").at(0), "jacobian_after_move");
  EXPECT_LT(files.at(1).at("largest_gap"), 1e-9);
  EXPECT_EQ(command({"check", "slam", handed_in.path(), "--csv", handed_in / "bob.csv"}).code, 2);
}

TEST(Commands, TuneSavesAScenarioThatGivesItsAfterFigures) {
  const test::ScratchFolder folder;
  const nlohmann::json tuned =
      command({"tune", "localization", "--json", "--sim.steps=200", "--to", folder / "tuned.ini"}).json();
  EXPECT_TRUE(tuned["parameters"]["sensor.sigma_range"].is_number());
  EXPECT_NE(tuned["before"]["mean_nees"], tuned["after"]["mean_nees"]);
  EXPECT_EQ(command({"run", folder / "tuned.ini", "--json"}).json()["mean_nees"],
            tuned["after"]["mean_nees"]);
}

TEST(Commands, NoOutputReplacesAnInput) {
  const test::ScratchFolder folder;
  const std::string drive = "time,distance,turn,id,range,bearing\n1,1,0,1,2,0\n2,1,0,1,1,0\n";
  const std::string log = folder.write("trajectory.csv", drive);
  for (const std::vector<std::string>& arguments :
       {std::vector<std::string>{"run", log, "--out", folder.path()},
        {"tune", log, "--to", log},
        {"tune", folder.path(), "--to", log},
        {"simulate", "slam", "--sim.controls=" + log, "--to", log},
        {"montecarlo", "slam", "--sim.controls=" + log, "--csv", log}}) {
    EXPECT_THAT(command(arguments).err, HasSubstr("is an input of this run")) << arguments[0];
    EXPECT_EQ(test::read_text(log), drive);
  }
}

TEST(Commands, OutputBesideALogIsNotReadAsPartOfIt) {
  const test::ScratchFolder folder;
  const std::string log =
      folder.write("drive.csv", "time,distance,turn,id,range,bearing\n1,1,0,1,2,0\n2,1,0,1,1,0\n");
  for (const std::string& source : {log, folder.path().string()}) {
    const std::vector<std::string> arguments = {"run", source, "--json", "--out", folder.path()};
    const Printed first = command(arguments);
    EXPECT_TRUE(first.json()["landmark_mean_error"].is_null());
    EXPECT_EQ(command(arguments).out, first.out);
  }
}

TEST(Commands, ASweepWritesOneRowATrial) {
  const test::ScratchFolder folder;
  ASSERT_EQ(command({"montecarlo", "slam", "--trials=2", "--sim.steps=50", "--sweep=sensor.max_range=2:8:3",
                     "--csv", folder / "t.csv"})
                .code,
            0);
  const std::string csv = test::read_text(folder / "t.csv");
  EXPECT_TRUE(csv.starts_with("sensor.max_range,seed,"));
  EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 7);
}

TEST(Commands, HelpListAndVersionSayWhatThereIs) {
  EXPECT_THAT(command({"--help"}).out, HasSubstr("slamscope check SOURCE TRACE"));
  EXPECT_THAT(command({"tune", "--help"}).out, HasSubstr("--objective"));
  EXPECT_THAT(command({"--version"}).out, testing::MatchesRegex("slamscope [0-9.]+\n"));
  EXPECT_THAT(command({"list"}).out, HasSubstr("tags-octagon"));
  EXPECT_THAT(command({"params"}).out, HasSubstr("--motion.sigma_lateral=0"));
}

TEST(Commands, TheManualsParameterPageIsCurrent) {
  EXPECT_TRUE(command({"params", "--markdown"}).out == test::read_text("docs/parameters.md"))
      << "run: build/slamscope params --markdown > docs/parameters.md";
}

}  // namespace
}  // namespace slamscope
