#include "core/io/log_builder.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>
#include <unordered_set>
#include <utility>

#include "core/io/landmark_kinds.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/math/statistics.h"
#include "core/models/kinematics.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Hands each frame after the first its share of the last frame's control.
void split_control(std::span<Frame> interval) {
  Control whole = *interval.back().control;
  whole.duration = interval.back().time - interval.front().time;
  for (std::size_t i = 1; i < interval.size(); ++i) {
    const double part = interval[i].time - interval[i - 1].time;
    if (part == 0 && i + 1 < interval.size()) continue;
    interval[i].control = whole;
    if (whole.duration > 0) interval[i].control->share = part / whole.duration;
  }
}

/// Rates that share one time, as from a coarse clock, share the interval that ends at it.
void share_durations(std::vector<Frame>& frames, const std::vector<std::size_t>& ends) {
  for (std::size_t first = 0, last = 0; first < ends.size(); first = last) {
    while (last < ends.size() && frames[ends[last]].time == frames[ends[first]].time) ++last;
    if (last - first == 1) continue;
    const double duration = frames[ends[first]].control->duration / static_cast<double>(last - first);
    for (std::size_t i = first == 0 ? 0 : ends[first - 1] + 1; i <= ends[last - 1]; ++i) {
      if (frames[i].control) frames[i].control->duration = duration;
    }
  }
}

/// Across a gap in the recording, a speed is applied for one usual period only, and not for the whole gap.
void cut_gaps(Log& log, const std::vector<std::size_t>& ends, bool held) {
  constexpr double least_seconds = 30;
  constexpr double least_periods = 100;
  std::vector<Frame>& frames = log.frames;
  std::vector<double> periods;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if (const double period = frames[ends[i]].time - frames[ends[i - 1]].time; period > 0)
      periods.push_back(period);
  }
  if (periods.empty()) return;
  const double usual = order_statistic(periods, (periods.size() - 1) / 2);
  std::vector<std::string> gaps;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    const double begin = frames[ends[i - 1]].time;
    const double seconds = frames[ends[i]].time - begin;
    // A command may well hold for long while the sensors go on.
    const bool sensors_go_on = static_cast<double>(ends[i] - ends[i - 1]) > seconds / least_seconds + 2;
    if (seconds < std::max(least_seconds, least_periods * usual) || (held && sensors_go_on)) continue;
    gaps.push_back(format_number(seconds, 4) + " s after time " + format_time(log.time_origin, begin));
    for (std::size_t k = ends[i - 1] + 1; k <= ends[i]; ++k) {
      if (frames[k].control && is_per_second(log.control_kind)) frames[k].control->duration = usual;
    }
  }
  if (gaps.empty()) return;
  log.notices.push_back("The odometry has " +
                        (gaps.size() == 1 ? "a gap of " : counted(gaps.size(), "gap") + ", the first of ") +
                        gaps[0] + ", where " + format_number(usual, 3) +
                        " s is usual. The robot is taken to stand still meanwhile.");
}

void time_controls(Log& log, bool held) {
  std::vector<Frame>& frames = log.frames;
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (frames[i].control) ends.push_back(i);
  }
  if (ends.empty()) return;
  // The first control begins with the log, unless that is so long before it that odometry was not yet
  // running.
  const double lead_in = frames[ends[0]].time - frames[0].time;
  const bool begins_with_log =
      ends.size() == 1 || lead_in <= 1.5 * (frames[ends[1]].time - frames[ends[0]].time);
  std::size_t begin = begins_with_log ? 0 : ends[0];
  for (const std::size_t end : ends) {
    split_control(std::span(frames).subspan(begin, end - begin + 1));
    begin = end;
  }
  cut_gaps(log, ends, held);
  if (is_per_second(log.control_kind)) share_durations(frames, ends);
}

