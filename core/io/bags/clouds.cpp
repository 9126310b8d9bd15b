// A 3-D lidar or a depth camera as a scanner. Each cloud is sliced as it is read, and only the slices are
// kept.
#include <algorithm>
#include <numeric>

#include "core/io/bags/bag_limits.h"
#include "core/io/bags/cloud_slice.h"
#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

struct Slice {
  Timing timing;
  std::vector<float> ranges;
};

/// How many of a slice's beams make one of the scan: enough to close the holes between a coarse sensor's
/// points.
std::size_t beams_to_merge(const std::vector<Slice>& slices) {
  constexpr std::size_t most = 4;
  std::vector<std::size_t> gaps(most + 1);  // how often two returns are so many beams apart
  for (const Slice& slice : slices) {
    std::optional<std::size_t> before;
    for (std::size_t beam = 0; beam < slice_beams; ++beam) {
      if (std::isnan(slice.ranges[beam])) continue;
      if (before && beam - *before <= most) ++gaps[beam - *before];
      before = beam;
    }
  }
  const std::size_t all = std::accumulate(gaps.begin(), gaps.end(), std::size_t{0});
  return 10 * gaps[1] >= 9 * all ? 1 : 10 * (gaps[1] + gaps[2]) >= 9 * all ? 2 : most;
}

/// Merges beams, and leaves out those at both ends that never have a return. Returns the angles; empty if no
/// beam has.
std::vector<double> trim_slices(std::vector<Slice>& slices) {
  const std::size_t merged = beams_to_merge(slices);
  std::size_t first = slice_beams;
  std::size_t last = 0;
  double offsets = 0;
  double count = 0;
  for (const Slice& slice : slices) {
    for (std::size_t beam = 0; beam < slice_beams; ++beam) {
      if (std::isnan(slice.ranges[beam])) continue;
      first = std::min(first, beam / merged);
      last = std::max(last, beam / merged);
      offsets += static_cast<double>(beam % merged);
      ++count;
    }
  }
  std::vector<double> angles;
  for (std::size_t beam = first; beam <= last; ++beam)
    angles.push_back((static_cast<double>(beam * merged) + offsets / count) * 2 * pi / slice_beams - pi);
  for (Slice& slice : slices) {
    std::vector<float> ranges(angles.size(), std::numeric_limits<float>::quiet_NaN());
    for (std::size_t i = 0; i < ranges.size() * merged; ++i)
      ranges[i / merged] = std::fmin(ranges[i / merged], slice.ranges[first * merged + i]);
    slice.ranges = std::move(ranges);
  }
  return angles;
}

/// Takes a cloud's points into a level frame at the sensor, with heights over the ground.
class CloudMount {
 public:
  CloudMount(Reading& reading, const Topic& topic, std::string frame, const Timing& first)
      : reading_(reading), frame_(std::move(frame)) {
    const Transforms& transforms = reading.transforms;
    const double base_height =
        transforms.fixed(transforms.robot_frame(), reading.base).value_or(Transform3::Identity())(2, 3);
    from_base_ = Eigen::Translation3d(0, 0, base_height);
    moves_ = !transforms.fixed(reading.base, frame_) && transforms.between(reading.base, frame_, first);
    if (moves_) {
      reading.ledger.assumed("The frame of " + topic.name + " moves relative to " + reading.base +
                             ", so its scans are made from the robot's centre.");
      return;
    }
    mount_ = reading.mount_of(frame_, topic)
                 .value_or(mentions(frame_, "optical") ? optical_axes() : Transform3::Identity());
    const Pose sensor = reading.suggest_sensor_mount(topic, mount_, false);
    from_base_ = Eigen::AngleAxisd(-sensor.z(), Vector3::UnitZ()) *
                 Eigen::Translation3d(-sensor.x(), -sensor.y(), base_height);
  }

  /// Empty for a cloud in another frame.
  [[nodiscard]] std::optional<Transform3> to_slice(const std::string& frame, const Timing& when) const {
    if (frame != frame_) return std::nullopt;
    const std::optional<Transform3> mount =
        moves_ ? reading_.transforms.between(reading_.base, frame_, when) : mount_;
    return mount ? std::optional(from_base_ * *mount) : std::nullopt;
  }

 private:
  const Reading& reading_;
  std::string frame_;
  bool moves_ = false;
  Transform3 mount_ = Transform3::Identity();
  Transform3 from_base_;
};

}  // namespace

void read_clouds(Reading& reading, const Topic& topic, const Parameters& import, const Progress& progress) {
  const Point band(import[key::import::min_height], import[key::import::max_height]);
  if (band[0] >= band[1]) throw InputError("import.min_height must be below import.max_height");
  std::optional<CloudMount> mount;
  std::vector<Slice> slices;
  std::size_t unsound = 0;
  reading.recording.stream(
      topic,
      [&](const Value& cloud, const Timing& timing) {
        const std::string frame = frame_named(cloud["header"]["frame_id"].text);
        if (!mount) mount.emplace(reading, topic, frame, timing);
        const std::optional<Transform3> to_slice = mount->to_slice(frame, timing);
        std::optional<std::vector<float>> ranges =
            to_slice ? slice_of_cloud(cloud, *to_slice, band) : std::nullopt;
        if (ranges) slices.push_back({timing, std::move(*ranges)});
        unsound += ranges ? 0 : 1;
        limits::check_bytes(slices.size() * slice_beams * sizeof(float), wanted_bytes, topic.name,
                            "the scans of its clouds");
      },
      progress);
  if (unsound > 0)
    reading.ledger.ignored(
        reading.notices.emplace_back(topic.name +
                                     ": clouds with no floating-point x, y and z, too little data or "
                                     "another sensor's frame are left out: " +
                                     std::to_string(unsound) + " of " + std::to_string(topic.count) + "."));

  const std::string heights = "from " + format_number(band[0]) + " to " + format_number(band[1]) +
                              " m above " + reading.transforms.robot_frame() +
                              " (import.min_height, import.max_height)";
  const auto angles = std::make_shared<const std::vector<double>>(trim_slices(slices));
  if (angles->empty())
    return reading.notices.push_back(topic.name + " gives no scan, as it has no point " + heights + ".");
  reading.notices.push_back("Each cloud of " + topic.name + " becomes a scan of its nearest points " +
                            heights + ".");
  std::ranges::stable_sort(slices, {}, [](const Slice& slice) { return slice.timing.received; });
  std::vector<Timing> timings(slices.size());
  std::ranges::transform(slices, timings.begin(), &Slice::timing);
  const std::vector<Nanoseconds> times = reading.clocks.times(topic.name, timings);
  for (std::size_t i = 0; i < slices.size(); ++i)
    reading.reader.add_scan(times[i], {angles, std::move(slices[i].ranges), {}, {}});
}

}  // namespace slamscope::bags
