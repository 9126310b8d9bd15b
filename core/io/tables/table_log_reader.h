#pragma once

#include "core/io/tables/table_poses.h"
#include "core/io/tables/table_sightings.h"
#include "core/io/tables/unused_columns.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// Makes one log of tables whose columns have meanings, be they the user's own text, or the typed rows of a
/// recipe or a bag.
class TableLogReader {
 public:
  TableLogReader(const std::string& name, const Parameters& import, Ledger& ledger);

  [[nodiscard]] bool reads_all_streams() const { return all_streams_; }
  /// Names the sensor of the sightings and scans that follow, where their rows do not.
  void set_sensor(std::string label) { sightings_.set_sensor(std::move(label)); }

  /// Of the sensor with this label, once the log is finished.
  [[nodiscard]] std::vector<int> streams_of(const std::string& label) const {
    return sightings_.streams_of(label);
  }

  void read(Records& records, const TableLayout& layout, const Progress& progress);

  void add_scan(Timestamp time, Scan scan);
  [[nodiscard]] bool has_controls() const { return !controls_.empty(); }
  [[nodiscard]] bool has_scans() const { return !scan_times_.empty(); }
  [[nodiscard]] std::vector<std::string>& notices() { return log_.notices; }

  /// For a table that a recipe rewrote into the one that was read last, each of whose `rows` gave one or
  /// more.
  void note_source(const Table& table, const std::vector<std::size_t>& rows);

  void set_wheels(WheelTravel wheels) { wheels_ = wheels; }
  void hold_controls() { builder_.hold_controls(); }
  /// Without any control or true pose, the robot is then taken to stand still, with so much doubt that its
  /// sensors can move it.
  void allow_no_odometry() { may_lack_odometry_ = true; }
  /// The value must be one that the parameter takes.
  void suggest(const std::string& name, const std::string& value);
  /// The same for the streams of the sensor that was named last, by a plain name. suggest() overrides it.
  void suggest_for_sensor(const std::string& name, const std::string& value);

  [[nodiscard]] Log finish();

 private:
  void read_readings(Records& records, const TableLayout& layout, std::size_t row);
  void read_control(Records& records, const TableLayout& layout, std::size_t row, Timestamp time,
                    bool sensed);
  void read_suggestion(Records& records, std::size_t row);
  void suggest_a_start(const std::optional<Pose>& first_odometry_pose);
  void read_fix(Records& records, const TableLayout& layout, std::size_t row, Timestamp time);
  void complete_controls();
  void stand_in_for_odometry();
  void drop_corrupt_poses();
  [[nodiscard]] Assignments stated_suggestions() const;
  void apply_stated_kinds();

  Log log_;
  LogBuilder builder_;
  WheelTravel wheels_;
  bool all_streams_;
  bool may_lack_odometry_ = false;
  bool has_truth_ = false;
  std::map<std::string, Assignments> by_sensor_;
  IdReader ids_;
  Parameters checked_;
  TableSightings sightings_;
  GeographicFixes geographic_;
  std::vector<TimedRows> timed_rows_;
  std::vector<ControlReading> controls_;
  std::vector<Timestamp> scan_times_;
  TableLayout control_layout_;  ///< of the tables that hold the controls
};

}  // namespace slamscope