void check_map(const Log& log, const std::string& name) {
  limits::check_count(log.landmarks.size(), limits::landmarks, name, "landmarks");
  std::set<std::pair<LandmarkKind, int>> ids;
  for (const TrueLandmark& landmark : log.landmarks) {
    const std::string subject = name + ": landmark " + std::to_string(landmark.id);
    if (!ids.emplace(log.kind_of(landmark), landmark.id).second)
      throw InputError(subject + " is on the map twice");
    if (!(landmark.value.array().abs() <= limits::magnitude).all())
      throw InputError(subject + " has no finite place");
  }
}

}  // namespace

void LogBuilder::check_time(Timestamp time) const {
  if (!(std::abs(time.seconds()) <= limits::magnitude))
    throw InputError(name_ + ": a time is " + format_number(time.seconds()) + "; expected seconds");
}

void LogBuilder::add(Timestamp time, Stream stream, std::size_t index) {
  check_time(time);
  limits::check_count(events_.size(), limits::rows, name_, "readings");
  events_.push_back({time, stream, static_cast<std::uint32_t>(index)});
}

void LogBuilder::check_reading(Timestamp time, const Vector3& value) const {
  if ((value.array().abs() <= limits::magnitude).all()) return;
  throw InputError(name_ + ": a reading at time " + format_number(time.seconds()) +
                   " is not a number, or is absurdly large");
}

void LogBuilder::add_reading(Timestamp time, Stream stream, const Vector3& value) {
  check_reading(time, value);
  add(time, stream, readings_.size());
  readings_.push_back(value);
}

void LogBuilder::add_control(Timestamp time, const Vector3& value, std::shared_ptr<const Matrix3> noise) {
  check_reading(time, value);
  limits::check_count(controls_.size(), limits::frames, name_, "frames");
  add(time, Stream::control, controls_.size());
  controls_.push_back({.value = value, .noise = std::move(noise)});
}

void LogBuilder::add_sighting(Timestamp time, const Sighting& sighting) {
  check_reading(time, sighting.value.array().isNaN().select(0, sighting.value));
  add(time, Stream::sighting, sightings_.size());
  sightings_.push_back(sighting);
}

void LogBuilder::add_scan(Timestamp time, Scan scan) {
  limits::check_count(scan.ranges.size(), limits::beams, name_, "beams in a scan");
  add(time, Stream::scan, scans_.size());
  scans_.push_back(std::make_shared<const Scan>(std::move(scan)));
}

void LogBuilder::add_gps(Timestamp time, const Point& fix, double sigma) {
  add_reading(time, Stream::gps, {fix.x(), fix.y(), sigma});
}

void LogBuilder::add_gyro(Timestamp time, double rate) {
  check_time(time);
  check_reading(time, {rate, 0, 0});
  limits::check_count(gyro_.size(), limits::rows, name_, "gyro readings");
  gyro_.emplace_back(time, rate);
}
void LogBuilder::add_compass(Timestamp time, double heading) {
  add_reading(time, Stream::compass, {heading, 0, 0});
}
void LogBuilder::add_truth(Timestamp time, const Pose& pose) {
  add_reading(time, Stream::truth, {pose.x(), pose.y(), std::isnan(pose.z()) ? 0 : pose.z()});
  readings_.back() = pose;
}
void LogBuilder::add_time(Timestamp time) {
  if (events_.empty() || events_.back().time != time) add(time, Stream::time, 0);
}

