#include <cmath>

#include <unistd.h>

#include "core/io/arrays/npz_file.h"
#include "core/io/scenarios/scenario.h"
#include "core/platform/child_process.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

Log read_as_mat(const Arrays& arrays, MatForm form = MatForm::compressed) {
  const ScratchFolder folder;
  write_mat(arrays, folder / "log.mat", form);
  return open_log(folder / "log.mat");
}

TEST(DocumentedExamples, EachOpensAsItsFormatFromAnyOfItsFiles) {
  const std::map<std::string, std::string> formats = {{"table", "table log"},
                                                      {"folder", "table log"},
                                                      {"freiburg", "Freiburg Robot Mapping"},
                                                      {"mrclam", "UTIAS MRCLAM"},
                                                      {"isam", "iSAM graph"},
                                                      {"g2o", "g2o graph"},
                                                      {"park", "Victoria Park, trees"},
                                                      {"walls", "MIT 2.160 walls"},
                                                      {"rover", "read by rover.recipe"},
                                                      {"sensors", "table log"},
                                                      {"cart", "read by cart.recipe"}};
  const auto examples = documented_examples();
  ASSERT_EQ(examples.size(), formats.size());
  for (const auto& [name, files] : examples) {
    const ScratchFolder folder;
    for (const auto& file : files) folder.write(file.first, file.second);
    const Log log = open_log(folder.path());
    EXPECT_EQ(log.format, formats.at(name));
    EXPECT_TRUE(traits_of(log).has_sightings) << name;
    for (const auto& file : files) {
      const auto path = folder / file.first;
      EXPECT_EQ(contents(open_log(is_scenario_file(path) ? read_scenario(path).log : path)), contents(log))
          << path;
    }
  }
}

TEST(Graphs, IsamAndG2oGiveTheSameLogAndNoise) {
  const Log isam = read_files(documented_examples()["isam"]);
  const Log g2o = read_files(documented_examples()["g2o"]);
  EXPECT_EQ(contents(isam), contents(g2o));
  for (const Log* log : {&isam, &g2o}) {
    EXPECT_TRUE(log->frames[1].control->noise->isApprox(Matrix3(Vector3(4e-4, 4e-4, 1e-4).asDiagonal())));
    const Sighting& sighting = log->frames[0].sightings.at(0);
    EXPECT_NEAR(sighting.value.x(), std::hypot(3.5, 1), 1e-12);
    EXPECT_TRUE(sighting.noise->isApprox(Matrix2(Point(0.01, 0.01 / 13.25).asDiagonal())));
  }
}

TEST(Graphs, OnlyTheChainOfOdometryIsUsed) {
  const Log log = read_table("EDGE_SE2 2 1 -1 0 0\nEDGE_SE2 0 2 9 9 0\nEDGE_SE2 0 1 2 0 0\n");
  ASSERT_EQ(log.frames.size(), 2U);
  EXPECT_EQ(log.frames[1].control->value, Vector3(1, 0, 0));
  EXPECT_HAS(notices(log), "not used: 1");
  EXPECT_HAS(table_refusal("EDGE_SE2 0 1 1 0 0\nEDGE_SE2 2 3 1 0 0\n"), "no edge leads to pose 2");
  EXPECT_HAS(table_refusal("EDGE_SE2 0 1 1 0 0 1 0 0 -1 0 1\n"), "not positive definite");
  EXPECT_HAS(table_refusal("ODOMETRY 0 1 1 0 0 1 0 0 1 0 1\nODOMETRY 1 2 1 0 0 1"), "truncated");
}

TEST(Mrclam, BarcodesBecomeSubjectsAndRobotsAreNoLandmarks) {
  Files files = documented_examples()["mrclam"];
  const Log log = read_files(files);
  ASSERT_EQ(log.frames.size(), 4U);
  EXPECT_EQ(log.frames[2].sightings.at(0).id, 6);
  EXPECT_FALSE(log.map_shares_frame);

  files["Robot2_Odometry.dat"] = "10 1 0\n11 1 0\n";
  files["Robot2_Measurement.dat"] = "10.1 63 2 0\n";
  files["Robot2_Groundtruth.dat"] = "10 5 0 3.1\n10.2 6 0 -3.1\n";
  const Log second = read_files(files, "Robot2_Measurement.dat");
  EXPECT_TRUE(second.map_shares_frame);
  EXPECT_NEAR(second.frames.at(1).truth->x(), 5.5, 1e-9);
  EXPECT_NEAR(std::abs(second.frames.at(1).truth->z()), pi, 1e-9);
}

