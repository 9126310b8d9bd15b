// Writes each fuzzer's first inputs, from the project's own samples, into FOLDER/NAME.
#include <array>
#include <cstdio>

#include <png.h>

#include "core/io/arrays/packed_arrays.h"
#include "core/io/export/table_log_writer.h"
#include "core/io/files/embedded_files.h"
#include "core/io/files/input_file.h"
#include "core/sim/simulate.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/core/io/samples.h"
#include "tests/fuzz/fuzzing.h"

namespace slamscope {
namespace {

std::string bundle(const test::Files& files, std::string columns = {}) {
  for (const auto& [name, content] : files) {
    if (!name.ends_with(".ini")) columns.append(1, fuzz::file_mark).append(name).append("\n").append(content);
  }
  return columns;
}

void write_text_seeds(const std::filesystem::path& folder) {
  for (const auto& [name, files] : test::documented_examples()) fuzz::write(folder / name, bundle(files));
  std::string scan = "1.01";
  for (int beam = 0; beam < 361; ++beam) scan += ",9";
  fuzz::write(folder / "laser",
              bundle({{"DRS.txt", "1,2,0\n1,2,0\n1.1,2,0\n"}, {"GPS.txt", "1,5,5\n"}, {"LASER.txt", scan}}));
  fuzz::write(folder / "robots", bundle({{"Barcodes.dat", "6 63\n"},
                                         {"Robot1_Groundtruth.dat", "1 0 0 0\n1.4 1 0 0\n"},
                                         {"Robot1_Measurement.dat", "1.2 63 2 0\n"},
                                         {"Robot1_Odometry.dat", "1 1 0\n2 1 0\n"}}));
  fuzz::write(folder / "bare",
              bundle({{"a.txt", "Run 3\n100 1 0 9\n200 1 0.5 9\n"}}, "time [ms], v, omega, -"));
  fuzz::write(
      folder / "streams",
      bundle({{"a.csv",
               "time,v_left,v_right,gyro,sensor,id,range,tag_x,tag_y,tag_theta,gps_x,gps_y,gps_sigma\n"
               "0,1,1,0,a,1,2,,,,0,0,1\n1,1,2,3,b,1,,1,2,0,1,0,2\n"}}));
  fuzz::write(folder / "estimate",
              bundle({{"a.csv", "# time,x,y,theta\n0,1.50,2e-3,nan\n0.1,1.25,0,3.1\n"}}));
  fuzz::write(folder / "dates",
              bundle({{"a.csv",
                       "\xEF\xBB\xBF;\"Time\";s_right;s_left;gps_x;gps_y\r\n0;2024-01-31T12:00:00,5+01:00;0,"
                       "1;0,1;1;2\r\n1;31.01.2024 11:00:01;0,2;0,3;;\r\n"}}));
  for (const char* sensor : {"range", "tag", "wall"}) {
    Parameters parameters;
    parameters.apply(
        {{"sensor.kind", sensor}, {"sim.steps", "3"}, {"sim.landmark_count", "3"}, {"sim.beams", "5"}});
    Log log = simulate(parameters);
    log.suggestions = {{"sensor.kind", sensor}};
    write_table_log(log, folder / sensor);
    fuzz::write(folder / sensor, bundle({{"a.csv", read_file(folder / sensor)}}));
  }
}

void write_bag_seeds(const std::filesystem::path& folder) {
  int number = 0;
  for (const test::BagForm& form : test::all_bag_forms()) {
    const std::filesystem::path file = folder / ("seed" + std::to_string(++number));
    std::filesystem::remove(file);
    test::BagWriter bag(file, form);
    for (const double t : {0.0, 0.1, 0.2}) {
      const double time = test::drive_start + t;
      test::add_odometry(bag, "/odom", time, {t, 0, t}, {1, 1});
      test::add_scan(bag, time, {1, 2, 3}, 0, 0.1F);
      test::add_transform(bag, "/tf", time, "odom", "base_link", test::placed({t, 0, 0}));
      test::add_transform(bag, "/tf", time, "base_link", "tag_1", test::placed({2 - t, 0, 0}));
      test::add_imu(bag, time, test::placed({0, 0, 0}), {0, 0, 1});
      test::add_fix(bag, time, 0, 47);
      test::add_cloud(bag, time, "base_link", test::cloud_data({{2, 0, 0.5}, {2, 1, 0.5}}));
      test::add_joints(bag, time, {"front_left", "front_right", "rear_left", "rear_right"}, {-t, t, t, -t});
      test::add_wheels(bag, time, t, t);
      if (number % 2 == 0) test::add_marker(bag, time, "base_link", 1, {1, 2, 3});
      if (number % 2 == 1) test::add_beacon(bag, time, test::beacon_definition, 2, 0);
    }
  }
}

void write_map_seeds(const std::filesystem::path& folder) {
  const std::string yaml =
      "image: map.pgm\nmode: trinary\nresolution: 0.05\norigin: [-1, 2, 0.5]\nnegate: 0\n"
      "occupied_thresh: 0.65\nfree_thresh: 0.196\n\f";
  fuzz::write(folder / "text", yaml + "P2\n# by hand\n3 1\n1000\n0 500 1000\n");
  fuzz::write(folder / "bytes", yaml + "P5\n3 1\n255\n\x01\xCD\xFE");
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = 2;
  png.height = 1;
  png.format = PNG_FORMAT_GA;
  const std::array<std::uint8_t, 4> pixels = {0, 255, 254, 255};
  fuzz::require(png_image_write_to_file(&png, (folder / "png").c_str(), 0, pixels.data(), 0, nullptr) != 0);
  fuzz::write(folder / "png", yaml + read_file(folder / "png"));
}

void write_name_seeds(const std::filesystem::path& root) {
  fuzz::write(root / "part_name/numbered", "run_1.db3\nrun_0.db3\nrun_1.db3.zstd\nrun_4.db3\n");
  fuzz::write(root / "part_name/dated",
              "a_2024-01-31-12-00-00_0.bag\na_2024-01-31-12-01-00_1.bag.active\n"
              "0_a_2024_01_31-12_00_00.mcap\n1_a_2024_01_31-12_00_09.mcap\n");
  fuzz::write(root / "workspace/sources",
              bundle({{"src/lab/package.xml", "<package><name>lab_msgs</name></package>"},
                      {"src/lab/msg/Beacons.msg", "std_msgs/Header header\nother/Seen[] seen\n"},
                      {"install/other/share/other/msg/Seen.msg", "float32 range\n"},
                      {"src/loop@", ""}},
                     "lab_msgs/Beacons"));
}

void write_seeds(const std::filesystem::path& root) {
  for (const char* name : {"text_log", "recipe", "scenario", "array_file", "array_log", "bag",
                           "occupancy_map", "workspace", "part_name"})
    std::filesystem::create_directories(root / name);
  write_text_seeds(root / "text_log");
  test::Files rover = test::documented_examples()["rover"];
  const std::string rows = fuzz::file_mark + rover["run.txt"] +
                           "ODOMETRY 0 1 0\nSENSOR 1 2 0\nS 1 2 90 95\nM 1 2 0 0 0 3 0 0 0 0 0 0 0\nFLASER 2 "
                           "1 1 0 0 0 0 0 0 1 h 1\n";
  fuzz::write(root / "recipe/rover", rover["rover.recipe"] + rows);
  fuzz::write(
      root / "recipe/named",
      "[recipe]\nversion = 1\n[a]\ntag = 1 in k\ntime = t\nnanoseconds = k\nv = \"a b\"\nomega = $-1 * pi - "
      "2\nhold = yes\nid = place\nrange = d*\nnothing = 9\n\ft,k,a b,d1,d2\n0,1,1,2,9\n1,1,1,2,3\n");
  fuzz::write(root / "recipe/joined",
              "[recipe]\nversion = 1\n[a]\ntag = L\ntime = $2\ns_left = $3\ntotals = yes\nid = item 1 of 2 "
              "in $4\nrange = item 2 of 2 in $4\n"
              "[b]\ntag = R\ntime = $2\ns_right = $3\ntotals = yes\njoin = a\n\fL 0 0 [1, 2]\nR 0 0\nL 1 1 "
              "[(1, 2), (3, 4)]\nR 1.5 2\n");
  for (const EmbeddedFile& file : embedded_files()) {
    if (file.name.ends_with(".msg")) continue;
    const bool is_recipe = file.name.starts_with("recipes/");
    fuzz::write(root / (is_recipe ? "recipe" : "scenario") / name_of(file.name),
                std::string(file.content) + (is_recipe ? rows : ""));
  }
  fuzz::write(root / "scenario/documented",
              test::documented_examples()["table"]["drive.ini"] + "[view]\nlayers = \"a\\x0a\"\n");

  write_bag_seeds(root / "bag");
  write_map_seeds(root / "occupancy_map");
  write_name_seeds(root);
  const std::filesystem::path files = root / "array_file";
  for (const Arrays& sample :
       {test::woods_sample(), test::corke_sample(), test::ntnu_sample(), test::park_sample()}) {
    fuzz::write(root / "array_log" / sample.file, pack_arrays(sample));
    test::write_mat(sample, files / (sample.file + "-plain"), test::MatForm::plain);
    test::write_mat(sample, files / (sample.file + "-compressed"), test::MatForm::compressed);
  }
  test::write_mat(test::corke_sample(), files / "hdf5", test::MatForm::hdf5);
  test::write_npz(test::woods_sample(), files / "stored", {});
  test::write_npz(test::woods_sample(), files / "deflated", {true, true, true});
  fuzz::write(files / "npy", test::npy_bytes(test::matrix(2, {1, 2, 3, 4}), {}));
}

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  slamscope::write_seeds(argv[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
