#include <algorithm>
#include <cmath>
#include <limits>

#include "core/filter/small_algebra.h"
#include "core/models/sensor_calibration.h"
#include "core/models/sensors.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/sim/random.h"
#include "core/sim/sensor.h"

namespace slamscope::sim {
namespace {

/// The built-in sensors of bearings or ranges alone are simulated whole and then lose a half, so that all
/// three kinds share their noise.
SensorModelPointer simulated_model(const Parameters& parameters) {
  const bool is_half = parameters[key::sensor::kind] == SightingKind::bearing ||
                       parameters[key::sensor::kind] == SightingKind::range;
  return is_half ? make_range_bearing_sensor(parameters) : make_sensor_model(parameters);
}

/// The sighting of which a model makes this reading. For most they are the same; for one that works its
/// reading out of the sighting, it is found by Newton's method from a sighting nearby. NaN if there is none.
Vector3 sighting_for(const SensorModel& model, const Vector3& reading, Vector3 sighting) {
  if (model.measure({reading}).value == reading) return reading;
  constexpr double nudge = 1e-6;
  for (int i = 0; i < 20; ++i) {
    const Vector3 here = model.measure({sighting}).value;
    const Vector3 gap = model.innovation({reading}, here).value;
    if (gap.norm() <= 1e-10 * (1 + reading.norm())) return sighting;
    Matrix3 slope;
    for (int j = 0; j < 3; ++j)
      slope.col(j) =
          model.innovation(model.measure({sighting + nudge * Vector3::Unit(j)}), here).value / nudge;
    const Matrix3 whiten = Whitening(slope * slope.transpose(), model.size()).inverse;
    sighting += (whiten * slope).transpose() * (whiten * gap);
  }
  return Vector3::Constant(std::numeric_limits<double>::quiet_NaN());
}

class LandmarkSensor final : public Sensor {
 public:
  LandmarkSensor(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks)
      : settings_(parameters),
        strip_(landmarks),
        kind_(table::sighted(parameters)),
        model_(simulated_model(parameters)),
        geometry_(kind_ == SightingKind::tag ? make_tag_sensor(parameters)
                                             : make_range_bearing_sensor(parameters)),
        as_read_(SensorCalibration(parameters).inverse()),
        outliers_(parameters[key::sim::outliers]),
        reports_one_(parameters[key::sim::report] == Reporting::one) {}

  void observe(std::uint64_t look, Frame& frame, Budget& budget) const override {
    const std::vector<const TrueLandmark*> seen = detect(look, *frame.truth, budget);
    frame.sightings.reserve(seen.size());
    for (const TrueLandmark* landmark : seen) {
      if (const auto sighting = measure(look, *frame.truth, *landmark)) frame.sightings.push_back(*sighting);
    }
    add_clutter(look, frame.sightings);
    for (Sighting& sighting : frame.sightings) {
      sighting = as_read_.corrected(sighting, kind_);
      if (kind_ == SightingKind::bearing) sighting.value[0] = std::numeric_limits<double>::quiet_NaN();
      if (kind_ == SightingKind::range) sighting.value[1] = std::numeric_limits<double>::quiet_NaN();
    }
    budget.store(frame.sightings.capacity() * sizeof(Sighting));
  }

