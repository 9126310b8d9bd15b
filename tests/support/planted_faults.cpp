#include "tests/support/planted_faults.h"

#include <algorithm>
#include <functional>
#include <map>

#include "core/diagnosis/comparison/comparison.h"
#include "core/experiment/survey/scan_suggestions.h"
#include "core/log/odometry_readings.h"
#include "core/log/retiming.h"
#include "core/math/pose.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"
#include "core/sim/random.h"

namespace slamscope::test {
namespace {

/// A copy of a log and its parameters, and the edits that several faults share.
struct Draft {
  Draft(const Experiment& sound, unsigned seed)
      : log(*sound.log),
        p(sound.parameters),
        traits(sound.traits),
        odometry(log, p),
        drive(odometry, {}),
        random(static_cast<int>(seed), sim::Stream::route, 7) {}

  double between(double low, double high) { return random.uniform(low, high); }
  bool chance(double probability) { return between(0, 1) < probability; }
  /// Draws the fault's size, evenly in its logarithm.
  double either_way(double low, double high) {
    size = std::exp(between(std::log(low), std::log(high)));
    return size *= chance(0.5) ? 1 : -1;
  }
  double factor(double low, double high) { return size = std::exp(either_way(low, high)); }

  [[nodiscard]] bool is(ControlKind kind) const { return log.control_kind == kind; }
  [[nodiscard]] bool scans() const { return traits.of_stream(0).has_scans; }
  [[nodiscard]] bool sights(SightingKind kind) const {
    return !scans() && traits.has_sightings && log.sighting_kind == kind;
  }
  [[nodiscard]] bool sights_points() const {
    return sights(SightingKind::range_bearing) || sights(SightingKind::tag);
  }
  [[nodiscard]] bool has_angles() const { return scans() || sights_points(); }

  /// A few seconds, somewhere in the middle, in which the robot drives and something watches it.
  std::optional<Range> stretch(double seconds) {
    const faults::DeadReckoning path(odometry, {});
    const double begin = log.frames.front().time;
    for (int attempt = 0; attempt < 200; ++attempt) {
      size = begin + between(0.1, 0.85) * (log.frames.back().time - begin);
      const Range time{size, size + seconds};
      const auto is_watched = [&](double at) {
        return std::ranges::any_of(log.frames, [&](const Frame& frame) {
          return std::abs(frame.time - at) < 0.6 && (frame.scan || frame.gps || frame.sightings.size() > 1);
        });
      };
      if (odometry.covers(time.low - 2, time.high + 2) &&
          (path.at(time.high) - path.at(time.low)).head<2>().norm() > 0.6 * drive.speed * seconds &&
          is_watched(time.low - 0.6) && is_watched((time.low + time.high) / 2) && is_watched(time.high + 0.6))
        return time;
    }
    return std::nullopt;
  }

  /// `edit` gets a reading's value, its end and its duration.
  void edit_controls(const std::function<void(Vector3&, double, double)>& edit) {
    for (const OdometryReading& reading : odometry_readings(log)) {
      Vector3 value = reading.control->value;
      edit(value, log.frames[reading.last_frame].time, reading.control->duration);
      for (std::size_t i = reading.first_frame; i <= reading.last_frame; ++i) {
        if (log.frames[i].control) log.frames[i].control->value = value;
      }
    }
  }

  /// `edit` gets the forward and the angular speed, and the time.
  bool edit_speeds(const std::function<void(double&, double&, double)>& edit) {
    const double track = p[key::motion::track];
    edit_controls([&](Vector3& u, double time, double duration) {
      const double seconds = is_per_second(log.control_kind) || duration <= 0 ? 1 : duration;
      const int turn = is(ControlKind::relative_pose) ? 2 : 1;
      double v = (is(ControlKind::wheels) ? (u[0] + u[1]) / 2 : u[0]) / seconds;
      double omega = (is(ControlKind::wheels) ? (u[0] - u[1]) / track : u[turn]) / seconds;
      edit(v, omega, time);
      u[0] = seconds * (is(ControlKind::wheels) ? v + omega * track / 2 : v);
      u[turn] = seconds * (is(ControlKind::wheels) ? v - omega * track / 2 : omega);
    });
    return faults::has_two_wheels(log.control_kind) || is(ControlKind::ackermann);
  }

