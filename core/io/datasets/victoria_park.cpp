#include "core/io/datasets/victoria_park.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/text/encoding.h"
#include "core/io/text/records.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"

namespace slamscope {
namespace {

constexpr std::size_t park_beams = 361;
constexpr double park_heading = radians(36);       // at the start, in the frame of the original fixes
constexpr double park_trees_heading = radians(3);  // gps.dat is turned by −33°

constexpr double park_clock_lead = 20.967;  // of the original times over those of the trees form [s]

Assignments park_settings(const Log& log) {
  Assignments settings = {assign(key::motion::wheelbase, 2.83), assign(key::motion::encoder_offset, 0.76),
                          assign(key::motion::laser_ahead, 3.78), assign(key::motion::laser_left, 0.5),
                          assign(key::motion::noise, MotionNoise::additive)};
  const auto observations = std::count_if(log.frames.begin(), log.frames.end(), [](const Frame& frame) {
    return frame.scan || !frame.sightings.empty();
  });
  // With no trees to hold it, odometry drifts through each outage, and must not gate out the fixes that
  // follow.
  if (observations == 0)
    return overlay(settings, {assign(key::motion::sigma_xy, 0.05),
                              {key::motion::sigma_theta, "0.5deg"},
                              assign(key::gps::sigma, 3)});
  // A long drive collects passing false trunks; in a short excerpt, a real one is not seen often either.
  if (observations >= 200) assign(settings, key::map::confirm, 6);
  return overlay(settings, {assign(key::motion::sigma_xy, 0.03),
                            {key::motion::sigma_theta, "0.3deg"},
                            assign(key::sensor::sigma_range, 0.3),
                            {key::sensor::sigma_bearing, "1deg"},
                            assign(key::gps::sigma, 1),
                            assign(key::association::match_gate, 0.99),
                            assign(key::association::new_gate, 0.99999),
                            assign(key::map::patience, 2)});
}

/// Whether the fixes turn left where the truck turns right, as they do with x and y exchanged.
bool fixes_are_mirrored(const Log& log) {
  constexpr double leg = 10;         // long against a fix's error [m]
  constexpr double plain_bends = 1;  // the sum of products of sines that a few real corners give
  const std::vector<Pose> path = dead_reckon(log);
  std::vector<std::size_t> corners;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    if (log.frames[i].gps && (corners.empty() || (path[i] - path[corners.back()]).head<2>().norm() > leg))
      corners.push_back(i);
  }
  const auto bend = [](const Point& a, const Point& b, const Point& c) {
    return perpendicular((b - a).normalized()).dot((c - b).normalized());
  };
  double agreement = 0;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    const std::size_t a = corners[i - 2];
    const std::size_t b = corners[i - 1];
    const std::size_t c = corners[i];
    agreement += bend(path[a].head<2>(), path[b].head<2>(), path[c].head<2>()) *
                 bend(*log.frames[a].gps, *log.frames[b].gps, *log.frames[c].gps);
  }
  return agreement < -plain_bends;
}

/// Gathers the truck's streams, whichever form they come in.
class ParkLog {
 public:
  ParkLog(const LogFiles& files, std::string format) : builder_(files.folder_name(), files.ledger()) {
    log_.name = files.folder_name();
    log_.format = std::move(format);
    log_.control_kind = ControlKind::ackermann;
    std::vector<double> angles(park_beams);
    for (std::size_t i = 0; i < park_beams; ++i) angles[i] = radians(static_cast<double>(i) / 2 - 90);
    angles_ = std::make_shared<const std::vector<double>>(std::move(angles));
  }

  LogBuilder& builder() { return builder_; }
  Ledger& ledger() { return builder_.ledger(); }
  std::vector<std::string>& notices() { return log_.notices; }