TEST(Walls, TotalsBecomeStepsAndThePartitionIsOptional) {
  Files files = documented_examples()["walls"];
  const Log log = read_files(files);
  EXPECT_TRUE(log.frames[2].control->value.isApprox(Vector3(0.15, 0.1, 0)));
  const Scan& scan = *log.frames[1].scan;
  EXPECT_TRUE(std::isnan(scan.ranges[3]));
  EXPECT_THAT(scan.partition, testing::ElementsAre(1, 1, 1, 0));
  EXPECT_THAT(scan.labels, testing::ElementsAre(6, no_id));
  EXPECT_EQ(log.suggestions.at("walls.partition"), "given");
  EXPECT_HAS(log.suggestions.at("map.prior"), "10 3.5 0 0.01 0.0283");
  files.erase("scan_partition.csv");
  EXPECT_FALSE(read_files(files).suggestions.contains("walls.partition"));
  EXPECT_EQ(read_files(files).suggestions.at("association.method"), "jcbb");
  files.erase("odom.csv");
  EXPECT_HAS(refusal([&] { std::ignore = read_files(files); }), "odom.csv is missing");
}

TEST(VictoriaPark, TreeBearingsAreFromStraightAhead) {
  EXPECT_EQ(read_files(documented_examples()["park"]).frames.at(2).sightings.at(0).value.y(), 1.2 - pi / 2);
}

TEST(VictoriaPark, BothRawFormsGiveTheSameScans) {
  const ScratchFolder folder;
  const Arrays all = park_sample();
  for (const auto& [file, names] :
       std::map<std::string, std::vector<std::string>>{{"aa3_dr.mat", {"time", "speed", "steering"}},
                                                       {"aa3_gpsx.mat", {"timeGps", "Lo_m", "La_m"}},
                                                       {"aa3_lsr2.mat", {"TLsr", "LASER"}}}) {
    Arrays part;
    for (const std::string& name : names) part.variables[name] = all.variables.at(name);
    write_mat(part, folder / file, MatForm::plain);
  }
  const Log mat = open_log(folder / "aa3_gpsx.mat");
  const Scan& scan = *mat.frames.at(2).scan;
  EXPECT_EQ(scan.ranges[180], 7.25F);
  EXPECT_EQ(scan.angles->at(180), 0);
  EXPECT_TRUE(std::isnan(scan.ranges[1]));

  std::string laser = "1.04";
  for (int beam = 0; beam < 361; ++beam) laser += beam == 0 ? ",12.5" : beam == 180 ? ",7.25" : ",81.83";
  Files text = {{"DRS.txt", "1,2,0\n1.025,2,0.125\n1.05,2,0.125\n"},
                {"GPS.txt", "1,-60,-40\n"},
                {"LASER.txt", laser + "\n"}};
  EXPECT_EQ(contents(read_files(text, "LASER.txt")), contents(mat));
  text.erase("LASER.txt");
  EXPECT_HAS(notices(read_files(text)), "LASER.txt is not in the folder");
}

TEST(VictoriaPark, RoundedTimesAreSpreadOut) {
  const Log log = read_files({{"DRS.txt", "1000,1,0\n1000,1,0\n1000.1,1,0\n1000.1,1,0\n"}});
  ASSERT_EQ(log.frames.size(), 4U);
  for (std::size_t i = 1; i < 4; ++i) EXPECT_NEAR(log.frames[i].control->duration, 0.05, 1e-9);
}

TEST(ArrayLogs, EveryFormOfWoodsGivesTheSameLog) {
  const Log log = read_as_mat(woods_sample(), MatForm::plain);
  EXPECT_HAS(contents(log), "\n0.25 control 2 0.5 0 for 0.25 share 1 id 2 2.5 and -0.5 0\n");  // and no truth
  EXPECT_EQ(log.suggestions.at("sensor.sigma_range"), "0.5");
  EXPECT_EQ(contents(read_as_mat(woods_sample(), MatForm::compressed)), contents(log));
  EXPECT_EQ(contents(read_as_mat(woods_sample(), MatForm::hdf5)), contents(log));
  const ScratchFolder folder;
  for (unsigned form = 0; form < 8; ++form) {
    write_npz(woods_sample(), folder / "misnamed.csv",
              {(form & 1U) != 0, (form & 2U) != 0, (form & 4U) != 0});
    EXPECT_EQ(contents(open_log(folder / "misnamed.csv")), contents(log)) << form;
  }
}

