// The recorders and the homework, run by Python and Octave themselves.
#include <QProcess>
#include <sstream>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "core/io/traces/trace_file.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

class HomeworkTest : public testing::Test {
 protected:
  int slamscope(const std::vector<std::string>& arguments) {
    std::ostringstream text;
    std::ostringstream remarks;
    const int code = run_command_line(arguments, text, remarks);
    out = text.str();
    err = remarks.str();
    return code;
  }

  void make(const std::string& name, std::vector<std::string> source) {
    source.insert(source.begin(), "homework");
    source.insert(source.end(), {"--sim.steps=70", "--to", folder / name});
    ASSERT_EQ(slamscope(source), 0) << err;
  }

  /// Returns the exit code.
  int run(const std::string& place, const QString& script) {
    QProcess process;
    process.setWorkingDirectory(path_to_qt(folder / place));
    process.setProcessChannelMode(QProcess::MergedChannels);
    if (script.endsWith(".py"))
      process.start("/usr/bin/python3", {script});
    else
      process.start("octave-cli", {"--norc", "--no-history", "--quiet", script});
    const bool has_ended = process.waitForFinished(-1);
    out = (has_ended ? QString(process.readAll()) : process.errorString()).toStdString();
    return has_ended && process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1;
  }

  /// The stages that are wrong, or else the verdict.
  std::string mark(const std::string& place) {
    if (slamscope({"check", folder / place / "log.csv", folder / place / "mine.trace", "--json"}) != 0)
      return out = err;
    const nlohmann::json answer = nlohmann::json::parse(out);
    std::string wrong;
    for (const auto& stage : answer.at("stages").items())
      wrong += stage.value() == "wrong" ? stage.key() + " " : "";
    return wrong.empty() ? answer.at("verdict").get<std::string>() : wrong;
  }

  void edit(const std::string& file, const std::string& right, const std::string& wrong) {
    std::string text = test::read_text(folder / file);
    folder.write(file, text.replace(text.find(right), right.size(), wrong));
  }

  void expect_solutions_pass(const std::vector<std::string>& source) {
    make("h", source);
    for (const char* script : {"run_ekf.py", "run_ekf.m"}) {
      std::filesystem::remove(folder / "h/teacher/mine.trace");
      ASSERT_EQ(run("h/teacher", script), 0) << out;
      EXPECT_EQ(mark("h/teacher"), "correct") << source[0] << ", " << script << ": " << out;
    }
    std::filesystem::remove_all(folder / "h");
  }

  test::ScratchFolder folder;
  std::string out;
  std::string err;
};

TEST_F(HomeworkTest, TheSolutionPassesItsOwnMarkingWithEachSensor) {
  expect_solutions_pass(
      {"multi-sighting", "--sensor.offset=0.3", "--sensor.offset_left=-0.1", "--sensor.yaw=0.2"});
  expect_solutions_pass({"fusion", "--filter.task=localization"});
  expect_solutions_pass({"bearing-only"});
  expect_solutions_pass({"range-only"});
}

TEST_F(HomeworkTest, TheSolutionPassesItsOwnMarkingWithEachRobot) {
  for (const char* scenario : {"tags-square", "room", "park"}) expect_solutions_pass({scenario});
  folder.write("turns.csv",
               "time,rot1,trans,rot2,id,range,bearing\n1,0.1,1,0.2,1,4,0.5\n2,0.2,0.9,0,1,3.1,0.4\n3,-0.1,1."
               "1,0.1,2,2,-1\n"
               "4,0.3,0.5,0.1,1,1.8,0.3\n5,0,0.7,-0.3,2,1.9,-1.6\n");
  expect_solutions_pass({folder / "turns.csv"});
}

TEST_F(HomeworkTest, SlipsArePlacedForTagsAndWalls) {
  make("tags", {"tags-square"});
  edit("tags/teacher/sensor_model.py", "[expected[1], -expected[0], -1]", "[0, 0, -1]");
  ASSERT_EQ(run("tags/teacher", "run_ekf.py"), 0) << out;
  EXPECT_EQ(mark("tags/teacher"), "gain ") << out;
  make("walls", {"room"});
  edit("walls/teacher/sensor_model.py", "[c, s, G[0, 1]]", "[c, s, 0]");
  edit("walls/teacher/sensor_model.py", "z[0] - side * rho", "0.5 * (z[0] - side * rho)");
  ASSERT_EQ(run("walls/teacher", "run_ekf.py"), 0) << out;
  EXPECT_EQ(mark("walls/teacher"), "innovation new_landmark ") << out;
}

