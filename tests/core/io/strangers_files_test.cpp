// Ordinary files that are easily misread.
#include <zlib.h>

#include "core/experiment/landmark_limit.h"
#include "core/io/arrays/npz_file.h"
#include "core/io/export/exports.h"
#include "core/io/limits.h"
#include "core/io/log_reader.h"
#include "core/metrics/summary.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

std::shared_ptr<const slamscope::Run> run_files(const Files& files, const Assignments& flags = {}) {
  const ScratchFolder folder;
  Assignments all = flags;
  for (const auto& [name, content] : files) folder.write(name, content);
  for (auto& [name, value] : all) {
    if (files.contains(value)) value = folder / value;
  }
  return compute_run(prepare(open_source(files.contains("log") ? folder / "log" : folder.path(), all)));
}

double driven_by(const std::string& table) { return run_files({{"log", table}})->last.pose.x(); }

std::string at_times(const std::string& heading, const std::vector<std::string>& times) {
  return heading + ",v,omega\n" + join(times, ",1,0\n") + ",1,0\n";
}

std::string gzipped(const std::string& text) {
  const ScratchFolder folder;
  gzFile file = gzopen((folder / "a.gz").c_str(), "wb");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  return read_text(folder / "a.gz");
}

TEST(Times, EverySpellingGivesTheSameDrive) {
  for (const std::vector<std::string>& times : std::vector<std::vector<std::string>>{
           {"23:59:59", "00:00:00", "00:00:01"},
           {"20250630235959", "20250701000000", "20250701000001"},
           {"20250630T235959Z", "20250701T000000Z", "20250701T000001Z"},
           {"30-Jun-2025 23:59:59", "01-Jul-2025 00:00:00", "01-Jul-2025 00:00:01"},
           {"0 days 23:59:59", "1 days 00:00:00", "1 days 00:00:01"},
           {"7000000000", "8000000000", "9000000000"},
           {"45000.0000000000", "45000.0000115741", "45000.0000231481"}}) {
    EXPECT_NEAR(driven_by(at_times("datetime", times)), 2, 1e-4) << times[0];
  }
}

TEST(Times, AGapIsNamedAndNotDrivenThrough) {
  const std::string table = at_times("time", {"0", "0.5", "1", "4001", "4001.5"});
  EXPECT_DOUBLE_EQ(driven_by(table), 2);
  EXPECT_HAS(notices(read_table(table)), "a gap of 4000 s after time 1");
  EXPECT_THAT(notices(read_table(table)), testing::Not(testing::HasSubstr("milliseconds")));
}

TEST(Units, WhatNoRobotDoesNamesTheLikelyUnit) {
  EXPECT_HAS(notices(read_table(at_times("time", {"0", "50", "100", "150", "200", "250"}))), "time [ms]");
  EXPECT_HAS(notices(read_table(at_times("time", {"0", "1e-6", "2e-6", "3e-6", "4e-6", "5e-6"}))),
             "time [days]");
  EXPECT_HAS(notices(read_table("time,v,omega\n0,800,0\n1,800,0\n")), "v [mm/s]");
  EXPECT_HAS(notices(read_table("time,distance,turn\n0,0,0\n0.1,0.1,4\n")), "turn [deg]");
  EXPECT_HAS(notices(read_table("time,v,omega,range\n0,1,0,2500\n")), "range [mm]");
}

TEST(Units, ACounterThatWrapsAndAMapOfOtherIdsAreNamed) {
  std::string table = "time,s_right,s_left\n";
  for (int i = 0; i < 40; ++i)
    table += std::to_string(i) + "," + std::to_string((i + 70) % 100 / 10.0) + ",0\n";
  EXPECT_HAS(notices(read_table(table, {{"import.wheels", "cumulative"}})),
             "jumps by 9.9 in one step at time 30");
  EXPECT_HAS(notices(read_table("time,v,omega,id,range,landmark_x,landmark_y\n0,1,0,1,2,,\n,,,11,,2,0\n")),
             "Only 0 of the 1 ids");
}

