#include "core/io/tables/attachments.h"

#include <algorithm>

#include "core/io/arrays/arrays.h"
#include "core/io/datasets/freiburg.h"
#include "core/io/datasets/graph.h"
#include "core/io/datasets/graph_truth.h"
#include "core/io/files/input_file.h"
#include "core/io/landmark_kinds.h"
#include "core/io/ledger.h"
#include "core/io/log_reader.h"
#include "core/io/suggestions.h"
#include "core/io/tables/map_table.h"
#include "core/io/tables/table_poses.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using TruePath = std::vector<std::pair<double, Pose>>;

/// Across a longer pause the reference has lost the robot.
double longest_bridge(const TruePath& path) {
  constexpr double at_least = 0.5;  // [s]
  std::vector<double> steps;
  for (std::size_t i = 1; i < path.size(); ++i) steps.push_back(path[i].first - path[i - 1].first);
  return std::max(at_least, 2.5 * upper_median(std::move(steps)).value_or(0));
}

std::size_t interpolate_truth(const TruePath& path, Log& log) {
  const double longest = longest_bridge(path);
  std::size_t count = 0;
  for (Frame& frame : log.frames) {
    const auto after = std::ranges::lower_bound(path, frame.time, {}, &TruePath::value_type::first);
    if (after == path.end()) break;
    if (after->first == frame.time) {
      frame.truth = after->second;
    } else if (after != path.begin() && after->first - after[-1].first <= longest) {
      const auto& [time, before] = after[-1];
      frame.truth =
          before + (frame.time - time) / (after->first - time) * pose_difference(after->second, before);
      frame.truth->z() = wrap(frame.truth->z());
    }
    count += frame.truth ? 1 : 0;
  }
  return count;
}

Records truth_records(Table table) {
  std::optional<Header> header = find_header(table);
  if (!header || !(header->names(Column::x) || header->names(Column::true_x))) header = tum_header(table);
  if (!header) {
    const std::size_t first = table.first_data_row();
    const std::size_t width = first < table.rows() ? table.used_width(first) : 0;
    if (width != 3 && width != 4)
      throw InputError(table.name() +
                       ": expected a true path: the columns time, x, y and theta, with a header or in that "
                       "order, or a TUM file");
    const std::vector<Column> columns = {Column::time, Column::x, Column::y, Column::theta};
    header = fixed_header(table, {columns.begin(), columns.begin() + static_cast<std::ptrdiff_t>(width)});
    table.ledger().assumed(table.name() + " has no header, so its columns are read as " +
                           join(header->cells, ", ") + ".");
  }
  Records records(std::move(table), std::move(*header));
  if (records.has(Column::true_x)) {
    for (const auto& [plain, own] : {std::pair{Column::x, Column::true_x},
                                     {Column::y, Column::true_y},
                                     {Column::theta, Column::true_theta}}) {
      if (records.has(own)) records.ignore(plain);
      records.reinterpret(own, plain);
    }
  }
  if (!records.has(Column::y)) throw InputError(records.table().name() + ": the true path has no column y");
  records.check({Column::time, Column::x, Column::y, Column::theta});
  return records;
}

/// A map of walls makes the scans look for walls. Throws an InputError if no stream can see what it holds.
void match_streams_to_map(const Log& map, const std::string& name, Log& log) {
  const LogTraits traits = traits_of(log);
  const bool is_mixed = log.stream_count() > 1;
  const bool has_walls = is_mixed ? std::ranges::any_of(map.landmarks,
                                                        [&](const TrueLandmark& landmark) {
                                                          return map.kind_of(landmark) == LandmarkKind::wall;
                                                        })
                                  : map.sighting_kind == SightingKind::wall;
  bool is_seen = false;
  for (int i = 0; i < log.stream_count(); ++i) {
    if (traits.streams[i].has_only_scans && (has_walls || i == 0)) {
      set_stream_kind(log, i, has_walls ? SightingKind::wall : SightingKind::range_bearing);
      if (!has_walls) log.suggestions.erase(std::string(key::sensor::kind));
    }
    is_seen |= !traits.streams[i].has_sightings || has_walls == (log.kind_of_stream(i) == SightingKind::wall);
  }
  if (!is_seen)
    throw InputError(name + (has_walls ? ": this is a map of walls, and the log sees points"
                                       : ": this is a map of points, and the log sees walls"));
}

}  // namespace

