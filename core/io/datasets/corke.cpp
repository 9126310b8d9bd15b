#include "core/io/datasets/corke.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// What follows "odo_" in the variables' names: "l" for localization, "m" for mapping, "s" for SLAM.
std::optional<std::string> corke_exercise(const Arrays& arrays) {
  const auto first = arrays.variables.lower_bound("odo_");
  if (first == arrays.variables.end() || !first->first.starts_with("odo_")) return std::nullopt;
  return first->first.substr(4);
}

/// The toolbox draws its map from MATLAB's default random stream.
std::vector<TrueLandmark> toolbox_map() {
  std::mt19937 stream(5489);
  const auto coordinate = [&] {
    const auto high = static_cast<double>(stream() >> 5U);
    const auto low = static_cast<double>(stream() >> 6U);
    return (2 * std::ldexp(std::ldexp(high, 26) + low, -53) - 1) * 10;
  };
  std::vector<TrueLandmark> map(20);
  for (std::size_t i = 0; i < map.size(); ++i)
    map[i] = {static_cast<int>(i + 1), Vector3{coordinate(), coordinate(), 0}};
  return map;
}

/// The median distance from the first `count` sightings, placed from `path`, to their landmarks on `map` [m].
double map_misfit(const Log& log, const std::vector<Pose>& path, const std::vector<TrueLandmark>& map,
                  std::size_t count) {
  constexpr double hopeless = std::numeric_limits<double>::infinity();
  if (path.size() != log.frames.size()) return hopeless;
  std::vector<double> distances;
  for (std::size_t k = 0; k < path.size(); ++k) {
    for (const Sighting& sighting : log.frames[k].sightings) {
      if (sighting.id > static_cast<int>(map.size()) || sighting.value.hasNaN()) return hopeless;
      const Point seen = to_world(path[k], sighting.value.x() * direction(sighting.value.y()));
      if (distances.size() < count) distances.push_back((seen - map[sighting.id - 1].value.head<2>()).norm());
    }
  }
  return upper_median(std::move(distances)).value_or(hopeless);
}

Log corke_frames(const Arrays& arrays, const std::string& exercise) {
  const Array odometry = arrays.matrix("odo_" + exercise, 2, Arrays::any_size);
  const std::vector<Array> readings = arrays.cells("z_" + exercise, odometry.columns, 2);
  const auto ids = arrays.vector("zind_" + exercise, odometry.columns);
  LogBuilder builder(arrays.file, *arrays.ledger);
  for (std::size_t k = 0; k < odometry.columns; ++k) {
    builder.add_control(time_of_step(k + 1), {odometry.at(0, k), odometry.at(1, k), 0});
    if (ids[k] == 0 || readings[k].columns == 0) continue;
    if (!(ids[k] >= 1 && ids[k] <= 1e9) || ids[k] != std::floor(ids[k]) || readings[k].columns > 1) {
      throw InputError(arrays.file + ", step " + std::to_string(k + 1) +
                       ": expected one sighting, with an id from 1");
    }
    builder.add_sighting(time_of_step(k + 1),
                         {{readings[k].at(0, 0), readings[k].at(1, 0), 0}, static_cast<int>(ids[k])});
  }
  Log log;
  log.has_clock = false;
  builder.finish(log);
  return log;
}

void set_true_path(const std::vector<Pose>& path, const std::string& file, Log& log) {
  for (std::size_t k = 0; k < path.size(); ++k) log.frames[k].truth = path[k];
  log.notices.push_back("The true path is that of the noise-free controls in " + file + ".");
}

/// The exercises share one drive, which only the mapping file gives without noise.
void borrow_true_path(const LogFiles& files, const Progress& progress, Log& log) {
  constexpr std::size_t largest_exercise = 1U << 20U;
  for (const auto& file : files.with_extension({".mat"})) {
    std::error_code error;
    if (file == files.opened() || std::filesystem::file_size(file, error) > largest_exercise) continue;
    try {
      const std::vector<Pose> path = dead_reckon(corke_frames(read_arrays(file, progress), "m"));
      if (!(map_misfit(log, path, log.landmarks, path.size()) < 0.3)) continue;
      files.ledger().used(name_of(file) + ": its controls, for the true path.", file);
      return set_true_path(path, name_of(file), log);
    } catch (const InputError&) {
      continue;  // no mapping file
    }
  }
}

}  // namespace

bool is_corke(const Arrays& arrays) { return corke_exercise(arrays).has_value(); }

Log read_corke(const Arrays& arrays, const LogFiles& files, const Progress& progress) {
  const std::string exercise = corke_exercise(arrays).value_or("");
  Log log = corke_frames(arrays, exercise);
  log.format = "Robotics Toolbox exercise";
  log.suggestions = {assign(key::motion::sigma_distance, 0.02), {key::motion::sigma_turn, "0.5deg"},
                     assign(key::sensor::sigma_range, 0.1),     {key::sensor::sigma_bearing, "1deg"},
                     assign(key::start::sigma_xy, 0.01),        assign(key::start::sigma_theta, 0.005)};
  suggest_start(log, Pose::Zero());
  const std::vector<Pose> path = dead_reckon(log);
  // Odometry has not drifted far by the first sightings, while another map would be off by some 10 m.
  if (std::vector<TrueLandmark> map = toolbox_map(); map_misfit(log, path, map, 20) < 2) {
    log.landmarks = std::move(map);
    log.notices.emplace_back(
        "The map and the noise settings are the toolbox's published ones; the file does not state them.");
    if (exercise == "l") assign(log.suggestions, key::filter::task, Task::localization);
  }
  if (exercise == "m") {
    assign(log.suggestions, key::filter::task, Task::mapping);
    set_true_path(path, arrays.file, log);
  } else if (!log.landmarks.empty()) {
    borrow_true_path(files, progress, log);
  }
  return log;
}

}  // namespace slamscope
