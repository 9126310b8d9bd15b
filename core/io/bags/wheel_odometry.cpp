// The controls from the turns of two or more wheels: a differential drive, a skid-steer, or mecanum wheels.
#include <algorithm>

#include "core/io/bags/bag_log.h"
#include "core/io/bags/wheels.h"
#include "core/io/ledger.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

/// The wheels' mean turns in one step, in the JointState's unit.
struct WheelStep {
  double right = 0;
  double left = 0;
  double sideways = 0;  ///< what mecanum wheels make of it, to the left
  double strain = 0;    ///< the front wheels against the rear ones, which no motion explains

  [[nodiscard]] double forward() const { return (right + left) / 2; }
  [[nodiscard]] double spin() const { return (right - left) / 2; }
};

std::vector<WheelStep> steps_of(const WheelTurns& turns) {
  std::vector<WheelStep> steps(turns.times.size());
  for (const WheelTurns::Wheel& wheel : turns.wheels) {
    const auto on_its_side = static_cast<double>(
        std::ranges::count(turns.wheels, wheel.place.is_left, [](const auto& w) { return w.place.is_left; }));
    for (std::size_t i = 0; i < steps.size(); ++i) {
      (wheel.place.is_left ? steps[i].left : steps[i].right) += wheel.steps[i] / on_its_side;
      steps[i].sideways += (wheel.place.is_left ? -1 : 1) * wheel.place.end * wheel.steps[i] / 4;
      steps[i].strain += wheel.place.end * wheel.steps[i] / 4;
    }
  }
  return steps;
}

/// Sums over stretches that are long against an encoder's tick, each with the index of its last step.
std::vector<std::pair<std::size_t, WheelStep>> stretches_of(const std::vector<WheelStep>& steps,
                                                            const std::vector<Nanoseconds>& times) {
  constexpr std::chrono::seconds length{1};
  std::vector<std::pair<std::size_t, WheelStep>> stretches = {{0, {}}};
  WheelStep sum;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    sum = {sum.right + steps[i].right, sum.left + steps[i].left, sum.sideways + steps[i].sideways,
           sum.strain + steps[i].strain};
    if (times[i] - times[stretches.back().first] >= length) stretches.emplace_back(i, std::exchange(sum, {}));
  }
  return stretches;
}

/// How far the robot goes and turns for one unit of the wheels' mean turn; 0 where that is not known.
struct WheelScale {
  double metres = 0;
  double radians = 0;
};

class WheelOdometry {
 public:
  WheelOdometry(Reading& reading, const Topic& topic, const Parameters& import)
      : reading_(reading),
        topic_(topic),
        import_(import),
        turns_(wheel_turns(reading, topic)),
        steps_(steps_of(turns_)),
        is_mecanum_(has_mecanum_wheels()) {}

