#include "core/io/review/log_description.h"

#include <algorithm>
#include <set>

#include "core/io/open_settings.h"
#include "core/io/suggestions.h"
#include "core/io/text/columns.h"
#include "core/io/text/table_use.h"
#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/table.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

std::string origin_of_the_start(const Log& log) {
  if (log.start_from == Log::StartFrom::truth)
    return "The robot starts where odometry leads to the first true pose.";
  if (log.start_from == Log::StartFrom::fixes)
    return "The robot starts where odometry best follows the first GPS fixes.";
  if (states_start(log.suggestions)) return "The robot starts where the log says.";
  return log.landmarks.empty() ? "The robot starts at the origin, heading along x."
                               : "The robot starts at the origin, heading along x; in localization its start "
                                 "is searched for on the map.";
}

std::string streams_in_words(const Log& log) {
  std::vector<std::size_t> sightings(log.stream_count());
  std::vector<std::size_t> scans(log.stream_count());
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) ++sightings[sighting.stream];
    if (frame.scan) ++scans[frame.scan->stream];
  }
  std::vector<std::string> parts;
  parts.reserve(log.stream_count());
  for (int i = 0; i < log.stream_count(); ++i) {
    parts.push_back(log.stream(i).name + " (" +
                    (scans[i] > 0
                         ? counted(scans[i], "scan")
                         : counted(sightings[i], "sighting") + ", " + value_text(log.kind_of_stream(i))) +
                    ")");
  }
  return "The streams are " + join(parts, ", ") + ".";
}

}  // namespace

std::string about_stream(const Log& log, int stream, const std::string& sentence) {
  if (log.stream_count() == 1) return sentence;
  std::string told = "Stream " + log.stream(stream).name + ": " + sentence;
  for (const ParameterSpec& spec : parameter_table()) {
    if (!spec.per_stream) continue;
    for (std::size_t at = told.find(spec.name); at != std::string::npos; at = told.find(spec.name, at + 1))
      told.replace(at, spec.name.size(), name_in_stream(spec.name, log, stream));
  }
  return told;
}

std::string contents_of(const Log& log) {
  double controls = 0;
  std::size_t sightings = 0;
  std::set<int> ids;
  for (const Frame& frame : log.frames) {
    controls += frame.control ? frame.control->share : 0;
    sightings += frame.sightings.size();
    for (const Sighting& sighting : frame.sightings) ids.insert(sighting.id);
  }
  std::erase_if(ids, [](int id) { return id < 0; });
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, const std::string& thing, const std::string& detail = {}) {
    if (count > 0) parts.push_back(counted(count, thing) + detail);
  };
  const auto frames_with = [&](const auto& member) {
    return std::ranges::count_if(log.frames,
                                 [&](const Frame& frame) { return static_cast<bool>(frame.*member); });
  };
  std::vector<std::string> control_names;
  for (const Column column :
       std::ranges::find(control_columns(), log.control_kind, &ControlColumns::kind)->columns)
    control_names.emplace_back(spec_of(column).name);
  add(std::lround(controls), "control", " (" + join(control_names, ", ") + ")");
  add(sightings, "sighting",
      ids.empty() ? " without ids"
                  : " of " + counted(ids.size(), "landmark") +
                        (log.ids_hidden ? ", whose ids serve only for scoring" : ""));
  add(frames_with(&Frame::scan), "scan");
  add(log.gyro.size(), "gyro reading");
  add(frames_with(&Frame::gps), "GPS position");
  add(frames_with(&Frame::compass), "compass reading");
  add(frames_with(&Frame::truth), traits_of(log).lacks_true_headings ? "true position" : "true pose");
  if (!log.landmarks.empty()) parts.push_back("a map of " + counted(log.landmarks.size(), "landmark"));
  const double seconds = log.frames.back().time - log.frames.front().time;
  return "In all, " + counted(log.frames.size(), "frame") + " over " + format_number(seconds, 4) +
         " s: " + join(parts, "; ") + ".";
}

void describe_log(Log& log) {
  Account& account = log.account;
  account.used.insert(account.used.begin(), contents_of(log));
  const LogTraits traits = traits_of(log);
  if (log.stream_count() > 1) account.used.insert(account.used.begin() + 1, streams_in_words(log));
  if (std::ranges::count(traits.streams, true, &StreamTraits::has_ids) > 1)
    account.assumed.emplace_back(
        "An id means the same landmark in all streams that see that kind of landmark.");
  if (!log.has_clock) {
    const double step = log.frames.size() > 1 ? log.frames[1].time - log.frames[0].time : 0.1;
    account.assumed.push_back("The log has no clock, so a step is taken to last " + format_number(step, 3) +
                              " s.");
  }
  account.assumed.push_back(origin_of_the_start(log));
  for (int i = 0; i < log.stream_count(); ++i) {
    if (!traits.streams[i].has_scans) continue;
    const bool is_matched =
        states(seen_by_stream(log.suggestions, log, i), key::sensor::kind, SightingKind::scan);
    const std::string sought = log.kind_of_stream(i) == SightingKind::wall ? "walls"
                               : log.suggestions.contains(name_in_stream(key::trees::pillars, log, i))
                                   ? "pillars"
                                   : "trunks";
    account.assumed.push_back(about_stream(
        log, i,
        (is_matched ? "The scans are matched to each other" : "The scans are searched for " + sought) +
            " (sensor.kind). A range of 0 or less counts as no return."));
  }
  if (traits.any_stream(&StreamTraits::has_sightings))
    account.assumed.emplace_back("Angles run anticlockwise from straight ahead.");

  std::vector<std::string> settings;
  bool suggests_noise = traits.has_control_noise;
  for (const auto& [name, value] : log.suggestions) {
    constexpr std::size_t longest = 30;
    const std::optional<double> number = parse_number(value);
    const bool is_one_word =
        !value.empty() && value.size() <= longest && value.find_first_of(" ,;()") == std::string::npos;
    settings.push_back(name);
    if (number || is_one_word) settings.back().append("=").append(number ? format_number(*number, 6) : value);
    const Role role = parameter(name).role;
    suggests_noise |= role == Role::motion_noise || role == Role::sensor_noise;
  }
  if (!settings.empty())
    account.assumed.push_back("The log suggests settings, which apply unless you change them (" +
                              join(settings, ", ") + ").");
  if (!suggests_noise)
    account.assumed.emplace_back(
        "The log does not state its noise, so the sigmas are the defaults. Tune the noise to fit them.");
}

}  // namespace slamscope