 private:
  /// The landmarks to report, by id.
  std::vector<const TrueLandmark*> detect(std::uint64_t look, const Pose& robot, Budget& budget) const {
    const Pose sensor = settings_.mounted_on(robot);
    const Point ahead = direction(sensor.z());
    const double edge = settings_.fov >= 2 * pi ? -2 : std::cos(settings_.fov / 2);
    const auto nearby = strip_.near(sensor.x(), settings_.max_range);
    budget.test(nearby.size());
    std::vector<const TrueLandmark*> seen;
    double lowest_ticket = 1;
    for (const TrueLandmark& landmark : nearby) {
      const Point offset = landmark.value.head<2>() - sensor.head<2>();
      const double range = offset.norm();
      if (range > settings_.max_range || offset.dot(ahead) < edge * range) continue;
      if (settings_.miss > 0 && draw(Stream::miss, look, landmark).uniform() < settings_.miss) continue;
      if (reports_one_) {
        // The lowest ticket wins, so a longer range changes the pick only when a newcomer wins.
        const double ticket = draw(Stream::pick, look, landmark).uniform();
        if (ticket >= lowest_ticket) continue;
        lowest_ticket = ticket;
        seen.clear();
      }
      seen.push_back(&landmark);
    }
    std::sort(seen.begin(), seen.end(), [](const auto* a, const auto* b) { return a->id < b->id; });
    return seen;
  }

  [[nodiscard]] std::optional<Sighting> measure(std::uint64_t look, const Pose& robot,
                                                const TrueLandmark& landmark) const {
    if (Random wild = draw(Stream::outlier, look, landmark); outliers_ > 0 && wild.uniform() < outliers_)
      return Sighting{.value = anywhere_in_view(wild), .id = landmark.id};
    const auto expected = model_->expect(robot, landmark.value);
    const auto exact = geometry_->expect(robot, landmark.value);
    if (!expected || !exact) return std::nullopt;
    const Vector3 reading =
        expected->value +
        draw(Stream::sighting, look, landmark).normal(model_->measure({exact->value}).noise);
    Sighting sighting{.value = sighting_for(*model_, reading, exact->value), .id = landmark.id};
    double& angle = sighting.value[kind_ == SightingKind::tag ? 2 : 1];
    angle = wrap(angle);
    const bool has_range = kind_ == SightingKind::range_bearing || kind_ == SightingKind::range;
    if (!sighting.value.allFinite() || (has_range && sighting.value[0] <= 0))
      return std::nullopt;  // too close to measure
    return sighting;
  }

  void add_clutter(std::uint64_t look, std::vector<Sighting>& sightings) const {
    if (settings_.clutter == 0) return;
    Random random(settings_.seed, Stream::clutter, look);
    for (int left = random.poisson(settings_.clutter); left > 0; --left)
      sightings.push_back({.value = anywhere_in_view(random), .id = clutter_id});
  }

  /// Spread evenly over the area.
  [[nodiscard]] Vector3 anywhere_in_view(Random& random) const {
    const double range = settings_.max_range * std::sqrt(1 - random.uniform());
    const double bearing = wrap(settings_.fov * (random.uniform() - 0.5));
    const Vector3 tag(range * std::cos(bearing), range * std::sin(bearing), random.uniform(-pi, pi));
    return kind_ == SightingKind::tag ? tag : Vector3(range, bearing, 0);
  }

  [[nodiscard]] Random draw(Stream stream, std::uint64_t look, const TrueLandmark& landmark) const {
    return {settings_.seed, stream, look, static_cast<std::uint64_t>(landmark.id)};
  }

  SensorSettings settings_;
  LandmarkStrip strip_;
  SightingKind kind_;
  SensorModelPointer model_;
  SensorModelPointer geometry_;  ///< gives the exact sighting
  SensorCalibration as_read_;
  double outliers_;
  bool reports_one_;
};

}  // namespace

SensorSettings::SensorSettings(const Parameters& parameters)
    : seed(parameters[key::sim::seed]),
      max_range(parameters[key::sensor::max_range]),
      fov(parameters[key::sensor::fov]),
      offset(parameters[key::sensor::offset]),
      miss(parameters[key::sim::miss]),
      clutter(parameters[key::sim::clutter]),
      offset_left(parameters[key::sensor::offset_left]),
      yaw(parameters[key::sensor::yaw]) {}

std::unique_ptr<Sensor> make_landmark_sensor(const Parameters& parameters,
                                             const std::vector<TrueLandmark>& landmarks) {
  return std::make_unique<LandmarkSensor>(parameters, landmarks);
}

}  // namespace slamscope::sim
