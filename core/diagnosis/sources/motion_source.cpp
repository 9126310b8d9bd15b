#include "core/diagnosis/sources/motion_source.h"

#include <algorithm>

#include "core/experiment/setup.h"
#include "core/io/bags/commands.h"
#include "core/math/pose.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope::faults {
namespace {

constexpr std::size_t fewest_observations = 20;

/// A copy says nothing of the time at which it was logged.
void add_unless_repeated(MotionSource& source, std::map<int, Vector3>& latest,
                         const Observation& observation) {
  const auto [entry, is_first] = latest.try_emplace(observation.series, observation.value);
  if (!is_first && std::exchange(entry->second, observation.value) == observation.value) return;
  source.observations.push_back(observation);
}

Reads reads_of(SightingKind kind) {
  switch (kind) {
    case SightingKind::bearing:
      return Reads::bearings;
    case SightingKind::range:
      return Reads::ranges;
    case SightingKind::tag:
      return Reads::tags;
    case SightingKind::wall:
      return Reads::walls;
    default:
      return Reads::points;
  }
}

MotionSource source_of_stream(const Experiment& experiment, int stream, const Progress& progress) {
  const Log& log = *experiment.log;
  const Parameters own = stream_parameters(experiment.parameters, log, stream);
  const bool is_named = log.stream_count() > 1;
  MotionSource source{Device::sensor,
                      reads_of(log.kind_of_stream(stream)),
                      is_named ? log.stream(stream).name : "landmarks",
                      is_named ? "the stream " + log.stream(stream).name : "the landmarks",
                      stream,
                      experiment.traits.of_stream(stream).has_ids};
  if (!own[key::sensor::enabled]) return source;
  source.has_tag_headings =
      source.reads == Reads::tags && own[key::sensor::sigma_tag_theta] < unused_heading_sigma / 2;
  const SensorSetup sensor(experiment, stream);
  // If nine in ten lie outside the stated view, their unit is what is wrong.
  int surplus = 0;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings)
      surplus += sighting.stream != stream ? 0 : sensor.is_in_view(sighting) ? 9 : -1;
  }
  const bool keeps_to_the_view = !log.simulated && surplus > 0;
  std::map<int, Vector3> latest;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream != stream || (source.has_ids && sighting.id < 0) ||
          (keeps_to_the_view && !sensor.is_in_view(sighting)))
        continue;
      Vector3 value = sighting.value;
      if (source.reads == Reads::ranges) value[1] = 0;
      if (source.reads == Reads::bearings) value[0] = 0;
      if (value.allFinite())
        add_unless_repeated(source, latest, {frame.time, source.has_ids ? sighting.id : 0, value});
    }
  }
  if (source.observations.empty()) {
    source.observations = scanner_poses(log, own, stream, progress);
    source.device = Device::scanner;
    source.reads = Reads::poses;
    source.has_ids = false;
    if (!is_named) std::tie(source.name, source.words) = std::pair("scans", "the scans");
    return source;
  }
  if (!source.has_ids) link_sightings(source.observations, source.reads, own[key::sensor::bearing_scale]);
  for (const TrueLandmark& landmark : log.landmarks) {
    if (source.reads != Reads::walls && log.kind_of(landmark) == landmark_kind_of(log.kind_of_stream(stream)))
      source.map[landmark.id] = landmark.value.head<2>();
  }
  return source;
}

/// Turn rates, summed into headings. A gap starts a new series.
std::vector<Observation> summed_turns(const std::vector<GyroReading>& rates, bool is_held) {
  constexpr double finest = 0.04;  // between two headings that are kept [s]
  constexpr double gap = 1;        // [s]
  std::vector<Observation> headings;
  Observation now;
  for (std::size_t i = 1; i < rates.size(); ++i) {
    const double seconds = rates[i].time - rates[i - 1].time;
    now.time = rates[i].time;
    now.value.z() += seconds > gap ? 0 : seconds * rates[is_held ? i - 1 : i].rate;
    now.series += seconds > gap ? 1 : 0;
    if (headings.empty() || now.time - headings.back().time >= finest) headings.push_back(now);
  }
  return headings;
}

