#pragma once

#include <map>

#include "core/io/log_builder.h"
#include "core/io/tables/map_table.h"
#include "core/io/tables/table_layout.h"

namespace slamscope {

/// Reads the points, tags and scans of a table log, and sorts them into its streams.
class TableSightings {
 public:
  /// All goes into a single stream, of one kind.
  TableSightings() = default;
  /// With `all_streams`, each kind of reading from each sensor is a stream.
  explicit TableSightings(bool all_streams) : all_streams_(all_streams) {}

  /// Names the sensor of the scans, and of the rows with no `sensor` cell, that follow.
  void set_sensor(std::string label) { label_ = all_streams_ ? std::move(label) : ""; }
  [[nodiscard]] const std::string& sensor() const { return label_; }
  /// For a row that only names a sensor, which then is a stream even if it sees nothing.
  void declare_sensor(const Records& records, std::size_t row);
  /// Whether the row has a sighting or a scan.
  bool read_row(Records& records, const TableLayout& layout, std::size_t row, Timestamp time, IdReader& ids,
                LogBuilder& builder);
  void finish(const std::string& name, LogBuilder& builder, Log& log);
  void add_scan(Timestamp time, Scan scan);

  /// After finish(): the indices of the streams that this sensor's readings are in.
  [[nodiscard]] std::vector<int> streams_of(const std::string& label) const;

 private:
  /// A kind of sighting, or none for scans.
  using Form = std::optional<SightingKind>;

  struct Sensor {
    std::string label;
    bool is_declared = false;
    bool open_ids = false;
    bool hidden_ids = false;
    bool hidden_labels = false;  ///< of its scans
    std::shared_ptr<const std::vector<double>> angles = nullptr;
    double first_angle = 0;
    double angle_step = 0;
    std::map<Form, std::size_t> counts = {};
    std::map<Form, int> streams = {};
  };
  struct Seen {
    Timestamp time;
    Sighting sighting;  ///< its stream is its sensor, until finish()
    SightingKind kind = SightingKind::range_bearing;
    bool may_be_dropout = false;  ///< a lone range or bearing, where there could have been both
  };

  int add_sensor(const std::string& label, const std::string& where);
  int sensor_of(const Records& records, std::size_t row);
  static void space_beams(const Records& records, std::size_t row, std::size_t beams, Sensor& sensor);
  std::optional<Scan> read_scan(const Records& records, std::size_t row);
  void keep_one_kind(const std::string& name, Ledger& ledger, Log& log);
  void drop_incomplete_points(Ledger& ledger, Log& log);
  void make_streams(Log& log);

  bool all_streams_ = false;
  std::string label_;
  std::vector<Sensor> sensors_;  ///< in order of first appearance
  std::vector<Seen> sightings_;
  std::vector<std::pair<Timestamp, Scan>> scans_;
  std::shared_ptr<const std::vector<double>> latest_angles_;
};

}  // namespace slamscope
