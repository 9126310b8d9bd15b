#include "core/io/datasets/walls.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/io/files/embedded_files.h"
#include "core/io/limits.h"
#include "core/io/scenarios/scenario_text.h"
#include "core/io/suggestions.h"
#include "core/io/tables/table_controls.h"
#include "core/io/text/numbers.h"
#include "core/io/text/records.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// A table whose first row labels the columns with numbers, and whose other rows begin with a time.
struct TimedGrid {
  Records records;
  std::size_t first_value = 1;  ///< column
  std::vector<double> labels = {};
  std::vector<std::pair<Timestamp, std::size_t>> rows = {};

  [[nodiscard]] std::optional<std::size_t> row_at(Timestamp time) const {
    constexpr double rounding = 1e-6;  // between files that print one time differently [s]
    const auto found =
        std::lower_bound(rows.begin(), rows.end(), std::pair(time + -rounding, std::size_t{0}));
    return found != rows.end() && found->first <= time + rounding ? std::optional(found->second)
                                                                  : std::nullopt;
  }

  /// The whole numbers of a row, with `none` for each that is missing or negative.
  [[nodiscard]] std::vector<int> integers(std::size_t row, const char* label, int none) const {
    const Table& table = records.table();
    std::vector<int> values(labels.size(), none);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (table.number(row, first_value + i, label) >= 0)
        values[i] = table.integer(row, first_value + i, label);
    }
    return values;
  }
};

TimedGrid read_timed_grid(const std::filesystem::path& file, const Progress& progress, Ledger& ledger,
                          Log& log) {
  Table table = Table::read(file, progress, ledger);
  // The row of labels is the first that ends in a number and has no time.
  std::size_t top = 0;
  while (top < table.rows() &&
         !(table.used_width(top) > 1 && is_datum(table.cell(top, table.used_width(top) - 1)) &&
           (is_datum(table.cell(top, 1)) || parse_cell(table.cell(top, 1))))) {
    ++top;
  }
  if (top == table.rows()) throw InputError(table.name() + ": there are no rows of numbers");
  const std::size_t index = is_datum(table.cell(top, 1)) ? 0 : 1;
  if (is_datum(table.cell(top, index)))
    table.refuse(top, "expected a first row of NaN and then a number for each column");
  table.take_row(top);
  Header header{table.cells(top), {}, top + 1};
  header.cells.resize(table.used_width(top));
  header.cells[index] = "time";
  header.headings.resize(header.cells.size());
  header.headings[index] = Heading{};
  const std::size_t width = header.cells.size();
  limits::check_count(width - index - 1, limits::beams, table.name(), "beams in a scan");

  TimedGrid grid{Records(std::move(table), std::move(header)), index + 1};
  for (std::size_t i = grid.first_value; i < width; ++i)
    grid.labels.push_back(grid.records.table().required(top, i, "beam angle"));
  for (const std::size_t row : grid.records.rows()) grid.rows.emplace_back(grid.records.timestamp(row), row);
  limits::check_count(grid.rows.size() * width, limits::cells, grid.records.table().name(), "cells");
  std::sort(grid.rows.begin(), grid.rows.end());
  grid.records.report(log.notices);
  return grid;
}

void read_wall_scans(const LogFiles& files, const Progress& progress, LogBuilder& builder, Log& log) {
  const TimedGrid ranges =
      read_timed_grid(files.need("scan_dist.csv", "walls"), progress, files.ledger(), log);
  std::optional<TimedGrid> partition;
  std::optional<TimedGrid> labels;
  if (const auto file = files.find("scan_partition"))
    partition = read_timed_grid(*file, {}, files.ledger(), log);
  if (const auto file = files.find("scan_partition_labels"); file && partition)
    labels = read_timed_grid(*file, {}, files.ledger(), log);
  if (partition && partition->labels.size() != ranges.labels.size()) {
    throw InputError(partition->records.table().name() + ": it has " +
                     std::to_string(partition->labels.size()) + " beams, where the scans have " +
                     std::to_string(ranges.labels.size()));
  }
  const auto row_in = [](const TimedGrid& grid, Timestamp time) {
    if (const auto row = grid.row_at(time)) return *row;
    throw InputError(grid.records.table().name() + ": there is no row for the scan at time " +
                     format_number(time.seconds()) + " (is the file truncated?)");
  };

  const auto angles = std::make_shared<const std::vector<double>>(ranges.labels);
  for (const auto& [time, row] : ranges.rows) {
    Scan scan{angles, std::vector<float>(angles->size(), std::numeric_limits<float>::quiet_NaN()), {}, {}};
    for (std::size_t i = 0; i < angles->size(); ++i) {
      const double range = ranges.records.table().number(row, ranges.first_value + i, "range");
      if (range > 0 && range < limits::magnitude) scan.ranges[i] = static_cast<float>(range);
    }
    if (partition) {
      scan.partition = partition->integers(row_in(*partition, time), "partition", 0);
      if (*std::max_element(scan.partition.begin(), scan.partition.end()) > static_cast<int>(limits::beams)) {
        partition->records.table().refuse(row_in(*partition, time),
                                          "partitions are numbered from 1, and this one is absurdly high");
      }
    }
    if (labels) scan.labels = labels->integers(row_in(*labels, time), "wall", no_id);
    builder.add_scan(time, std::move(scan));
  }
  // Few lines a scan, and many parallel walls: a match that fits by itself can be jointly impossible.
  if (!labels) assign(log.suggestions, key::association::method, AssociationMethod::jcbb);
  if (partition) assign(log.suggestions, key::walls::partition, PartitionSource::given);
}

