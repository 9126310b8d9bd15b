#include <algorithm>

#include "core/io/arrays/arrays.h"
#include "core/io/datasets/freiburg.h"
#include "core/io/datasets/graph.h"
#include "core/io/grids/map_files.h"
#include "core/io/landmark_kinds.h"
#include "core/io/ledger.h"
#include "core/io/log_reader.h"
#include "core/io/tables/attachments.h"
#include "core/io/tables/map_table.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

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
      if (!has_walls || states(log.suggestions, key::sensor::kind, SightingKind::scan))
        log.suggestions.erase(std::string(key::sensor::kind));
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
  if (is_occupancy_map(file)) return attach_occupancy_map(file, log, ledger);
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

}  // namespace slamscope