TEST_F(HomeworkTest, TheStarterRunsAndFailsAndAClassIsMarkedByStage) {
  make("h", {"multi-sighting"});
  for (const char* script : {"run_ekf.m", "run_ekf.py"}) {
    std::filesystem::remove(folder / "h/student/mine.trace");
    ASSERT_EQ(run("h/student", script), 0) << out;
    EXPECT_THAT(mark("h/student"), HasSubstr("predict_mean")) << out;
    EXPECT_THAT(out, HasSubstr("Predict does not move the pose"));
  }
  ASSERT_EQ(run("h/teacher", "run_ekf.py"), 0) << out;
  const test::ScratchFolder handed_in;
  std::filesystem::copy(folder / "h/teacher/mine.trace", handed_in / "a.trace");
  std::filesystem::copy(folder / "h/student/mine.trace", handed_in / "b.trace");
  handed_in.write("c.trace", "");
  ASSERT_EQ(
      slamscope({"check", folder / "h/teacher/log.csv", handed_in.path(), "--csv", folder / "marks.csv"}), 0);
  EXPECT_THAT(
      test::read_text(folder / "marks.csv"),
      testing::MatchesRegex("file,.*,predict_mean,predict_covariance,innovation,gain,new_landmark\n"
                            "a.trace,correct,.*,right,right,right,right,right\n"
                            "b.trace,mistaken,.*,wrong,wrong,.*\nc.trace,unreadable,.*is empty.*,,,,,\n"));
}

TEST_F(HomeworkTest, StudentsGetNoTruthAndNoWorkIsOverwritten) {
  make("h", {"clutter"});
  const auto header = [&](const char* file) {
    const std::string text = test::read_text(folder / file);
    return text.substr(0, text.find('\n'));
  };
  EXPECT_THAT(header("h/teacher/log.csv"),
              testing::AllOf(HasSubstr("true_x"), HasSubstr("true_id"), HasSubstr("landmark_x")));
  EXPECT_EQ(header("h/student/log.csv"), "time,distance,turn,range,bearing,suggestion");
  EXPECT_THAT(test::read_text(folder / "h/student/log.csv"), testing::Not(HasSubstr("sim.")));
  EXPECT_EQ(header("h/student/sightings.csv"), "step,id,range,bearing,sigma_range,sigma_bearing");
  EXPECT_EQ(test::read_text(folder / "h/student/map.csv"), "id,x,y\n");
  EXPECT_EQ(slamscope({"homework", "slam", "--to", folder / "h"}), 2);
  EXPECT_THAT(err, HasSubstr("is there already"));
}

TEST_F(HomeworkTest, TheRecordersCopyWhatTheyAreGivenAndSurviveACrash) {
  ASSERT_EQ(slamscope({"recorder", "--to", folder.path()}), 0);
  EXPECT_TRUE(std::filesystem::exists(folder / "slamscope_trace.hpp"));
  folder.write("crash.py", R"(import os, numpy as np
from slamscope_trace import Trace
x, P = np.matrix([[1.], [2], [3]]), np.asfortranarray(np.arange(9.).reshape(3, 3))
trace = Trace("mine.trace")
trace.start(x, P)
x[0] = 7
trace.updated(x, P, landmarks=4, H=[[1, 2, 3], [4, 5, 6]])
trace.predicted(x, P)
os._exit(3)
)");
  folder.write("crash.m", R"(x = [1; 2; 3]; P = [0 1 2; 3 4 5; 6 7 8];
rec = slamscope_trace('mine.trace');
rec.start(x, P);
x(1) = 7;
rec.updated(x', sparse(P), 'landmarks', 4, 'H', [1 2 3; 4 5 6]);
rec.predicted(x, P);
kill(getpid(), 9);
)");
  for (const char* script : {"crash.py", "crash.m"}) {
    std::filesystem::remove(folder / "mine.trace");
    EXPECT_NE(run("", script), 0);
    const traces::Trace trace = traces::read_trace(folder / "mine.trace");
    ASSERT_EQ(trace.records.size(), 3U) << script << ": " << out;
    EXPECT_EQ(trace.ending, traces::Ending::open);
    EXPECT_EQ(trace.records[0].x()[0], 1);
    EXPECT_EQ(trace.records[1].x()[0], 7);
    EXPECT_EQ(trace.records[1].P()(0, 2), 2);
    const auto H = trace.records[1].find(traces::Field::H);
    EXPECT_TRUE(H && (*H)(1, 0) == 4) << script;
  }
}

TEST_F(HomeworkTest, AnOutputIsNotWrittenUnderAnotherFormatsName) {
  for (const std::vector<std::string>& arguments :
       {std::vector<std::string>{"simulate", "slam", "--to", folder / "x.npz"},
        {"montecarlo", "slam", "--csv", folder / "x.xlsx"},
        {"check", "slam", folder / "mine.csv", "--csv", folder / "x.JSON"},
        {"tune", "localization", "--sim.steps=30", "--to", folder / "x.yaml"}}) {
    EXPECT_EQ(slamscope(arguments), 2) << arguments[0];
    EXPECT_THAT(err, HasSubstr("cannot be written as"));
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
  EXPECT_EQ(slamscope({"simulate", "slam", "--sim.steps=5", "--to", folder / "log.txt"}), 0);
}

}  // namespace
}  // namespace slamscope