  bool scale_a_wheel(double scale) {
    const double half = (chance(0.5) ? 1 : -1) * p[key::motion::track] / 2;
    return faults::has_two_wheels(log.control_kind) &&
           edit_speeds([&](double& v, double& omega, double /*time*/) {
             const double extra = (scale - 1) * (v + half * omega);
             v += extra / 2;
             omega += extra / (2 * half);
           });
  }

  /// `edit` gets each sighting of the first stream, and its time.
  void edit_sightings(const std::function<void(Sighting&, double)>& edit) {
    for (Frame& frame : log.frames) {
      for (Sighting& sighting : frame.sightings) {
        if (sighting.stream == 0) edit(sighting, frame.time);
      }
    }
  }

  /// The same for its range and bearing.
  void edit_polar(const std::function<void(Point&, int, double)>& edit) {
    edit_sightings([&](Sighting& sighting, double time) {
      Point polar = range_and_bearing(sighting, log.sighting_kind);
      edit(polar, sighting.id, time);
      sighting.value.head<2>() = sights(SightingKind::tag) ? Point(polar[0] * direction(polar[1])) : polar;
    });
  }

  void edit_scans(const std::function<void(Scan&)>& edit) {
    for (Frame& frame : log.frames) {
      if (!frame.scan || frame.scan->stream != 0) continue;
      Scan scan = *frame.scan;
      edit(scan);
      frame.scan = std::make_shared<Scan>(std::move(scan));
    }
  }

  void restamp(const Delays& undone) { log = retimed(log, undone, Outside::keep).log; }
  void misstate(std::string_view name, double change) { p.set_number(name, p.number(name) + change); }

  /// The ids of the first stream that are on the map, or with no map all; those seen often enough, shuffled.
  std::vector<int> well_seen() {
    std::map<int, int> counts;
    edit_sightings([&](Sighting& sighting, double /*time*/) { ++counts[sighting.id]; });
    std::vector<int> ids;
    for (const auto& [id, count] : counts) {
      if (id >= 0 && count > 60 && (log.landmarks.empty() || on_the_map(id) != nullptr)) ids.push_back(id);
    }
    for (std::size_t i = ids.size(); i > 1; --i)
      std::swap(ids[i - 1], ids[static_cast<std::size_t>(between(0, static_cast<double>(i)))]);
    return sights_points() && traits.of_stream(0).has_ids && ids.size() > 3 ? ids : std::vector<int>();
  }
  TrueLandmark* on_the_map(int id) {
    const auto found = std::ranges::find(log.landmarks, id, &TrueLandmark::id);
    return found == log.landmarks.end() ? nullptr : &*found;
  }

