#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/diagnosis/sources/dead_reckoning.h"
#include "core/experiment/source.h"

// Everything in a log that tells how the robot moved, each by itself and as it was logged.
namespace slamscope::faults {

enum class Reads : std::uint8_t {
  nothing,
  poses,
  points,
  tags,
  walls,
  ranges,
  bearings,
  positions,
  headings
};

inline constexpr std::size_t most_members = 10;
/// The σ that takes the headings of tags out of the filter [rad].
inline constexpr double unused_heading_sigma = 1.5;

/// A few observations, close enough in time for odometry to hold between them.
struct Window {
  std::vector<std::uint32_t> members;  ///< in order of time
  /// Of a compass: two GPS fixes around it, whose direction gives the heading.
  std::optional<std::array<std::uint32_t, 2>> fixes = std::nullopt;
  bool is_split = false;  ///< of positions: it measures the step between its two halves
};

struct MotionSource {
  Device device = Device::wheels;
  Reads reads = Reads::nothing;
  std::string name;   ///< for JSON, such as "gyro"
  std::string words;  ///< for a sentence, such as "the gyro"
  int stream = 0;
  bool has_ids = false;                        ///< its series are the log's own landmarks
  std::vector<Observation> observations = {};  ///< in order of time
  std::map<int, Point> map = {};               ///< the given landmarks, by id
  bool has_tag_headings = false;               ///< that can be trusted

  [[nodiscard]] bool sees_landmarks() const { return device == Device::sensor; }
  [[nodiscard]] bool sees_halves() const { return reads == Reads::ranges || reads == Reads::bearings; }
  [[nodiscard]] double begin(const Window& window) const { return observations[window.members.front()].time; }
  [[nodiscard]] double end(const Window& window) const { return observations[window.members.back()].time; }
};

struct MotionSources {
  /// The first stands for the odometry, and has no observations. In a log with none, it is the first source
  /// of poses.
  std::vector<MotionSource> all;
  Odometry odometry;
  bool has_wheels = true;
  double first_time = 0;  ///< from which a clock's rate counts [s]

  [[nodiscard]] std::optional<std::size_t> find(Device device) const;
  /// A stamp of a source, on the odometry's clock.
  [[nodiscard]] double instant(double stamp, const DeviceCalibration& device) const {
    return stamp - device[Term::delay] - device[Term::clock_rate] * (stamp - first_time);
  }
};

/// `doubtful` are the stretches in which the odometry is known to be wrong.
[[nodiscard]] MotionSources motion_sources(const Experiment& experiment, const std::vector<Range>& doubtful,
                                           const Progress& progress);

/// The scanner's own poses, by laying each scan on an earlier one. Odometry is only one of the first guesses.
[[nodiscard]] std::vector<Observation> scanner_poses(const Log& log, const Parameters& of_stream, int stream,
                                                     const Progress& progress);

/// Gives sightings with no ids a series for each landmark, by the shape that they keep from one time to the
/// next.
void link_sightings(std::vector<Observation>& observations, Reads reads, double angle_scale);

}  // namespace slamscope::faults
