#include <algorithm>

#include "core/io/datasets/graph.h"
#include "core/io/datasets/graph_truth.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/suggestions.h"
#include "core/io/tables/attachments.h"
#include "core/io/tables/table_poses.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using TruePath = std::vector<std::pair<double, Pose>>;

/// The longest pause in the true path that is interpolated across [s].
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
  records.ignore_if_empty(Column::theta);
  if (!records.has(Column::y)) throw InputError(records.table().name() + ": the true path has no column y");
  records.check({Column::time, Column::x, Column::y, Column::theta});
  return records;
}

}  // namespace

bool attach_truth_table(Records records, Log& log) {
  const std::vector<std::size_t> rows = records.rows();
  const bool by_row = !records.has(Column::time);
  if (by_row && rows.size() != log.frames.size())
    throw InputError(records.table().name() + ": it has no times, and its " + counted(rows.size(), "row") +
                     " cannot be paired with the log's " + counted(log.frames.size(), "frame"));
  TruePath path;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    records.try_row(rows[i], [&] {
      if (const auto pose = read_pose(records, rows[i], {Column::x, Column::y, Column::theta}, true))
        path.emplace_back(
            by_row ? log.frames[i].time : seconds_since(log.time_origin, records.timestamp(rows[i])), *pose);
    });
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