TEST(Units, AnAssignedColumnKeepsTheOneInItsHeader) {
  const Log log = read_table("uhr,a,b,dist_mm\n0,1,0,2500\n", {{"import.columns", "time,v,omega,range"}});
  EXPECT_EQ(log.frames[0].sightings.at(0).value.x(), 2.5);
}

TEST(Cells, EmptyOnesBetweenTabsKeepTheirPlace) {
  const std::string indexed = ",time,v,omega,id,range\n0,0,1,0,,5\n1,1,1,0,,4\n";
  EXPECT_EQ(contents(read_table(replaced(indexed, ",", "\t"))), contents(read_table(indexed)));
  const Assignments columns = {{"import.columns", "time,v,omega,range,bearing"}};
  for (const std::string sparse : {"0,2,0,,\n0.5,,,6,1\n1,2,0,,\n", "0,2,0\n0.5,,,6,1\n1,2,0\n"})
    EXPECT_EQ(contents(read_table(replaced(sparse, ",", "\t"), columns)),
              contents(read_table(sparse, columns)));
}

TEST(Names, SurviveToTheExportAndStayText) {
  const auto run = run_files({{"log",
                               "id,time,v,omega,range,bearing\n#4,0,0,0,1,0\n=2*3,0,,,2,0\n0E12,0,,,3,"
                               "0\n0D12,0,,,4,0\n\"elm, old\",0,,,5,0\n"}});
  ASSERT_EQ(run->last.landmarks.size(), 5U);
  const ScratchFolder out;
  export_run(*run, {}, out.path());
  for (const char* row : {"\n'#4,1,", "\n'=2*3,2,", "\n'0E12,3,", "\n'0D12,4,", "\n\"elm, old\",5,"})
    EXPECT_HAS(read_text(out / "landmarks.csv"), row);
  EXPECT_EQ(read_map(out / "landmarks.csv").names.by_id, run->log().names.by_id);
  EXPECT_EQ(read_table("time,v,omega,id,range\n0,0,0,1151,1\n0,,,0A1F,2\n").names.by_id.size(), 1U);
  EXPECT_HAS(table_refusal("time,v,omega,id,range\n0,0,0,3,1\n0,,,oops,2\n"), "expected a number");
  EXPECT_EQ(read_table("id,time,v,omega,range\n3,0,0,0,1\n#4,1,0,0,1\n").frames.size(),
            1U);  // a comment after all
}

TEST(PlainTables, TakePosesOffsetsAndDegreesOfLatitude) {
  const Pose end(5, 7, pi / 2);
  for (const char* poses : {"time,odom_x,odom_y,odom_theta\n0,5,5,0\n1,5,7,1.5707963267948966\n",
                            "t,x,y,qz,qw\n0,5,5,0,1\n1,5,7,0.70710678,0.70710678\n"})
    EXPECT_TRUE(run_files({{"log", poses}})->last.pose.isApprox(end)) << poses;
  const auto seen = run_files({{"odom.csv", "time,v,omega\n0,2,0\n1,2,0\n"},
                               {"cam.csv", "time,id,x,y\n1,3,1,-2\n"},
                               {"mine.csv", "time,x,y,theta\n0,9,9,0\n"}});
  EXPECT_TRUE(seen->last.landmarks.at(0).value.isApprox(Vector3(3, -2, 0)));
  // At 45° north, a thousandth of a degree is 111.132 m north or 78.847 m east.
  const Log log = read_table("time,v,omega,lat,lon\n0,1,0,0,0\n1,1,0,45,7\n2,1,0,45.001,7.001\n");
  EXPECT_FALSE(log.frames[0].gps);
  EXPECT_LT((*log.frames.at(2).gps - Point(78.846, 111.132)).norm(), 0.005);
}

