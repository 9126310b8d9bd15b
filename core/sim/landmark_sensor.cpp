#include <algorithm>
#include <cmath>
#include <limits>

#include "core/models/sensor_model.h"
#include "core/sim/random.h"
#include "core/sim/sensor.h"

namespace slamscope::sim {
namespace {

/// A sensor of bearings or ranges alone is simulated whole and then loses a half, so that all three kinds
/// share their noise.
std::shared_ptr<const SensorModel> whole_sensor_model(Parameters parameters) {
  if (!parameters.is("sensor.kind", "tag")) parameters.set("sensor.kind", "range_bearing");
  return make_sensor_model(parameters);
}

class LandmarkSensor final : public Sensor {
 public:
  LandmarkSensor(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks)
      : settings_(parameters),
        strip_(landmarks),
        model_(whole_sensor_model(parameters)),
        reports_one_(parameters.is("sim.report", "one")),
        sees_tags_(parameters.is("sensor.kind", "tag")),
        loses_range_(parameters.is("sensor.kind", "bearing")),
        loses_bearing_(parameters.is("sensor.kind", "range")) {}

  void observe(std::uint64_t look, Frame& frame, Budget& budget) const override {
    const std::vector<const TrueLandmark*> seen = detect(look, *frame.truth, budget);
    frame.sightings.reserve(seen.size());
    for (const TrueLandmark* landmark : seen) {
      if (const auto sighting = measure(look, *frame.truth, *landmark)) frame.sightings.push_back(*sighting);
    }
    add_clutter(look, frame.sightings);
    for (Sighting& sighting : frame.sightings) {
      if (loses_range_) sighting.value[0] = std::numeric_limits<double>::quiet_NaN();
      if (loses_bearing_) sighting.value[1] = std::numeric_limits<double>::quiet_NaN();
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
    const auto expected = model_->expect(robot, landmark.value);
    if (!expected) return std::nullopt;
    Sighting sighting{.value = expected->value, .id = landmark.id};
    sighting.value += draw(Stream::sighting, look, landmark).normal(model_->measure(sighting).noise);
    double& angle = sighting.value[sees_tags_ ? 2 : 1];
    angle = wrap(angle);
    if (!sees_tags_ && !loses_range_ && sighting.value[0] <= 0) return std::nullopt;  // too close to measure
    return sighting;
  }

  /// Spread evenly over the area in view.
  void add_clutter(std::uint64_t look, std::vector<Sighting>& sightings) const {
    if (settings_.clutter == 0) return;
    Random random(settings_.seed, Stream::clutter, look);
    for (int left = random.poisson(settings_.clutter); left > 0; --left) {
      const double range = settings_.max_range * std::sqrt(1 - random.uniform());
      const double bearing = wrap(settings_.fov * (random.uniform() - 0.5));
      const Vector3 tag(range * std::cos(bearing), range * std::sin(bearing), random.uniform(-pi, pi));
      sightings.push_back({.value = sees_tags_ ? tag : Vector3(range, bearing, 0), .id = clutter_id});
    }
  }

  [[nodiscard]] Random draw(Stream stream, std::uint64_t look, const TrueLandmark& landmark) const {
    return {settings_.seed, stream, look, static_cast<std::uint64_t>(landmark.id)};
  }

  SensorSettings settings_;
  LandmarkStrip strip_;
  std::shared_ptr<const SensorModel> model_;
  bool reports_one_;
  bool sees_tags_;
  bool loses_range_;
  bool loses_bearing_;
};

}  // namespace

std::unique_ptr<Sensor> make_landmark_sensor(const Parameters& parameters,
                                             const std::vector<TrueLandmark>& landmarks) {
  return std::make_unique<LandmarkSensor>(parameters, landmarks);
}

}  // namespace slamscope::sim
