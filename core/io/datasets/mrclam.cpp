#include "core/io/datasets/mrclam.h"

#include <algorithm>
#include <map>

#include "core/io/files/input_file.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/tables/attachments.h"
#include "core/io/tables/map_table.h"
#include "core/io/text/encoding.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

constexpr int mrclam_robots = 5;  // the first subjects

/// The "robot3_" of "robot3_odometry"; empty for a file that all robots share.
std::string robot_prefix(const std::filesystem::path& file) {
  const std::string stem = stem_of(file);
  return stem.starts_with("robot") ? stem.substr(0, stem.find('_') + 1) : "";
}

std::string choose_robot(const LogFiles& files, Log& log) {
  if (!files.is_folder() && !robot_prefix(files.opened()).empty()) return robot_prefix(files.opened());
  if (files.find("odometry")) return "";
  std::vector<std::filesystem::path> robots = files.text_files();
  std::erase_if(robots, [](const auto& file) { return stem_of(file) != robot_prefix(file) + "odometry"; });
  if (robots.size() > 1)
    log.notices.push_back("This is the robot of " + name_of(robots[0]) + "; for another, open its own file.");
  return robots.empty() ? "" : robot_prefix(robots[0]);
}

void read_mrclam_sightings(const LogFiles& files, const std::string& robot, const Progress& progress,
                           LogBuilder& builder, Log& log) {
  std::map<int, int> subjects;  // by barcode
  const Records barcodes =
      Records::read(files.need("Barcodes.dat", "MRCLAM"), {Column::id, Column::true_id}, {}, files.ledger());
  for (const std::size_t row : barcodes.rows())
    subjects[barcodes.integer(row, Column::true_id)] = barcodes.integer(row, Column::id);

  Records records =
      Records::read(files.need(robot + "Measurement.dat", "MRCLAM"),
                    {Column::time, Column::id, Column::range, Column::bearing}, progress, files.ledger());
  const std::vector<Column> reading = {Column::range, Column::bearing};
  const auto read_row = [&](std::size_t row) {
    const auto value = records.group(row, reading);
    if (!value) return;
    const Timestamp time = records.timestamp(row);
    const auto subject = subjects.find(records.integer(row, Column::id));
    if (subject == subjects.end()) {
      records.leave_out(row, "an unknown barcode, which is left out");
    } else if (subject->second <= mrclam_robots) {
      records.leave_out(row, "a sighting of another robot, which is not a landmark");
    } else {
      builder.add_sighting(time, {*value, subject->second});
    }
  };
  for (const std::size_t row : records.rows()) records.try_row(row, [&] { read_row(row); });
  records.report(log.notices);
}

}  // namespace

bool is_mrclam(const LogFiles& files) {
  const std::string robot = files.is_folder() ? "" : robot_prefix(files.opened());
  if (!files.points_at({robot + "odometry", robot + "measurement", robot + "groundtruth", "barcodes",
                        "landmark_groundtruth"}))
    return false;
  if (files.find("barcodes")) return true;
  if (const auto map = files.find("landmark_groundtruth"); map && !find_header(Table::peek(*map)))
    return true;
  const auto file = files.is_folder() ? files.find("odometry") : files.opened();
  return file && decode_head(read_head(*file)).find("UTIAS Multi-Robot") != std::string::npos;
}

Log read_mrclam(const LogFiles& files, const Progress& progress) {
  Log log;
  log.name = files.folder_name();
  log.format = "UTIAS MRCLAM";
  log.control_kind = ControlKind::velocities;
  const std::string robot = choose_robot(files, log);
  if (const auto map = files.find("landmark_groundtruth"))
    read_map_table(Table::read(*map, {}, files.ledger()), log);

  LogBuilder builder(log.name, files.ledger());
  builder.hold_controls();
  Records odometry =
      Records::read(files.need(robot + "Odometry.dat", "MRCLAM"), {Column::time, Column::v, Column::omega},
                    progress.part(0, 0.4), files.ledger());
  const std::vector<Column> control = {Column::v, Column::omega};
  for (const std::size_t row : odometry.rows()) {
    odometry.try_row(row, [&] {
      if (const auto value = odometry.group(row, control)) builder.add_control(odometry.time(row), *value);
    });
  }
  odometry.report(log.notices);
  read_mrclam_sightings(files, robot, progress.part(0.4, 0.6), builder, log);
  builder.finish(log);

  log.suggestions = {assign(key::motion::sigma_v, 0.1),
                     assign(key::motion::sigma_omega, 0.4),
                     assign(key::sensor::sigma_range, 0.15),
                     {key::sensor::sigma_bearing, "1.5deg"}};
  if (const auto truth = files.find(robot + "groundtruth"))
    attach_truth_table(Records::read(*truth, {Column::time, Column::x, Column::y, Column::theta},
                                     progress.part(0.6, 1), files.ledger()),
                       log);
  log.map_shares_frame = suggest_start_from_truth(log);
  if (!log.map_shares_frame && !log.landmarks.empty()) {
    log.notices.emplace_back(
        "Without a Groundtruth file the start pose on the true map is unknown, so the map is scored after "
        "alignment.");
  }
  return log;
}

}  // namespace slamscope