void add_aids(const Experiment& experiment, std::vector<MotionSource>& sources, const Progress& progress) {
  const Log& log = *experiment.log;
  MotionSource gps{Device::gps, Reads::positions, "gps", "the GPS"};
  MotionSource compass{Device::compass, Reads::headings, "compass", "the compass"};
  MotionSource truth{Device::truth, experiment.traits.lacks_true_headings ? Reads::positions : Reads::poses,
                     "truth", "the truth"};
  std::map<int, Vector3> latest;
  for (const Frame& frame : log.frames) {
    if (frame.gps) add_unless_repeated(gps, latest, {frame.time, 0, {frame.gps->x(), frame.gps->y(), 0}});
    if (frame.compass) compass.observations.push_back({frame.time, 0, {0, 0, *frame.compass}});
    if (!frame.truth) continue;
    const Pose pose(frame.truth->x(), frame.truth->y(), truth.reads == Reads::poses ? frame.truth->z() : 0);
    if (pose.allFinite()) truth.observations.push_back({frame.time, 0, pose});
  }
  const Parameters& p = experiment.parameters;
  if (p[key::gps::enabled]) sources.push_back(std::move(gps));
  if (p[key::compass::enabled]) sources.push_back(std::move(compass));
  sources.push_back(
      {Device::gyro, Reads::headings, "gyro", "the gyro", 0, false, summed_turns(log.gyro, false)});
  sources.push_back(std::move(truth));
  sources.push_back({Device::commands, Reads::headings, "commands", "the commands", 0, false,
                     summed_turns(commanded_turn_rates(log, progress), true)});
}

/// The steps of a source of poses, as the robot's odometry.
Odometry odometry_from(const MotionSource& source, const Parameters& own) {
  const bool is_scanner = source.device == Device::scanner;
  const Pose back = is_scanner ? between(sensor_mount(own), Pose::Zero()) : Pose(Pose::Zero());
  const double side = is_scanner && own[key::sensor::mirrored] ? -1 : 1;
  const double delay = own[is_scanner ? key::sensor::delay : key::truth::delay];
  const auto robot = [&](const Observation& read) {
    return compose({read.value.x(), side * read.value.y(), side * read.value.z()}, back);
  };
  Odometry odometry;
  odometry.add_steps(source.observations, robot, [&](double stamp) { return stamp - delay; });
  return odometry;
}

}  // namespace

std::optional<std::size_t> MotionSources::find(Device device) const {
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (all[i].device == device) return i;
  }
  return std::nullopt;
}

MotionSources motion_sources(const Experiment& experiment, const std::vector<Range>& doubtful,
                             const Progress& progress) {
  const Log& log = *experiment.log;
  std::vector<MotionSource> found;
  found.reserve(log.stream_count());
  for (int i = 0; i < log.stream_count(); ++i)
    found.push_back(source_of_stream(
        experiment, i, progress.part(1.0 * i / log.stream_count(), (i + 1.0) / log.stream_count())));
  add_aids(experiment, found, progress.part(1, 1));
  std::erase_if(found,
                [](const MotionSource& source) { return source.observations.size() < fewest_observations; });

  MotionSources sources{{{Device::wheels, Reads::nothing, "wheels", "the wheels"}},
                        Odometry(log, experiment.parameters, doubtful)};
  sources.first_time = log.frames.empty() ? 0 : log.frames.front().time;
  sources.has_wheels = std::ranges::any_of(sources.odometry.readings,
                                           [](const auto& reading) { return !reading.value.isZero(0); });
  const auto poses = std::ranges::find(found, Reads::poses, &MotionSource::reads);
  if (!sources.has_wheels && poses != found.end()) {
    sources.odometry = odometry_from(*poses, stream_parameters(experiment.parameters, log, poses->stream));
    std::tie(sources.all[0].name, sources.all[0].words) = std::pair(poses->name, poses->words);
    found.erase(poses);
  }
  std::ranges::move(found, std::back_inserter(sources.all));
  return sources;
}

}  // namespace slamscope::faults