  /// `range(beam)` is in metres.
  void add_scan(Timestamp time, const std::function<double(std::size_t)>& range) {
    Scan scan{angles_, std::vector<float>(park_beams), {}, {}};
    for (std::size_t i = 0; i < park_beams; ++i) {
      const double metres = range(i);
      scan.ranges[i] =
          metres > 0 && metres <= 80 ? static_cast<float>(metres) : std::numeric_limits<float>::quiet_NaN();
    }
    builder_.add_scan(time, std::move(scan));
  }

  /// `missing_laser` names the laser's file, if that is absent.
  Log finish(double heading, const char* missing_laser) {
    builder_.finish(log_);
    builder_.ledger().assumed(
        "The truck's geometry is that of the Victoria Park data; the files do not state it.");
    log_.suggestions = park_settings(log_);
    if (fixes_are_mirrored(log_)) {
      for (Frame& frame : log_.frames) {
        if (frame.gps) frame.gps->reverseInPlace();
      }
      log_.notices.emplace_back(
          "The GPS file is read as north before east, as only then do the fixes turn as the truck does.");
    }
    if (!suggest_start_from_fixes(log_, heading))
      log_.notices.emplace_back("There is no GPS file, so the run cannot be scored.");
    if (missing_laser != nullptr) {
      log_.notices.push_back(
          std::string(missing_laser) +
          " is not in the folder, so there are no trees: the run uses odometry and GPS alone.");
    }
    return std::move(log_);
  }

 private:
  Log log_;
  LogBuilder builder_;
  std::shared_ptr<const std::vector<double>> angles_;
};

/// DRS.txt keeps five digits of each time, so late in the drive four readings share one. This spreads each
/// such run over the stretch of time that rounds to it.
void spread_rounded_times(std::vector<std::pair<Timestamp, Vector3>>& readings, Ledger& ledger) {
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  std::ranges::stable_sort(readings, {}, [](const auto& reading) { return reading.first; });
  double gap_before = unbounded;
  for (std::size_t first = 0, end = 0; first < readings.size(); first = end) {
    const Timestamp time = readings[first].first;
    while (end < readings.size() && readings[end].first == time) ++end;
    const double gap_after = end < readings.size() ? readings[end].first - time : unbounded;
    const double width = std::min(std::exchange(gap_before, gap_after), gap_after);
    if (end - first == 1 || width == unbounded) continue;
    ledger.assumed("Odometry readings whose rounded times are equal are spread evenly around that time.");
    const auto count = static_cast<double>(end - first);
    for (std::size_t i = first; i < end; ++i)
      readings[i].first = time + (static_cast<double>(i - first) - (count - 1) / 2) * width / count;
  }
}

void read_park_odometry(const std::filesystem::path& file, const Progress& progress, ParkLog& park) {
  Records records =
      Records::read(file, {Column::time, Column::speed, Column::steering}, progress, park.ledger());
  const std::vector<Column> control = {Column::speed, Column::steering};
  std::vector<std::pair<Timestamp, Vector3>> readings;
  for (const std::size_t row : records.rows()) {
    records.try_row(row, [&] {
      if (const auto value = records.group(row, control))
        readings.emplace_back(records.timestamp(row), *value);
    });
  }
  spread_rounded_times(readings, park.ledger());
  for (const auto& [time, value] : readings) park.builder().add_control(time, value);
  records.report(park.notices());
}

void read_park_fixes(const std::optional<std::filesystem::path>& file, ParkLog& park, double clock_lead = 0) {
  if (!file) return;
  Records records = Records::read(*file, {Column::time, Column::x, Column::y}, {}, park.ledger());
  const std::vector<Column> position = {Column::x, Column::y};
  for (const std::size_t row : records.rows()) {
    records.try_row(row, [&] {
      const auto fix = records.group(row, position);
      if (!fix) return;
      // The difference is rounded to the file's own milliseconds, so that equal times stay equal.
      const Timestamp time = records.timestamp(row);
      park.builder().add_gps(
          clock_lead == 0 ? time : Timestamp(std::round((time - clock_lead) * 1000) / 1000), fix->head<2>());
    });
  }
  records.report(park.notices());
}