/// Of the returns of the first scans, the share that lies near a wall of the prior, from the stated start or
/// from any pose within its sigmas. Empty where there are too few to tell.
std::optional<double> share_on_the_prior(const Log& log, const Parameters& room) {
  constexpr std::size_t fewest_returns = 20;
  constexpr double near = 0.15;  // [m]
  const auto first =
      std::ranges::find_if(log.frames, [](const Frame& frame) { return frame.scan != nullptr; });
  if (first == log.frames.end()) return std::nullopt;
  const Pose driven = dead_reckon(log)[first - log.frames.begin()];
  std::vector<Point> returns;
  for (std::size_t i = 0; i < first->scan->ranges.size(); i += first->scan->ranges.size() / 200 + 1) {
    if (first->scan->ranges[i] > 0)
      returns.push_back(to_world(driven, first->scan->ranges[i] * direction((*first->scan->angles)[i])));
  }
  if (returns.size() < fewest_returns) return std::nullopt;
  const auto walls = parse_rows(key::map::prior, room[key::map::prior], 9, 9);
  const auto is_on_a_wall = [&](const Point& point) {
    return std::ranges::any_of(walls, [&](const std::vector<double>& wall) {
      const Point from(wall[5], wall[6]);
      const Point along = Point(wall[7], wall[8]) - from;
      return (from + std::clamp(along.dot(point - from) / along.squaredNorm(), 0.0, 1.0) * along - point)
                 .norm() < near;
    });
  };
  const Vector3 sigmas(room[key::start::sigma_xy], room[key::start::sigma_xy], room[key::start::sigma_theta]);
  std::ptrdiff_t most = 0;
  constexpr int side = 9;  // ±2σ in half sigmas
  for (int i = 0; i < side * side * side; ++i) {
    const Eigen::Vector3i place(i % side, i / side % side, i / side / side);
    const Pose start = Pose(room[key::start::x], room[key::start::y], room[key::start::theta]) +
                       sigmas.cwiseProduct(place.cast<double>() / 2 - Vector3::Constant(2));
    most = std::max(most, std::ranges::count_if(returns, [&](const Point& point) {
                      return is_on_a_wall(to_world(start, point));
                    }));
  }
  return static_cast<double>(most) / static_cast<double>(returns.size());
}

void suggest_the_courses_room(Log& log) {
  constexpr double least_share = 0.85;
  const auto file = std::ranges::find(embedded_files(), "priors/mit-2.160.ini", &EmbeddedFile::name);
  Assignments settings = parse_scenario_text(file->content, file->name).scenario.parameters;
  Parameters room;
  room.apply(settings);
  const bool fits = share_on_the_prior(log, room).value_or(1) >= least_share;
  if (!fits)
    std::erase_if(settings, [](const auto& entry) {
      const Role role = parameter(entry.first).role;
      return role != Role::motion_noise && role != Role::geometry;
    });
  log.suggestions = overlay(settings, log.suggestions);
  log.notices.emplace_back(
      fits ? "The prior map and the start pose are those of the MIT 2.160 room, not from these files. For "
             "another room, turn the prior map off (map.use_prior=false)."
           : "The first scan does not fit the MIT 2.160 room, so the run starts at the origin with no prior "
             "map. Check the distance between the wheels, which is still that of the course's robot "
             "(motion.track).");
}

}  // namespace

bool is_walls(const LogFiles& files) {
  return files.points_at({"odom", "scan_dist", "scan_partition", "scan_partition_labels"}) &&
         (files.find("scan_dist") || files.find("scan_partition"));
}

Log read_walls(const LogFiles& files, const Progress& progress) {
  Log log;
  log.name = files.folder_name();
  log.format = "MIT 2.160 walls";
  log.control_kind = ControlKind::wheels;
  log.sighting_kind = SightingKind::wall;
  LogBuilder builder(log.name, files.ledger());
  Records odometry = Records::read(files.need("odom.csv", "walls"),
                                   {Column::time, Column::s_right, Column::s_left}, {}, files.ledger());
  std::vector<ControlReading> controls;
  for (const std::size_t row : odometry.rows()) {
    if (const auto travel = odometry.group(row, {Column::s_right, Column::s_left}))
      controls.push_back({odometry.time(row), *travel});
  }
  odometry.report(log.notices);
  add_controls(std::move(controls), WheelTravel::cumulative, builder, log);
  read_wall_scans(files, progress, builder, log);
  builder.finish(log);
  suggest_the_courses_room(log);
  return log;
}

}  // namespace slamscope