TEST(PlainTables, TruthWithoutAHeadingScoresThePosition) {
  const Files files = {{"log", "time,v,omega,true_x,true_y\n0,1,0,2,3\n1,1,0,2,4\n2,1,0,2,5\n"}};
  const Summary summary = summarize(*run_files(files));
  EXPECT_NEAR(summary.position_rmse.value(), 0, 1e-12);
  EXPECT_FALSE(summary.heading_rmse || summary.mean_nees);
  EXPECT_HAS(refusal([&] { run_files(files, {{"filter.task", "mapping"}}); }), "no heading");
}

TEST(PlainTables, ScansServeEitherSensorButNotWithASingleBeam) {
  EXPECT_FALSE(run_files({{"log", "time,v,omega,scan_first,scan_step,scan_ranges\n0,0,0,0,0.1,2|2|2\n"}},
                         {{"sensor.kind", "wall"}})
                   ->failure);
  const auto run = run_files(
      {{"log", "time,v,omega,id,tag_x,tag_y,tag_theta,scan_angles,scan_ranges\n0,0,0,1,3,4,0,0,2\n"}});
  EXPECT_EQ(run->last.landmarks.at(0).value, Vector3(3, 4, 0));
  EXPECT_HAS(join(run->log().account.ignored, "\n"), "1 scan");
}

TEST(Attachments, AMapAndATruePathJoinAnyLog) {
  Files files = {{"log", "ODOMETRY 0 1 0\nODOMETRY 0 1 0\nSENSOR 4 2 0\n"}, {"m", "4 10 14\n"}};
  for (const char* truth : {"0 10 10 0 0 0 0.70710678 0.70710678\n0.4 10 14 0 0 0 0.70710678 0.70710678\n",
                            "t,x,y\n0,10,10\n0.3,10,13\n"}) {
    files["p"] = truth;
    const Summary summary = summarize(*run_files(files, {{"import.map", "m"}, {"import.truth", "p"}}));
    EXPECT_NEAR(summary.position_rmse.value(), 0, 1e-7);
    EXPECT_NEAR(summary.landmark_mean_error.value(), 0, 1e-7);
  }
  files["p"] = "100 0 0 0\n101 0 0 0\n";
  EXPECT_HAS(refusal([&] { run_files(files, {{"import.truth", "p"}}); }), "another clock");
  EXPECT_EQ(summarize(*run_files({{"a.csv", at_times("t", {"0", "1"})},
                                  {"gt.txt", "0 3 3 0 0 0 0 1\n1 4 3 0 0 0 0 1\n"}}))
                .position_rmse,
            0);
}

TEST(Mrclam, ItsVelocitiesAreCommands) {
  EXPECT_DOUBLE_EQ(
      run_files(
          {{"Barcodes.dat", "6 9\n"}, {"Measurement.dat", "5 9 3 0\n"}, {"Odometry.dat", "0 0.5 0\n4 1 0\n"}})
          ->last.pose.x(),
      3);
}

TEST(Graphs, EachDialectGivesTheSameWeights) {
  for (const char* text :
       {"ODOMETRY 0 1 1 0 0 10 0 0 20 0 50\nSOLVE\n", "EDGE2 0 1 1 0 0 10 0 0 20 0 50\n",
        "EDGE2 0 1 1 0 0 100 0 400 2500 0 0\n", "ODOMETRY 0 1 1 0 0 0.01 0 0 0.0025 0 0.0004\n"})
    EXPECT_TRUE(read_table(text).frames.at(0).control->noise->isApprox(
        Matrix3(Vector3(0.01, 0.0025, 0.0004).asDiagonal())))
        << text;
  EXPECT_EQ(driven_by("ODOMETRY 0 9 1 0 0\nODOMETRY 9 4 2 0 0\n"), 3);
  EXPECT_EQ(driven_by("EDGE_SE2 0 1 1 0 0\nEDGE_SE2 1 2 1 0 0\nEDGE_SE2 0 2 2 0 0 1 0 0 1 0 0\n"), 2);
}