void read_park_trees(const std::filesystem::path& file, const Progress& progress, ParkLog& park) {
  Records records =
      Records::read(file, {Column::time, Column::range, Column::bearing}, progress, park.ledger());
  const std::vector<Column> reading = {Column::range, Column::bearing};
  for (const std::size_t row : records.rows()) {
    records.try_row(row, [&] {
      const auto tree = records.group(row, reading);
      if (tree) park.builder().add_sighting(records.timestamp(row), {{tree->x(), tree->y() - pi / 2, 0}});
    });
  }
  records.report(park.notices());
}

/// The original release has all its scans on one line. This gives each its own.
Table laser_table(const std::filesystem::path& file, const Progress& progress, Ledger& ledger) {
  const std::string head = read_head(file);
  if (head.size() < head_bytes || head.find_first_of("\r\n") != std::string::npos)
    return Table::read(file, progress, ledger);
  std::string text = decode_text(read_file(file), name_of(file));
  constexpr std::string_view blanks = " \t\n";
  std::size_t at = 0;
  for (std::size_t count = 1;
       (at = text.find_first_of(blanks, text.find_first_not_of(blanks, at))) != std::string::npos; ++count)
    text[at] = count % (1 + park_beams) == 0 ? '\n' : '\t';
  ledger.assumed(name_of(file) +
                 " has no line breaks, so each 362 numbers count as a line: a time and 361 ranges.");
  Table table(std::move(text), file, progress);
  table.enter_in(ledger);
  return table;
}

void read_park_laser(const std::filesystem::path& file, const Progress& progress, ParkLog& park) {
  Table table = laser_table(file, progress, park.ledger());
  const std::size_t first = table.first_data_row();
  const std::size_t index =
      first < table.rows() && table.used_width(first) == park_beams + 2 && has_row_index(table, first) ? 1
                                                                                                       : 0;
  Header header{std::vector<std::string>(index), std::vector<std::optional<Heading>>(index), first, false};
  header.cells.emplace_back("time");
  header.headings.emplace_back(Heading{});
  Records records(std::move(table), std::move(header));
  const Table& cells = records.table();
  const std::size_t width = index + 1 + park_beams;
  for (const std::size_t row : records.rows()) {
    records.try_row(row, [&] {
      if (cells.width(row) < width || cells.used_width(row) > width) {
        cells.refuse(row, "this row has " + std::to_string(cells.width(row)) +
                              " cells; expected a time and 361 ranges");
      }
      park.add_scan(records.timestamp(row),
                    [&](std::size_t beam) { return cells.number(row, index + 1 + beam, "range"); });
    });
  }
  records.report(park.notices());
}

/// Adds the variables of the other files of the set. A damaged one is an error only if its name is of the
/// set.
void gather_park_arrays(Arrays& arrays, const LogFiles& files, const Progress& progress) {
  std::vector<std::filesystem::path> others = files.with_extension({".mat"});
  const auto in_set = [](const std::filesystem::path& file) { return stem_of(file).starts_with("aa3"); };
  std::stable_partition(others.begin(), others.end(), in_set);
  for (const auto& file : others) {
    if (name_of(file) == arrays.file ||
        (arrays.has("steering") && arrays.has("timeGps") && arrays.has("LASER")))
      continue;
    try {
      Arrays more = read_arrays(file, progress, files.ledger());
      if (is_victoria_park_mat(more)) arrays.variables.merge(more.variables);
    } catch (const InputError&) {
      if (in_set(file)) throw;
    }
  }
  arrays.file = files.folder_name();
}

}  // namespace