  Log log;
  Parameters p;
  LogTraits traits;
  faults::Odometry odometry;
  faults::Drive drive;
  sim::Random random;
  double size = 0;
};

using Planting = bool (*)(Draft&);
using Plantings = std::map<std::string, Planting>;

Plantings faults_of_the_wheels() {
  return {
      {"distance_scale",
       [](Draft& b) {
         const double scale = b.factor(0.06, 0.3);
         return b.edit_speeds([&](double& v, double&, double) { v *= scale; });
       }},
      {"speed_bias",
       [](Draft& b) {
         const double bias = b.drive.speed * b.either_way(0.1, 0.3);
         return std::abs(bias) < 0.5 && b.edit_speeds([&](double& v, double&, double) { v += bias; });
       }},
      {"turn_scale",
       [](Draft& b) {
         const double scale = b.factor(0.08, 0.3);
         return b.drive.turn_varies && b.edit_speeds([&](double&, double& omega, double) { omega *= scale; });
       }},
      {"turn_bias",
       [](Draft& b) {
         const double bias = b.either_way(0.015, 0.06);
         return faults::has_two_wheels(b.log.control_kind) &&
                b.edit_speeds([&](double&, double& omega, double) { omega += bias; });
       }},
      {"drift_angle",
       [](Draft& b) {
         b.misstate(key::motion::drift_angle, b.either_way(0.08, 0.25));
         return b.has_angles() || b.traits.has_truth;
       }},
      {"wheel_ratio", [](Draft& b) { return b.scale_a_wheel(b.factor(0.03, 0.1)); }},
      {"wheel_sign", [](Draft& b) { return b.scale_a_wheel(b.size = -1); }},
      {"steering_offset",
       [](Draft& b) {
         const double offset = b.either_way(0.015, 0.07);
         return b.is(ControlKind::ackermann) &&
                b.edit_speeds([&](double&, double& steering, double) { steering += offset; });
       }},
      {"counter_wrap",
       [](Draft& b) {
         const faults::DeadReckoning path(b.odometry, {});
         b.size = path.effort(b.log.frames.front().time, b.log.frames.back().time).x() * b.between(0.1, 0.4);
         Point totals(b.between(0, b.size), b.between(0, b.size));
         b.edit_controls([&](Vector3& u, double, double) {
           for (int k = 0; k < (b.is(ControlKind::wheels) ? 2 : 1); ++k) {
             u[k] -= b.size * std::floor((totals[k] + u[k]) / b.size);
             totals[k] += u[k];
           }
         });
         return b.is(ControlKind::wheels) || b.is(ControlKind::increments);
       }},
      {"wheel_slip",
       [](Draft& b) {
         const std::optional<Range> time = b.stretch(b.between(4, 9));
         const double spin = b.between(2.5, 4);
         return time && b.edit_speeds([&](double& v, double&, double now) {
           v *= now > time->low && now < time->high ? spin : 1;
         });
       }},
      {"gap",
       [](Draft& b) {
         const std::optional<Range> time = b.stretch(b.between(3, 10));
         for (const OdometryReading& reading : odometry_readings(b.log)) {
           if (!time || reading.begin < time->low || reading.begin > time->high) continue;
           for (std::size_t i = reading.first_frame; i <= reading.last_frame; ++i)
             b.log.frames[i].control.reset();
         }
         return time.has_value();
       }},
      {"jump",  // a piece of the drive is cut out, and the clock closed over it
       [](Draft& b) {
         const double metres = b.has_angles() || b.traits.has_truth ? 1 : 5;
         const std::optional<Range> time =
             b.stretch(b.between(0.6, 1.2) * std::max(metres / b.drive.speed, 1.0));
         if (!time) return false;
         const std::vector<OdometryReading> readings = odometry_readings(b.log);
         const auto first = std::ranges::lower_bound(readings, time->low, {}, &OdometryReading::begin);
         const auto last = std::ranges::lower_bound(readings, time->high, {}, &OdometryReading::begin);
         const Range cut{first->begin, last->begin};
         const auto close = [&](auto& stamped) {
           std::erase_if(stamped, [&](const auto& each) {
             return each.time > cut.low + 1e-7 && each.time <= cut.high + 1e-7;
           });
           for (auto& each : stamped) each.time -= each.time > cut.high ? cut.high - cut.low : 0;
         };
         close(b.log.frames);
         close(b.log.gyro);
         return true;
       }},
      {"bunched_stamps", [](Draft& b) {
         const auto bunch = static_cast<std::size_t>(b.size = std::floor(b.between(3, 7)));
         const std::vector<OdometryReading> readings = odometry_readings(b.log);
         std::vector<Frame> arrivals;
         for (std::size_t i = 0; i < readings.size() / bunch * bunch; ++i) {
           const std::size_t last = i / bunch * bunch + bunch - 1;
           Frame frame;
           frame.time =
               b.log.frames[readings[last].last_frame].time - 1e-4 * (static_cast<double>(last - i) + 0.5);
           frame.control = {readings[i].control->value,
                            frame.time - (i == 0 ? readings[0].begin : arrivals.back().time)};
           arrivals.push_back(std::move(frame));
         }
         for (Frame& frame : b.log.frames) frame.control.reset();
         std::ranges::move(arrivals, std::back_inserter(b.log.frames));
         std::ranges::stable_sort(b.log.frames, {}, &Frame::time);
         return true;
       }}};
}

Plantings faults_of_the_sensor() {
  return {{"sensor_yaw",
           [](Draft& b) {
             b.size = b.chance(0.3) ? pi / 2 * std::floor(b.between(1, 4)) : b.either_way(0.08, 0.6);
             b.p.set_number(key::sensor::yaw, wrap(b.p[key::sensor::yaw] + b.size));
             return b.has_angles();
           }},
          {"sensor_position",
           [](Draft& b) {
             const Point shift = b.either_way(0.2, 0.6) * direction(b.between(-pi, pi));
             b.misstate(key::sensor::offset, shift.x());
             b.misstate(key::sensor::offset_left, shift.y());
             return b.has_angles() && b.drive.turn_varies;
           }},
          {"mirrored_bearing",
           [](Draft& b) {
             b.p.apply({assign(key::sensor::mirrored, !b.p[key::sensor::mirrored])});
             return b.has_angles() && b.drive.turn_varies;
           }},
          {"sensor_delay",
           [](Draft& b) {
             b.restamp({.sensor = -b.either_way(0.25, 4)});
             return (b.has_angles() || b.traits.has_sightings) && b.drive.turn_varies;
           }},
          {"clock_rate",
           [](Draft& b) {
             b.restamp({.sensor_rates = {-b.either_way(0.5, 2) /
                                         (b.log.frames.back().time - b.log.frames.front().time)}});
             return (b.has_angles() || b.traits.has_sightings) && b.drive.turn_varies;
           }},
          {"range_scale",
           [](Draft& b) {
             const double scale = b.factor(0.05, 0.25);
             b.edit_polar([&](Point& polar, int, double) { polar[0] *= scale; });
             return b.sights_points() || b.sights(SightingKind::range);
           }},
          {"range_bias",
           [](Draft& b) {
             const double bias = b.either_way(0.15, 0.5);
             b.edit_polar([&](Point& polar, int, double) { polar[0] = std::max(0.01, polar[0] + bias); });
             return b.sights_points();
           }},
          {"own_body",
           [](Draft& b) {
             const double share = b.size = b.between(0.1, 0.85);
             const double range = b.between(0.15, 0.3);
             b.edit_scans([&](Scan& scan) {
               const auto first = static_cast<std::size_t>(share * static_cast<double>(scan.ranges.size()));
               for (std::size_t i = first; i < first + scan.ranges.size() / 20; ++i)
                 scan.ranges[i] = static_cast<float>(range + 0.004 * b.random.normal());
             });
             if (!b.scans()) return false;
             Log unread = b.log;
             unread.suggestions.clear();
             suggest_from_scans(unread);
             for (const LogRepair& repair : unread.repairs) {
               if (repair.cause != "own_body") continue;
               b.log.repairs.push_back(repair);
               b.p.apply(repair.fix);
             }
             return true;
           }},
          {"repeated_readings",
           [](Draft& b) {
             const Frame* latest = nullptr;
             int copies = 0;
             for (Frame& frame : b.log.frames) {
               if (frame.gps || frame.scan || !frame.sightings.empty()) {
                 latest = &frame;
               } else if (latest != nullptr && frame.time - latest->time < 1) {
                 std::tie(frame.gps, frame.scan, frame.sightings) =
                     std::tie(latest->gps, latest->scan, latest->sightings);
                 ++copies;
               }
             }
             return 3 * copies > std::ssize(b.log.frames);
           }},
          {"outliers", [](Draft& b) {
             b.size = b.between(0.04, 0.1);
             b.edit_polar([&](Point& polar, int, double) {
               if (b.chance(b.size))
                 polar = {polar[0] * b.between(0.4, 1.8), polar[1] + b.between(-0.6, 0.6)};
             });
             return b.sights_points() && !b.p[key::association::robust] && b.traits.of_stream(0).has_ids;
           }}};
}

Plantings faults_of_the_landmarks() {
  return {{"swapped_ids",
           [](Draft& b) {
             const std::vector<int> ids = b.well_seen();
             if (ids.empty() || b.log.landmarks.empty()) return false;
             std::swap(b.on_the_map(ids[0])->value, b.on_the_map(ids[1])->value);
             return true;
           }},
          {"misplaced_landmark",
           [](Draft& b) {
             const std::vector<int> ids = b.well_seen();
             if (ids.empty() || b.log.landmarks.empty()) return false;
             b.on_the_map(ids[0])->value.head<2>() += b.either_way(0.5, 1.2) * direction(b.between(-pi, pi));
             return true;
           }},
          {"moving_landmark",
           [](Draft& b) {
             const std::vector<int> ids = b.well_seen();
             b.size = b.between(0.25, 0.5);  // its speed [m/s]
             b.edit_polar([&](Point& polar, int id, double time) {
               if (ids.empty() || id != ids[0]) return;
               const Point place = polar[0] * direction(polar[1]) + direction(b.size * time);
               polar = {place.norm(), std::atan2(place.y(), place.x())};
             });
             return !ids.empty();
           }},
          {"tag_flips", [](Draft& b) {
             b.size = b.between(0.1, 0.3);
             b.edit_sightings([&](Sighting& tag, double) {
               if (b.chance(b.size))
                 tag.value.z() = wrap(tag.value.z() + (b.chance(0.5) ? 1 : -1) * b.between(0.5, 1.4));
             });
             return b.sights(SightingKind::tag);
           }}};
}

Plantings faults_of_the_aids() {
  return {{"gyro_bias",
           [](Draft& b) {
             const double bias = b.either_way(0.01, 0.06);
             for (GyroReading& reading : b.log.gyro) reading.rate += bias;
             return !b.log.gyro.empty();
           }},
          {"gps_position",
           [](Draft& b) {
             const Point shift = b.either_way(0.8, 2) * direction(b.between(-pi, pi));
             b.misstate(key::gps::offset, shift.x());
             b.misstate(key::gps::offset_left, shift.y());
             return b.traits.has_gps;
           }},
          {"gps_delay",
           [](Draft& b) {
             b.restamp({.gps = -b.either_way(0.7, 4)});
             return b.traits.has_gps;
           }},
          {"gps_steps",
           [](Draft& b) {
             const Point step = b.either_way(2, 6) * direction(b.between(-pi, pi));
             const std::optional<Range> time = b.traits.has_gps ? b.stretch(b.between(8, 20)) : std::nullopt;
             for (Frame& frame : b.log.frames) {
               if (time && frame.gps && frame.time > time->low && frame.time < time->high) *frame.gps += step;
             }
             return time.has_value();
           }},
          {"compass_offset",
           [](Draft& b) {
             b.misstate(key::compass::offset, b.either_way(0.15, 3));
             return b.traits.has_compass;
           }},
          {"compass_iron",
           [](Draft& b) {
             const Point field = b.either_way(0.12, 0.4) * direction(b.between(-pi, pi));
             for (Frame& frame : b.log.frames) {
               const Point read = direction(frame.compass.value_or(0)) + field;
               if (frame.compass) frame.compass = std::atan2(read.y(), read.x());
             }
             return b.traits.has_compass;
           }},
          {"truth_delay", [](Draft& b) {
             b.restamp({.truth = -b.either_way(0.25, 3)});
             return b.traits.has_truth && b.drive.turn_varies;
           }}};
}

Plantings all_plantings() {
  Plantings all = faults_of_the_wheels();
  for (Plantings more : {faults_of_the_sensor(), faults_of_the_landmarks(), faults_of_the_aids()})
    all.merge(more);
  return all;
}

}  // namespace

std::vector<std::string> plantable_causes() {
  std::vector<std::string> causes;
  for (const auto& entry : all_plantings()) causes.push_back(entry.first);
  return causes;
}

std::optional<Planted> plant(const Experiment& sound, const std::string& cause, unsigned seed) {
  Draft draft(sound, seed);
  if (!all_plantings().at(cause)(draft)) return std::nullopt;
  return Planted{{std::make_shared<Log>(std::move(draft.log)), sound.traits, draft.p}, draft.size};
}

}  // namespace slamscope::test