TEST(Graphs, OffsetsPriorsBearingsAndTwins) {
  const std::string drive = "EDGE_SE2 0 1 1 0 0\n";
  EXPECT_TRUE(
      run_files(
          {{"log",
            drive + "PARAMS_SE2OFFSET 3 0.5 0 1.5707963267948966\nEDGE_SE2_POINTXY_OFFSET 1 8 3 2 0\n"}})
          ->last.landmarks.at(0)
          .value.isApprox(Vector3(1.5, 2, 0)));
  const Log priors = read_table(drive +
                                "EDGE_PRIOR_SE2 0 4 5 0 4 0 0 4 0 100\nEDGE_PRIOR_SE2_XY 1 5 5 1 0 "
                                "1\nEDGE_PRIOR_XY 8 7 7 4 0 4\nFIX 8\nBR 1 8 0.5 2 0.1 0.2\n");
  EXPECT_EQ(priors.suggestions.at("start.sigma_xy"), "0.5");
  EXPECT_EQ(priors.suggestions.at("map.prior"), "8 7 7 0.5 0.5");
  EXPECT_EQ(priors.frames[0].gps, Point(5, 5));
  EXPECT_EQ(priors.frames[0].sightings.at(0).value, Vector3(2, 0.5, 0));
  EXPECT_HAS(notices(priors), "FIX 8 is not used");
  EXPECT_EQ(read_table(drive + "EDGE_BEARING_SE2_XY 1 8 0.5 100\n").sighting_kind, SightingKind::bearing);
  EXPECT_EQ(read_files({{"city.g2o", drive}, {"city_truth.g2o", "EDGE_SE2 0 1 1.5 0 0\n"}}, "city.g2o")
                .frames[0]
                .truth,
            Pose(1.5, 0, 0));
  EXPECT_FALSE(read_files({{"city.g2o", drive}, {"city_truth.g2o", "EDGE_SE2 0 2 1.5 0 0\n"}}, "city.g2o")
                   .frames[0]
                   .truth);
}

TEST(Walls, AnotherRoomDoesNotGetTheCoursesPrior) {
  std::string angles = "NaN";
  std::string ranges = "0.5";
  for (int beam = -20; beam <= 20; ++beam) {
    angles += "," + format_number(beam / 15.0);
    ranges += ",2.6";
  }
  const Log log =
      read_files({{"odom.csv", "0,0,0\n1,0,0\n"}, {"scan_dist.csv", angles + "\n" + ranges + "\n"}});
  EXPECT_FALSE(log.suggestions.contains("map.prior"));
  EXPECT_FALSE(log.suggestions.contains("start.x"));
}

TEST(ArrayFiles, SquareCellsHalfFloatsFieldsAndInvalidTruth) {
  const ScratchFolder folder;
  Arrays ntnu = ntnu_sample();
  ntnu.variables["z"].cells = {matrix(3, {5, 7, 9, 0.1, 0.2, 0.3}), matrix(2, {5, 7, 0.1, 0.2})};
  write_mat(ntnu, folder / "a.mat", MatForm::plain);
  EXPECT_EQ(open_log(folder / "a.mat").frames[1].sightings.at(1).value, Vector3(7, 0.2, 0));

  EXPECT_EQ(parse_npy(npy_bytes("{'descr': '<f2', 'fortran_order': False, 'shape': (), }",
                                std::string("\x00\xBE", 2)),
                      "a")
                ->at(0, 0),
            -1.5);
  const Log fields =
      open_log(folder.write("a.npy", npy_bytes("{'descr': [('time', '|u1'), ('shape', '|S1'), ('v', '|u1'), "
                                               "('omega', '|u1')], 'fortran_order': False, 'shape': (1,), }",
                                               "\x01x\x02\x03")));
  EXPECT_EQ(fields.frames.at(0).control->value, Vector3(2, 3, 0));

  Arrays woods = woods_sample();
  woods.variables["true_valid"] = matrix(3, {0, 1, 1});
  woods.variables["x_true"].values[0] = 99;
  write_npz(woods, folder / "a.npz", {});
  EXPECT_EQ(open_log(folder / "a.npz").suggestions.at("start.x"), "1");  // 0.5 m before the second
  EXPECT_HAS(table_refusal("# Created by Octave 9\n# name: t\n 1\n"), "save -v7");
}

