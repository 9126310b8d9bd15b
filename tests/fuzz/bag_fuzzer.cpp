// ROS bags in every container: their records, definitions and messages, and the log that is made of them.
#include "core/experiment/open_log.h"
#include "core/io/bags/bag_log.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::filesystem::path file = fuzz::fresh_folder() / "run.bag";
  fuzz::write(file, fuzz::as_text(data, size));
  if (!bags::is_bag(LogFiles(file))) return 0;
  for (const char* topics : {"", "gyro=/imu, compass=/imu, scans=/scan, odometry=/joint_states",
                             "sightings=/tf, odometry=/tf", "scans=/points, odometry=/odom:twist"})
    fuzz::refused_or_done([&] {
      fuzz::check_log(open_log(file, {{"import.topics", topics}, {"import.wheel_radius", "0.1"}}));
    });
  fuzz::refused_or_done([&] { std::ignore = recipes::draft_for(file, {}, {}); });
  return 0;
}
