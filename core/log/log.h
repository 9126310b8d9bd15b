#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/log/log_traits.h"
#include "core/math/line.h"
#include "core/math/types.h"
#include "core/platform/progress.h"

namespace slamscope {

inline constexpr int no_id = -1;       ///< the log does not say which landmark this is
inline constexpr int clutter_id = -2;  ///< the simulator knows that there is no landmark here

/// One odometry reading, or the part of it that falls in a frame.
struct Control {
  Vector3 value = Vector3::Zero();  ///< the whole reading, laid out as its ControlKind says
  double duration = 0;              ///< of the whole reading [s]
  /// A measurement that arrives during a reading splits it. Motion and noise variance both scale by this.
  double share = 1;
  std::shared_ptr<const Matrix3> noise = nullptr;  ///< covariance of `value`, where the log states one
};

struct Sighting {
  /// Points: range, bearing (NaN where not measured). Tags: x, y, φ. Walls: ρ, α. In the sensor's frame.
  Vector3 value = Vector3::Zero();
  int id = no_id;
  /// Covariance of the first two values, where the log or a fit gives one.
  std::optional<Matrix2> noise = std::nullopt;
  /// Walls: the stretch that was seen, as positions along the line (Line::along) [m].
  double extent_from = 0;
  double extent_to = 0;
  int stream = 0;  ///< index into Log::streams
};

/// One sweep of a laser scanner.
struct Scan {
  std::shared_ptr<const std::vector<double>> angles;  ///< of each beam, from straight ahead [rad]
  std::vector<float> ranges;                          ///< [m]; NaN for no return
  std::vector<std::int32_t> partition;  ///< each beam's segment from 1, 0 for none; may be empty
  std::vector<int> labels;              ///< the landmark id of segment 1, 2, …; may be empty
  double beam_interval = 0;             ///< from one beam to the next [s]; the first is at the frame's time
  int stream = 0;                       ///< index into Log::streams
};

/// Everything that happens at one time: the control first, then the measurements.
struct Frame {
  double time = 0;  ///< since Log::time_origin [s]
  std::optional<Control> control;
  std::vector<Sighting> sightings;
  std::shared_ptr<const Scan> scan;
  std::optional<Point> gps;
  std::optional<double> compass;  ///< [rad]
  std::optional<Pose> truth;      ///< its heading is NaN where the log has only true positions
  double gps_sigma = 0;           ///< of this fix, on each axis; 0 where the log does not say [m]
};

/// One sensor's sightings or scans. Its mounting, delay and noise are the parameters `sensor.NAME.KEY`.
struct SensorStream {
  std::string name;  ///< lower-case letters, digits and underscores; see stream_name_for()
  SightingKind kind = SightingKind::range_bearing;
  bool ids_hidden = false;
};

/// A turn rate, which covers the interval since the reading before.
struct GyroReading {
  double time = 0;  ///< since Log::time_origin [s]
  double rate = 0;  ///< [rad/s]
};

struct TrueLandmark {
  int id = no_id;
  Vector3 value = Vector3::Zero();                  ///< point (x, y, 0), tag (x, y, φ) or wall (r, α, 0)
  std::optional<Segment> extent = std::nullopt;     ///< walls
  double diameter = 0;                              ///< tree trunks [m]
  std::optional<LandmarkKind> kind = std::nullopt;  ///< empty: what the first stream sees
};

/// Parameter values as text, by name: one layer of defaults < log < scenario file < flags < sliders.
using Assignments = std::map<std::string, std::string, std::less<>>;

/// What became of everything in a log's files, as sentences.
struct Account {
  std::vector<std::string> used;
  std::vector<std::string> ignored;  ///< each with its reason
  std::vector<std::string> assumed;
};

/// For a log that names its landmarks instead of numbering them.
struct LandmarkNames {
  std::map<int, std::string> by_id;