bool is_whole_log(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored) || is_array_file(read_head(path))) return true;
  const Table head = Table::peek(path);
  return is_graph(head) || is_freiburg(head) || find_header(head).value_or(Header()).names(Column::time);
}

void attach_map(const std::filesystem::path& file, Log& log, Ledger& ledger) {
  Log map;
  if (is_whole_log(file)) {
    map = read_map(file);
    ledger.used(name_of(file) + ": its map, and nothing else.", file);
    if (!map.names.by_id.empty() || !log.names.by_id.empty())
      throw InputError(name_of(file) + ": where landmarks have names, the map must be a table of its own");
  } else {
    map.names = log.names;
    read_map_table(Table::read(file, {}, ledger), map);
    if (map.landmarks.empty())
      throw InputError(name_of(file) + ": there is no map in it; expected the columns id, x and y");
    log.names = map.names;
  }
  match_streams_to_map(map, name_of(file), log);
  if (log.sighting_kind == SightingKind::tag && map.sighting_kind != SightingKind::tag)
    log.notices.push_back(
        name_of(file) +
        " gives no orientation for the tags, so 0 is taken. That suits scoring, but not localization.");
  if (!log.landmarks.empty())
    ledger.report_ignored(log, "The log's own map is not used: " + name_of(file) + " replaces it.");
  for (TrueLandmark& landmark : map.landmarks) landmark.kind = map.kind_of(landmark);
  log.landmarks = std::move(map.landmarks);
  settle_landmark_kinds(log);
  log.files.push_back(file);
}

bool attach_truth_table(Records records, Log& log) {
  const std::vector<std::size_t> rows = records.rows();
  const bool by_row = !records.has(Column::time);
  if (by_row && rows.size() != log.frames.size())
    throw InputError(records.table().name() + ": it has no times, and its " + counted(rows.size(), "row") +
                     " cannot be paired with the log's " + counted(log.frames.size(), "frame"));
  TruePath path;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (const auto pose = read_pose(records, rows[i], {Column::x, Column::y, Column::theta}, true))
      path.emplace_back(
          by_row ? log.frames[i].time : seconds_since(log.time_origin, records.timestamp(rows[i])), *pose);
  }
  records.report(log.notices);
  std::ranges::stable_sort(path, {}, &TruePath::value_type::first);
  const std::size_t count = interpolate_truth(path, log);
  records.table().ledger().assumed("The true path of " + records.table().name() +
                                   (by_row ? " is paired with the frames by row."
                                           : " is interpolated at each frame's time. It covers " +
                                                 std::to_string(count) + " of " +
                                                 counted(log.frames.size(), "frame") + "."));
  return count > 0;
}

void attach_truth(const std::filesystem::path& file, Log& log, Ledger& ledger, const Progress& progress) {
  if (traits_of(log).has_truth)
    ledger.report_ignored(log, "The log's own truth is not used: " + name_of(file) + " replaces it.");
  for (Frame& frame : log.frames) frame.truth.reset();
  Table table = Table::read(file, progress, ledger);
  if (is_graph(table)) {
    attach_graph_truth(table, log);
  } else if (!attach_truth_table(truth_records(std::move(table)), log)) {
    throw InputError(name_of(file) + ": none of its times lies within the log, which runs from " +
                     format_time(log.time_origin, log.frames.front().time) + " to " +
                     format_time(log.time_origin, log.frames.back().time) +
                     " s. Are they on another clock, or in another unit?");
  }
  if (log.start_from == Log::StartFrom::fixes) {
    log.suggestions.erase(key::start::sigma_xy);
    log.suggestions.erase(key::start::sigma_theta);
  }
  suggest_start_from_truth(log);
  log.files.push_back(file);
}

}  // namespace slamscope