bool is_victoria_park_trees(const LogFiles& files) {
  if (!files.points_at({"inputs", "measurements", "gps"})) return false;
  const auto inputs = files.find("inputs");
  if (!inputs) return false;
  // With headers, these names are those of any table log.
  const Table head = Table::peek(files.find("measurements").value_or(*inputs));
  const Table controls = Table::peek(*inputs);
  const std::size_t first = controls.first_data_row();
  return !find_header(head) && (first == controls.rows() || controls.used_width(first) <= 4);
}

Log read_victoria_park_trees(const LogFiles& files, const Progress& progress) {
  ParkLog park(files, "Victoria Park, trees");
  const std::filesystem::path inputs = files.need("inputs.dat", "Victoria Park");
  read_park_odometry(inputs, progress.part(0, 0.5), park);
  const auto fixes = files.find("gps", inputs);
  const bool raw_fixes = fixes && fixes->filename() == "GPS.txt" && inputs.extension() == ".dat";
  if (raw_fixes)
    park.notices().emplace_back("GPS.txt is on the original clock, so 20.967 s are taken off its times.");
  read_park_fixes(fixes, park, raw_fixes ? park_clock_lead : 0);
  const auto trees = files.find("measurements", inputs);
  if (trees) read_park_trees(*trees, progress.part(0.5, 1), park);
  return park.finish(raw_fixes ? park_heading : park_trees_heading, trees ? nullptr : "measurements.dat");
}

bool is_victoria_park_text(const LogFiles& files) {
  return files.points_at({"drs", "gps", "laser"}) && files.find("drs");
}

Log read_victoria_park_text(const LogFiles& files, const Progress& progress) {
  ParkLog park(files, "Victoria Park, raw text");
  const std::filesystem::path odometry = files.need("DRS.txt", "Victoria Park");
  read_park_odometry(odometry, progress.part(0, 0.2), park);
  read_park_fixes(files.find("gps", odometry), park);
  const auto laser = files.find("laser", odometry);
  if (laser) read_park_laser(*laser, progress.part(0.2, 1), park);
  return park.finish(park_heading, laser ? nullptr : "LASER.txt");
}

bool is_victoria_park_mat(const Arrays& arrays) {
  return arrays.has("steering") || arrays.has("timeGps") || arrays.has("LASER");
}

Log read_victoria_park_mat(Arrays arrays, const LogFiles& files, const Progress& progress) {
  gather_park_arrays(arrays, files, progress);
  if (!arrays.has("steering"))
    throw InputError(arrays.file + ": aa3_dr.mat is missing, which a Victoria Park log needs");
  ParkLog park(files, "Victoria Park, raw MAT");
  const auto time = arrays.vector("time");
  const auto speed = arrays.vector("speed", time.size());
  const auto steering = arrays.vector("steering", time.size());
  for (std::size_t k = 0; k < time.size(); ++k)
    park.builder().add_control(time[k] / 1000, {speed[k], steering[k], 0});
  if (arrays.has("timeGps")) {
    const auto fix_time = arrays.vector("timeGps");
    const auto x = arrays.vector("Lo_m", fix_time.size());
    const auto y = arrays.vector("La_m", fix_time.size());
    for (std::size_t k = 0; k < fix_time.size(); ++k) {
      if (!std::isnan(x[k] + y[k])) park.builder().add_gps(fix_time[k] / 1000, {x[k], y[k]});
    }
  }
  if (arrays.has("LASER")) {
    const auto scan_time = arrays.vector("TLsr");
    const Array laser = arrays.matrix("LASER", scan_time.size(), park_beams);
    for (std::size_t k = 0; k < laser.rows; ++k) {
      // Centimetres in the low 13 bits; the others hold the intensity.
      park.add_scan(scan_time[k] / 1000,
                    [&](std::size_t beam) { return std::fmod(laser.at(k, beam), 8192) / 100; });
    }
  }
  return park.finish(park_heading, arrays.has("LASER") ? nullptr : "aa3_lsr2.mat");
}

}  // namespace slamscope