  /// The id in digits, if it has no name.
  [[nodiscard]] std::string of(int id) const {
    const auto found = by_id.find(id);
    return found == by_id.end() ? std::to_string(id) : found->second;
  }
};

/// A column, or a field of a bag, that is there only to be plotted.
struct UnusedSignal {
  /// Times as the files give them, in order, with values.
  using Samples = std::vector<std::pair<long double, double>>;

  std::string name;
  /// May read the files again. For any thread.
  std::function<std::shared_ptr<const Samples>(const Progress&)> samples;
};

/// A fault that a reader or the survey corrected by itself. The diagnosis reports each as a finding.
struct LogRepair {
  std::string cause;  ///< a name from docs/diagnose.md
  std::string text;
  Assignments fix = {};  ///< the suggestions that make the repair, if it is made by parameters
};

struct OccupancyGrid;
struct OwnEstimate;
struct RobotFrames;

/// What a reader or the simulator returns. Nothing later knows where it came from.
struct Log {
  std::string name;    ///< for titles
  std::string format;  ///< in words, such as "table log"
  ControlKind control_kind = ControlKind::increments;
  SightingKind sighting_kind = SightingKind::range_bearing;
  /// Whole seconds taken off every time, so that Unix times keep their fractions [s].
  std::int64_t time_origin = 0;
  std::vector<Frame> frames;
  std::vector<TrueLandmark> landmarks;
  /// False where the true map is in another frame than the start pose: only aligned errors mean anything.
  bool map_shares_frame = true;
  /// The ids are there to score the association, and the filter may not use them.
  bool ids_hidden = false;
  bool simulated = false;
  std::vector<Point> waypoints;  ///< where a simulated driver was heading
  Assignments suggestions;
  std::vector<std::string> notices;          ///< things the user should know, as sentences
  std::vector<std::filesystem::path> files;  ///< that it was read from, which no output may replace
  /// What the suggested start was reckoned back from. A delay or a calibration changes that reckoning.
  enum class StartFrom { nothing, truth, fixes } start_from = StartFrom::nothing;
  bool has_clock = true;  ///< else its times only count steps
  LandmarkNames names = {};
  Account account = {};
  std::string recipe = {};  ///< the text of the recipe that it was read by, if any
  std::vector<UnusedSignal> unused_signals = {};
  /// Empty for a log with one unnamed stream. The first one's kind and hidden ids are always `sighting_kind`
  /// and `ids_hidden`, so read them through stream().
  std::vector<SensorStream> streams = {};
  std::vector<GyroReading> gyro = {};  ///< in order of time; it makes no frames
  bool fixes_are_geographic = false;   ///< then they count east and north from the first of them
  std::shared_ptr<const OccupancyGrid> grid = nullptr;  ///< a map for scans to localize on
  std::vector<LogRepair> repairs = {};
  /// What the robot's own estimators made of the drive. The filter never reads them.
  std::vector<std::shared_ptr<const OwnEstimate>> own_estimates = {};
  std::shared_ptr<const RobotFrames> robot_frames = nullptr;  ///< of a ROS bag

  [[nodiscard]] int stream_count() const { return streams.empty() ? 1 : static_cast<int>(streams.size()); }
  [[nodiscard]] SensorStream stream(int index) const;
  [[nodiscard]] SightingKind kind_of_stream(int index) const {
    return index == 0 ? sighting_kind : streams[index].kind;
  }
  [[nodiscard]] LandmarkKind kind_of(const TrueLandmark& landmark) const {
    return landmark.kind.value_or(landmark_kind_of(sighting_kind));
  }
};

/// Where a sighting lies from the sensor: range [m] and bearing [rad], NaN for a half that was not measured.
[[nodiscard]] Point range_and_bearing(const Sighting& sighting, SightingKind kind);

/// One pass over the log.
[[nodiscard]] LogTraits traits_of(const Log& log);

}  // namespace slamscope