  void read(const Topic* gyro, const Topic* reference) {
    if (steps_.empty()) return;
    find_scale(reference);
    const Series turned = gyro == nullptr ? Series() : integrated_gyro(reading_, *gyro);
    Series controls{turns_.times, {}};
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const WheelStep& step = steps_[i];
      const double turn = turn_between(turned, turns_.times[i > 0 ? i - 1 : 0], turns_.times[i])
                              .value_or(step.spin() * metres_ / lever_);
      const Point chord = rotation(turn / 2) * Point(step.forward(), step.sideways) * metres_;
      controls.values.push_back(is_mecanum_       ? Vector3(chord.x(), chord.y(), turn)
                                : gyro != nullptr ? Vector3(step.forward() * metres_, turn, 0)
                                                  : Vector3(step.right * metres_, step.left * metres_, 0));
    }
    if (is_mecanum_)
      return reading_.hand_over(topic_, controls,
                                {in_si(Column::dx), in_si(Column::dy), in_si(Column::dtheta)});
    if (gyro != nullptr)
      return reading_.hand_over(topic_, controls, {in_si(Column::distance), in_si(Column::turn)});
    reading_.reader.set_wheels(WheelTravel::increments);
    reading_.hand_over(topic_, controls, {in_si(Column::s_right), in_si(Column::s_left)});
  }

 private:
  /// A skid-steer's front and rear wheels turn alike. Only mecanum wheels let them differ crosswise.
  bool has_mecanum_wheels() {
    constexpr double least_share = 0.05;  // of all the turning
    constexpr double over_the_strain = 4;
    const auto at_end = [&](bool is_left, int end) {
      return std::ranges::count(turns_.wheels, WheelPlace{is_left, end}, &WheelTurns::Wheel::place) == 1;
    };
    const bool has_corners = turns_.wheels.size() == 4 && at_end(true, 1) && at_end(true, -1) &&
                             at_end(false, 1) && at_end(false, -1);
    const WheelLayout wish = import_[key::import::drive];
    if (wish == WheelLayout::mecanum && !has_corners)
      throw InputError(
          topic_.name +
          ": mecanum odometry needs four measured wheels, named front or rear and left or right");
    if (!has_corners || wish != WheelLayout::auto_) return wish == WheelLayout::mecanum;
    double sideways = 0;
    double strain = 0;
    double all = 0;
    for (const auto& entry : stretches_of(steps_, turns_.times)) {
      const WheelStep& sum = entry.second;
      sideways += std::abs(sum.sideways);
      strain += std::abs(sum.strain);
      all += std::abs(sum.forward()) + std::abs(sum.spin()) + std::abs(sum.sideways);
    }
    const bool is_mecanum = (sideways > least_share * all && sideways > over_the_strain * strain) ||
                            mentions(topic_.name + turns_.wheels[0].name, "mecanum");
    reading_.ledger.assumed("The four wheels of " + topic_.name +
                            (is_mecanum ? " are read as mecanum wheels, which can strafe"
                                        : " never strafe, and are read as a skid-steer's") +
                            " (import.drive).");
    return is_mecanum;
  }

  /// Medians over the stretches, which a reference's dropouts and leaps do not move.
  WheelScale scale_by(const Topic& reference) {
    constexpr double least_travel = 0.05;  // [m]
    constexpr double least_turn = 0.1;     // [rad]
    constexpr double nearly_straight = 0.3;
    constexpr std::size_t fewest_stretches = 3;
    constexpr std::chrono::milliseconds longest_pause{500};
    reading_.recording.complete({&reference}, reading_.recording.heartbeat);
    std::vector<Timing> timings;
    std::vector<Pose> poses;
    reading_.recording.each(reference, [&](const Value& message, const Timing& timing) {
      const std::optional<Transform3> pose = transform_in(message);
      if (!pose) return;
      timings.push_back(timing);
      poses.push_back(flattened(*pose));
    });
    const std::vector<Nanoseconds> times = Clocks(reading_.clocks).times(reference.name, timings);
    const auto pose_at = [&](std::size_t step) -> std::optional<Pose> {
      const Nanoseconds time = turns_.times[step];
      const std::size_t i = std::upper_bound(times.begin(), times.end(), time) - times.begin();
      if (i == 0 || i == times.size() || times[i] <= times[i - 1] || times[i] - times[i - 1] > longest_pause)
        return std::nullopt;
      return poses[i - 1] + in_seconds(time - times[i - 1]) / in_seconds(times[i] - times[i - 1]) *
                                pose_difference(poses[i], poses[i - 1]);
    };
    std::vector<double> metres;
    std::vector<double> while_turning;
    std::vector<double> radians;
    const auto stretches = stretches_of(steps_, turns_.times);
    for (std::size_t k = 1; k < stretches.size(); ++k) {
      const std::optional<Pose> from = pose_at(stretches[k - 1].first);
      const std::optional<Pose> to = pose_at(stretches[k].first);
      if (!from || !to) continue;
      const Pose moved = between(*from, *to);
      const WheelStep& sum = stretches[k].second;
      const double rolled = std::hypot(sum.forward(), is_mecanum_ ? sum.sideways : 0);
      const double arc =
          moved.head<2>().norm() * (moved.z() == 0 ? 1 : moved.z() / 2 / std::sin(moved.z() / 2));
      if (arc > least_travel && rolled > 0)
        (std::abs(moved.z()) < nearly_straight ? metres : while_turning).push_back(arc / rolled);
      if (std::abs(moved.z()) > least_turn && sum.spin() != 0) radians.push_back(moved.z() / sum.spin());
    }
    const auto usual = [](const std::vector<double>& ratios) {
      return ratios.size() < fewest_stretches ? 0 : std::max(0.0, *median(ratios));
    };
    return {usual(metres) > 0 ? usual(metres) : usual(while_turning), usual(radians)};
  }

  /// What the user states goes first, then the transforms, then a fit to the reference.
  void find_scale(const Topic* reference) {
    const WheelGeometry frames = wheel_geometry(reading_.transforms);
    const auto size = [&](Key<double> stated, double by_frames) {
      return import_[stated] > 0 ? import_[stated] : by_frames;
    };
    const double radius = size(key::import::wheel_radius, frames.radius);
    const double track = size(key::import::track, frames.track);
    const double wheelbase = size(key::import::wheelbase, frames.wheelbase);
    const double ticks = import_[key::import::wheel_ticks];
    // With one stream, as in a scenario of version 1, a stated radius is the travel for each unit, whatever
    // that is.
    const bool lacks_ticks = turns_.counts_ticks && ticks == 0 &&
                             (reading_.reader.reads_all_streams() || import_[key::import::wheel_radius] == 0);
    metres_ = lacks_ticks ? 0 : ticks > 0 ? radius * 2 * pi / ticks : radius;
    lever_ = track == 0 || (is_mecanum_ && wheelbase == 0) ? 0 : (track + (is_mecanum_ ? wheelbase : 0)) / 2;
    if (metres_ > 0)
      reading_.ledger.assumed("The wheels' radius is " + format_number(radius, 4) +
                              (import_[key::import::wheel_radius] > 0
                                   ? " m (import.wheel_radius)."
                                   : " m, the height of their axles over base_footprint."));
    if (reference != nullptr && (metres_ == 0 || (lever_ == 0 && reading_.reader.reads_all_streams())))
      take_scale_from(*reference);

    std::vector<std::string> lacking;
    if (metres_ == 0 && radius == 0) lacking.emplace_back(key::import::wheel_radius);
    if (metres_ == 0 && lacks_ticks) lacking.emplace_back(key::import::wheel_ticks);
    if (lever_ == 0 && track == 0 && (is_mecanum_ || metres_ == 0)) lacking.emplace_back(key::import::track);
    if (lever_ == 0 && wheelbase == 0 && is_mecanum_) lacking.emplace_back(key::import::wheelbase);
    if (!lacking.empty())
      throw UnknownWheelSize(
          topic_.name + " gives the wheels' " + (turns_.counts_ticks ? "ticks" : "angles") +
              ", but the bag does not give their size; enter it (" + join(lacking, ", ") + ")",
          lacking);
    if (lever_ == 0) {
      lever_ = Parameters()[key::motion::track] / 2;
      reading_.notices.push_back("The bag does not say how far apart the wheels are, so " +
                                 format_number(2 * lever_) +
                                 " m is assumed. Give the distance if you know it (import.track).");
    } else if (!is_mecanum_) {
      reading_.suggest(key::motion::track, 2 * lever_);
    }
  }

  void take_scale_from(const Topic& reference) {
    const WheelScale fitted = scale_by(reference);
    const std::string unit = turns_.counts_ticks ? "a tick" : "a radian";
    std::vector<std::string> taken;
    if (metres_ == 0 && fitted.metres > 0) {
      metres_ = fitted.metres;
      taken.push_back(format_number(1000 * metres_, 4) + " mm of travel");
    }
    if (lever_ == 0 && metres_ > 0 && fitted.radians > 0) {
      lever_ = metres_ / fitted.radians;
      taken.push_back(format_number(1000 * fitted.radians, 4) + " mrad of turn");
    }
    if (!taken.empty())
      reading_.notices.push_back("The bag does not give the size of the wheels of " + topic_.name +
                                 ", so it is fitted to the poses of " + reference.name + ": " + unit +
                                 " is " + join(taken, ", or ") +
                                 ". Give the size if you know it (import.wheel_radius, import.wheel_ticks, "
                                 "import.track, import.wheelbase).");
  }

  Reading& reading_;
  const Topic& topic_;
  const Parameters& import_;
  WheelTurns turns_;
  std::vector<WheelStep> steps_;
  bool is_mecanum_;
  double metres_ = 0;  ///< for each of the JointState's units
  double lever_ = 0;   ///< a wheel's travel for a radian of the robot's turn [m]
};

}  // namespace

void read_wheels(Reading& reading, const Topic& topic, const Topic* gyro, const Parameters& import,
                 const Topic* reference) {
  WheelOdometry(reading, topic, import).read(gyro, reference);
}

}  // namespace slamscope::bags
