#pragma once

#include "core/io/log_builder.h"
#include "core/io/tables/map_table.h"
#include "core/io/tables/table_layout.h"

namespace slamscope {

/// Reads the points, tags and scans of a table log, and settles which kind of sensor it has.
class TableSightings {
 public:
  /// Whether the row has a sighting or a scan.
  bool read_row(Records& records, const TableLayout& layout, std::size_t row, Stamp time, IdReader& ids,
                LogBuilder& builder);
  void finish(const std::string& name, LogBuilder& builder, Log& log);

  void add_scan(Stamp time, Scan scan) { scans_.emplace_back(time, std::move(scan)); }

 private:
  std::optional<Vector3> read_point(Records& records, std::size_t row);
  std::optional<Vector3> read_offset(Records& records, std::size_t row);
  void space_beams(const Records& records, std::size_t row, std::size_t beams);
  std::optional<Scan> read_scan(const Records& records, std::size_t row);

  std::vector<std::pair<Stamp, Sighting>> sightings_;
  std::map<SightingKind, std::size_t> counts_;
  std::shared_ptr<const std::vector<double>> angles_;
  std::vector<std::pair<Stamp, Scan>> scans_;
  double first_angle_ = 0;
  double angle_step_ = 0;
  bool open_ids_ = false;
  bool hidden_ids_ = false;
};

}  // namespace slamscope