TEST(ArrayLogs, CellsReadFromBothMatVersions) {
  for (const MatForm form : {MatForm::compressed, MatForm::hdf5}) {
    const Log corke = read_as_mat(corke_sample(), form);
    EXPECT_TRUE(corke.frames.at(0).sightings.empty());
    EXPECT_EQ(corke.frames.at(2).sightings.at(0).id, 9);
    EXPECT_NEAR(corke.frames.at(1).truth->x(), 0.2, 1e-12);
    EXPECT_TRUE(corke.landmarks.empty()) << "these sightings do not fit the toolbox's map";
    const Log ntnu = read_as_mat(ntnu_sample(), form);
    EXPECT_EQ(ntnu.frames.at(0).sightings.size(), 2U);
    EXPECT_FALSE(ntnu.frames.at(0).control);
  }
}

TEST(ArrayLogs, BadVariablesAreNamed) {
  const auto with = [](const std::string& name, const Array& array) {
    Arrays arrays = woods_sample();
    arrays.variables[name] = array;
    return refusal([&] { std::ignore = read_as_mat(arrays); });
  };
  EXPECT_HAS(with("v", matrix(2, {1, 2})), "\"v\" is 2 x 1; expected 3 x 1");
  EXPECT_HAS(with("r_var", matrix(1, {-1})), "never negative");
  EXPECT_HAS(with("om", matrix(3, {0, NAN, 0})), "at time 0.25 is not a number");
  EXPECT_HAS(refusal([] {
               std::ignore = read_as_mat({"", {{"image", matrix(1, {1})}}});
             }),
             "its variables (\"image\")");
}

TEST(ArrayLogs, TruncatedAndCorruptFilesAreRefused) {
  const ScratchFolder folder;
  write_mat(woods_sample(), folder / "plain", MatForm::plain);
  write_mat(woods_sample(), folder / "hdf5", MatForm::hdf5);
  write_mat(woods_sample(), folder / "compressed", MatForm::compressed);
  write_npz(woods_sample(), folder / "npz", {});
  const auto refusal_of = [&](const std::string& bytes) {
    return refusal([&] { std::ignore = open_log(folder.write("bad", bytes)); });
  };
  for (const char* name : {"plain", "hdf5", "compressed", "npz"}) {
    const std::string bytes = read_text(folder / name);
    for (const std::size_t size : {std::size_t{60}, bytes.size() / 2 + 1, bytes.size() - 3}) {
      EXPECT_HAS(refusal_of(bytes.substr(0, size)), "truncated") << name << size;
    }
  }
  std::string overlong = read_text(folder / "plain");
  overlong[overlong.size() - 3 * sizeof(double) - 4] += 8;  // the size of the last variable's numbers
  EXPECT_HAS(refusal_of(overlong), "damaged");
  for (const char* name : {"compressed", "npz"}) {
    std::string bytes = read_text(folder / name);
    bytes[name[0] == 'c' ? bytes.size() - 8 : bytes.find("}\n") + 4] ^= 1;
    EXPECT_HAS(refusal_of(bytes), "damaged") << name;
  }
}

TEST(Npy, PicklesAreSkippedAndShapesAreNotTrusted) {
  EXPECT_FALSE(
      parse_npy(npy_bytes("{'descr': '|O', 'fortran_order': False, 'shape': (1,), }", "\x80\x03N."), "a"));
  EXPECT_EQ(parse_npy(npy_bytes("{'descr': '>i2', 'fortran_order': False, 'shape': (), }", "\x01\x02"), "a")
                ->at(0, 0),
            258);
  const std::string boast =
      npy_bytes("{'descr': '<f8', 'fortran_order': False, 'shape': (4000000000, 4000000000), }", "");
  EXPECT_HAS(refusal([&] { std::ignore = parse_npy(boast, "a"); }), "fewer numbers than its shape says");
}

TEST(ChildProcess, SurvivesACrashAndStopsWhenCancelled) {
  const ChildBudget budget{std::size_t{1} << 28U, 5};
  EXPECT_EQ(run_in_child([] { return std::string(200000, 'x'); }, budget, {}), std::string(200000, 'x'));
  EXPECT_FALSE(run_in_child([]() -> std::string { std::abort(); }, budget, {}));
  const auto wait_long = [] { return std::to_string(sleep(1000)); };
  EXPECT_THROW(std::ignore = run_in_child(wait_long, budget, Progress([](double) { return false; })),
               Cancelled);
}

}  // namespace
}  // namespace slamscope::test