void LogBuilder::place(const Event& event, std::vector<Frame>& frames) {
  // A frame holds one control and one scan; another at the same time goes into a frame of its own.
  if ((event.stream == Stream::control && frames.back().control) ||
      (event.stream == Stream::scan && frames.back().scan)) {
    const double time = frames.back().time;
    frames.emplace_back().time = time;
  }
  Frame& frame = frames.back();
  const auto replace = [&](auto& reading, const auto& value) {
    replaced_ += reading && *reading != value ? 1 : 0;
    reading = value;
  };
  switch (event.stream) {
    case Stream::time:
      break;
    case Stream::control:
      frame.control = controls_[event.index];
      break;
    case Stream::sighting:
      frame.sightings.push_back(sightings_[event.index]);
      limits::check_count(frame.sightings.size(), limits::sightings_per_frame, name_,
                          "sightings in one frame");
      break;
    case Stream::scan:
      frame.scan = scans_[event.index];
      break;
    case Stream::gps:
      replace(frame.gps, Point(readings_[event.index].head<2>()));
      frame.gps_sigma = readings_[event.index].z();
      break;
    case Stream::compass:
      replace(frame.compass, readings_[event.index].x());
      break;
    case Stream::truth:
      replaced_ += frame.truth && frame.truth->head<2>() != readings_[event.index].head<2>() ? 1 : 0;
      frame.truth = readings_[event.index];
      break;
  }
}

void LogBuilder::shift_held_controls() {
  Control held;
  std::optional<Timestamp> latest;
  for (const Event& event : events_) {
    if (event.stream != Stream::control) continue;
    std::swap(controls_[event.index], held);
    latest = event.time;
  }
  const Timestamp end = events_.back().time;
  if (!latest || *latest == end) return;
  const auto at_end = std::ranges::find_if(events_, [&](const Event& event) { return event.time == end; });
  events_.insert(at_end, {end, Stream::control, static_cast<std::uint32_t>(controls_.size())});
  controls_.push_back(held);
}

void LogBuilder::place_gyro(Log& log) {
  std::ranges::stable_sort(gyro_, {}, [](const auto& reading) { return reading.first; });
  std::size_t replaced = 0;
  for (const auto& [stamp, rate] : gyro_) {
    const double time = seconds_since(log.time_origin, stamp);
    if (log.gyro.empty() || log.gyro.back().time != time) log.gyro.push_back({time, rate});
    replaced += std::exchange(log.gyro.back().rate, rate) != rate ? 1 : 0;
  }
  if (replaced > 0)
    ledger_->ignored("Of gyro readings that share a time, only the last is used. That leaves out " +
                     std::to_string(replaced) + ".");
}

void LogBuilder::finish(Log& log) {
  if (events_.empty()) throw InputError(name_ + ": the log has no readings");

  std::unordered_set<int> ids;
  for (const Sighting& sighting : sightings_) ids.insert(sighting.id);
  std::erase_if(ids, [](int id) { return id < 0; });
  limits::check_count(ids.size(), limits::landmarks, name_, "landmarks");
  std::stable_sort(events_.begin(), events_.end(), [](const Event& a, const Event& b) {
    return a.time < b.time || (a.time == b.time && a.stream < b.stream);
  });
  if (holds_controls_) shift_held_controls();
  const Timestamp first = events_.front().time;
  log.time_origin = is_unix_time(first.seconds()) ? static_cast<std::int64_t>(first.seconds()) : 0;

  std::size_t count = 1;
  for (std::size_t i = 1; i < events_.size(); ++i) count += events_[i].time != events_[i - 1].time ? 1 : 0;
  limits::check_count(count, limits::frames, name_, "frames");
  log.frames.reserve(count);
  for (const Event& event : events_) {
    const double time = seconds_since(log.time_origin, event.time);
    if (log.frames.empty() || log.frames.back().time != time) log.frames.emplace_back().time = time;
    place(event, log.frames);
  }
  limits::check_count(log.frames.size(), limits::frames, name_, "frames");
  time_controls(log, holds_controls_);
  place_gyro(log);
  settle_landmark_kinds(log);
  check_map(log, name_);
  if (replaced_ > 0) {
    ledger_->report_ignored(
        log,
        "Of fixes, compass readings or true poses that share a time, only the last is used. That "
        "leaves out " +
            std::to_string(replaced_) + ".");
  }
  if (is_per_second(log.control_kind) && !controls_.empty()) {
    ledger_->assumed(holds_controls_
                         ? "Each control is a command, which holds from its time until the next one's."
                         : "Each control covers the interval that ends at its time.");
  }
}

}  // namespace slamscope
