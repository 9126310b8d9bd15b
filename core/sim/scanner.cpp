#include <algorithm>
#include <cmath>
#include <limits>

#include "core/math/pose.h"
#include "core/models/sensor_calibration.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/sim/random.h"
#include "core/sim/sensor.h"

namespace slamscope::sim {
namespace {

/// The nearest thing along one beam.
struct Hit {
  double range = 0;
  int id = no_id;

  void offer(double other_range, int other_id) {
    if (other_range > 0 && other_range < range) *this = {other_range, other_id};
  }
};

class Scanner final : public Sensor {
 public:
  Scanner(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks)
      : settings_(parameters),
        as_read_(SensorCalibration(parameters).inverse()),
        sigma_(parameters[key::sim::sigma_beam]),
        trunks_(table::sees_walls(parameters) ? std::vector<TrueLandmark>() : landmarks) {
    for (const TrueLandmark& landmark : landmarks) {
      if (landmark.extent) walls_.push_back(landmark);
      widest_ = std::max(widest_, landmark.diameter);
    }
    const int beams = parameters[key::sim::beams];
    spacing_ = std::min(settings_.fov / (beams - 1), 2 * pi / beams);  // a full turn repeats no beam
    std::vector<double> angles(beams);
    for (int i = 0; i < beams; ++i) {
      angles[i] = (i - (beams - 1) / 2.0) * spacing_;
      rays_.push_back(direction(angles[i]));
    }
    angles_ = std::make_shared<const std::vector<double>>(std::move(angles));
  }

  void observe(std::uint64_t look, Frame& frame, Budget& budget) const override {
    const Pose sensor = settings_.mounted_on(*frame.truth);
    const Matrix2 to_sensor = rotation(-sensor.z());
    const auto local = [&](const Point& point) -> Point { return to_sensor * (point - sensor.head<2>()); };
    std::vector<Hit> hits(rays_.size(), {settings_.max_range, no_id});
    for (const TrueLandmark& wall : walls_) {
      budget.test(1 + cast_at_wall(local(wall.extent->from), local(wall.extent->to), wall.id, hits));
    }
    for (const TrueLandmark& trunk : trunks_.near(sensor.x(), settings_.max_range + widest_)) {
      budget.test(1 + cast_at_trunk(local(trunk.value.head<2>()), trunk.diameter / 2, trunk.id, hits));
    }
    add_stray_returns(look, hits);
    budget.store(sizeof(Scan) + hits.size() * (sizeof(float) + sizeof(std::int32_t)));
    frame.scan = std::make_shared<const Scan>(as_read_.corrected(record(look, hits)));
  }

 private:
  /// Visits the beams within `half_width` of a bearing, and returns how many there were.
  template <typename Visit>
  std::size_t for_beams_around(double bearing, double half_width, const Visit& visit) const {
    const auto last_beam = static_cast<double>(rays_.size() - 1);
    std::size_t visited = 0;
    for (const double turn : {-2 * pi, 0.0, 2 * pi}) {
      const double centre = bearing + turn - angles_->front();
      const double first = std::max(0.0, std::floor((centre - half_width) / spacing_));
      const double last = std::min(last_beam, std::ceil((centre + half_width) / spacing_));
      if (!(first <= last)) continue;
      for (auto i = static_cast<std::size_t>(first); i <= static_cast<std::size_t>(last); ++i, ++visited)
        visit(i);
    }
    return visited;
  }

  std::size_t cast_at_wall(const Point& from, const Point& to, int id, std::vector<Hit>& hits) const {
    const Point along = to - from;
    if (from.norm() - along.norm() > settings_.max_range) return 0;
    const double sweep = std::atan2(cross(from, to), from.dot(to));
    return for_beams_around(std::atan2(from.y(), from.x()) + sweep / 2, std::abs(sweep) / 2,
                            [&](std::size_t i) {
                              const double slant = cross(rays_[i], along);
                              if (slant == 0) return;
                              const double position = cross(from, rays_[i]) / slant;
                              if (position >= -1e-12 && position <= 1 + 1e-12)
                                hits[i].offer(cross(from, along) / slant, id);
                            });
  }

  std::size_t cast_at_trunk(const Point& centre, double radius, int id, std::vector<Hit>& hits) const {
    const double distance = centre.norm();
    if (distance <= radius || distance - radius > settings_.max_range) return 0;
    return for_beams_around(
        std::atan2(centre.y(), centre.x()), std::asin(radius / distance), [&](std::size_t i) {
          const double aside = cross(rays_[i], centre);
          if (std::abs(aside) > radius) return;
          hits[i].offer(rays_[i].dot(centre) - std::sqrt(radius * radius - aside * aside), id);
        });
  }

  void add_stray_returns(std::uint64_t look, std::vector<Hit>& hits) const {
    Random random(settings_.seed, Stream::clutter, look);
    for (int left = random.poisson(settings_.clutter); left > 0; --left) {
      Hit& hit = hits[static_cast<std::size_t>(random.uniform() * static_cast<double>(hits.size()))];
      hit.offer(hit.range * random.uniform(), clutter_id);
    }
  }

  [[nodiscard]] Scan record(std::uint64_t look, const std::vector<Hit>& hits) const {
    Scan scan;
    scan.angles = angles_;
    scan.ranges.assign(hits.size(), std::numeric_limits<float>::quiet_NaN());
    scan.partition.assign(hits.size(), 0);
    for (std::size_t i = 0; i < hits.size(); ++i) {
      if (hits[i].id == no_id) continue;
      if (i == 0 || hits[i].id != hits[i - 1].id) scan.labels.push_back(hits[i].id);
      Random random(settings_.seed, Stream::beam, look, i);
      const double range = hits[i].range + sigma_ * random.normal();
      if (range <= 0 || random.uniform() < settings_.miss) continue;
      scan.ranges[i] = static_cast<float>(range);
      scan.partition[i] = static_cast<std::int32_t>(scan.labels.size());
    }
    return scan;
  }

  SensorSettings settings_;
  SensorCalibration as_read_;
  double sigma_;
  LandmarkStrip trunks_;
  std::vector<TrueLandmark> walls_;
  double widest_ = 0;
  double spacing_ = 0;
  std::shared_ptr<const std::vector<double>> angles_;
  std::vector<Point> rays_;
};

}  // namespace

std::unique_ptr<Sensor> make_scanner(const Parameters& parameters,
                                     const std::vector<TrueLandmark>& landmarks) {
  return std::make_unique<Scanner>(parameters, landmarks);
}

}  // namespace slamscope::sim