TEST(Archives, AreReadAsTheyAre) {
  const Files files = documented_examples()["folder"];
  const std::string expected = contents(read_files(files));
  Files packed;
  Files nested;
  for (const auto& [name, text] : files) {
    packed[name + ".gz"] = gzipped(text.substr(0, 9)) + gzipped(text.substr(9));
    nested["run 1/" + name] = text;
  }
  EXPECT_EQ(contents(read_files(packed)), expected);
  const ScratchFolder folder;
  write_zip(nested, folder / "a.zip", true);
  EXPECT_EQ(contents(open_log(folder / "a.zip")), expected);
  write_mat(woods_sample(), folder / "a.mat", MatForm::plain);
  EXPECT_EQ(contents(open_log(folder.write("b.mat.gz", gzipped(read_text(folder / "a.mat"))))),
            contents(open_log(folder / "a.mat")));

  EXPECT_HAS(table_refusal(gzipped(files.at("odometry.csv")).substr(0, 40)), "truncated");
  write_zip({{"../escaped.csv", "1"}}, folder / "a.zip", true);
  EXPECT_HAS(refusal([&] { std::ignore = open_log(folder / "a.zip"); }), "leads outside");
}

TEST(Settings, AThousandsSeparatorIsRefused) {
  EXPECT_HAS(refusal([] {
               run_files({{"log", "[scenario]\nversion = 1\n[sensor]\nmax_range = 2,500\n"}});
             }),
             "line 4: \"2,500\" could be read either way");
}

TEST(Outputs, TumStampsRiseAndOurOwnExportIsNoLog) {
  const ScratchFolder folder;
  folder.write("log.csv", "time,distance,turn\n0,0,0\n1,1,0\n1,2,0\n");
  folder.write("landmarks.csv", "id,r,alpha,cov_r_r,cov_r_alpha,cov_alpha_alpha\n1,2,0.5,1,0,1\n");
  EXPECT_EQ(read_map(folder / "landmarks.csv").sighting_kind, SightingKind::wall);
  export_run(*compute_run(prepare(open_source(folder.path()))), {}, folder.path());
  EXPECT_EQ(read_text(folder / "trajectory.tum"), "0 0 0 0 0 0 0 1\n1 3 0 0 0 0 0 1\n");
}

TEST(Outputs, AnOpenDescriptorIsWrittenToAndNotReplaced) {
  const ScratchFolder folder;
  std::FILE* const file = std::fopen(folder.write("all.csv", "old\n").c_str(), "a");
  std::filesystem::create_symlink("/dev/fd/" + std::to_string(fileno(file)), folder / "stdout");
  write_atomically(folder / "stdout", "new\n");
  std::fclose(file);
  EXPECT_EQ(read_text(folder / "all.csv"), "old\nnew\n");
}

TEST(Memory, AMapThatCannotFitIsRefusedUpFront) {
  std::string table = "time,v,omega,id,range,bearing\n";
  for (std::size_t i = 0; i < limits::landmarks; ++i)
    table += std::to_string(i) + ",1,0," + std::to_string(i) + ",1,0\n";
  const ScratchFolder folder;
  const Experiment experiment =
      prepare(open_source(folder.write("log.csv", table), {{"map.max_landmarks", "10000"}}));
  EXPECT_HAS(refusal([&] { std::ignore = landmark_limit(*experiment.log, experiment.parameters, 2, 4e9); }),
             "10000 landmarks needs about 4.8 GB");
  EXPECT_EQ(landmark_limit(*experiment.log, experiment.parameters, 2, 8e9), 10000U);
  EXPECT_EQ(landmark_limit(Log(), experiment.parameters, 2, 48e6), 1000U);
}

}  // namespace
}  // namespace slamscope::test
