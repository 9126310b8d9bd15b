#include "core/run/views.h"

#include "core/association/wall_extent.h"
#include "core/experiment/odometer.h"
#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

std::string subscript(int number) {
  std::string text;
  for (const char digit : std::to_string(number))
    text.append("\xE2\x82").push_back(static_cast<char>(0x80 + digit - '0'));  // ₀ is U+2080
  return text;
}

/// Whitens a landmark's error. A direction without variance is given a little, which correlates with nothing.
Matrix3 whitener(const MapStore& map, int row) {
  const Matrix3 covariance = map.covariance(row, row);
  return Whitening(covariance + 1e-12 * (covariance.trace() + 1e-12) * Matrix3::Identity(),
                   map.block_size(row))
      .inverse;
}

double largest_singular_value(const Matrix3& matrix) {
  // Repeated squaring leaves only the largest eigenvalue's direction.
  const Matrix3 square = matrix * matrix.transpose();
  if (!(square.trace() > 0)) return 0;
  Matrix3 power = square / square.trace();
  for (int i = 0; i < 10; ++i) {
    power = (power * power).eval();
    power /= power.trace();
  }
  return std::sqrt((square * power).trace());
}

}  // namespace

Vector3 target_of(const SensorSetup& setup, const Pose& robot, const Vector3& reading,
                  const Vector3* landmark) {
  const SensorModel& sensor = *setup.parts.sensor;
  if (sensor.size() > 1 || landmark == nullptr) return sensor.place(robot, {reading}).value;
  const Pose origin = setup.sensor_pose(robot);
  const Point to_landmark = (*landmark - origin).head<2>();
  const Point arm = sensor.reads_range() ? Point(reading[0] * to_landmark.normalized())
                                         : Point(to_landmark.norm() * direction(origin.z() + reading[0]));
  return {origin.x() + arm.x(), origin.y() + arm.y(), 0};
}

std::vector<Quantity> state_quantities(LandmarkKind kind, int id) {
  std::vector<Quantity> quantities = {{"x", "m"}, {"y", "m"}, {"θ", "rad"}};
  if (id == no_id) return quantities;
  for (const Quantity& quantity : landmark_quantities(kind))
    quantities.push_back({quantity.name + subscript(id), quantity.unit});
  return quantities;
}

std::vector<Quantity> calibration_quantities() {
  return {{"gyro bias", "rad/s"}, {"distance scale", ""}, {"turn scale", ""}};
}

std::vector<SightingView> sighting_views(const Stepper& stepper) {
  const State& state = stepper.estimate().state;

  std::vector<SightingView> views;
  for (std::size_t i = 0; i < stepper.sightings().size(); ++i) {
    const SensorSetup& setup = stepper.setup().sensor(stepper.sightings()[i].stream);
    const Pose origin = setup.sensor_pose(state.pose());
    SightingView view{stepper.sightings()[i],
                      stepper.decisions()[i],
                      origin.head<2>(),
                      Vector3::Zero(),
                      std::nullopt,
                      setup.landmark_kind,
                      setup.associator.match_gate(),
                      setup.associator.new_gate()};
    const LandmarkEntry* const entry = stepper.estimate().book.find(view.decision.landmark);
    const Vector3 landmark = entry == nullptr ? Vector3::Zero() : entry->value(state);
    view.target = target_of(setup, state.pose(), setup.parts.sensor->measure(view.sighting).value,
                            entry == nullptr ? nullptr : &landmark);
    if (!view.target.allFinite()) view.target << origin.head<2>(), 0;
    if (setup.landmark_kind == LandmarkKind::wall) view.extent = seen_stretch(origin, view.sighting);
    views.push_back(std::move(view));
  }
  const auto& matches = stepper.scan_step().matches;
  for (std::size_t i = 0; i < matches.size(); ++i)
    views[views.size() - matches.size() + i].match = matches[i];
  return views;
}

CovarianceView covariance_view(const Stepper& stepper) {
  const LandmarkKind kind = stepper.setup().landmark_kind;
  CovarianceView view{{}, state_quantities(kind, no_id), {no_id, no_id, no_id}};
  std::vector<int> rows = {0, 1, 2};
  for (int i = 0; stepper.estimate().state.map().has_calibration() && i < 3; ++i) {
    if (!stepper.setup().odometer->learns(i)) continue;
    rows.push_back(3 + MapStore::calibration_row + i);
    view.states.push_back(calibration_quantities()[i]);
    view.landmark_of_state.push_back(no_id);
  }
  for (const LandmarkEntry& entry : stepper.estimate().book.entries()) {
    if (entry.row == no_row) continue;
    const std::vector<Quantity> names = state_quantities(entry.kind.value_or(kind), entry.id);
    for (int i = 3; i < static_cast<int>(names.size()); ++i) {
      rows.push_back(entry.row + i);
      view.states.push_back(names[i]);
      view.landmark_of_state.push_back(entry.id);
    }
  }
  const Eigen::MatrixXd dense = stepper.estimate().state.dense_covariance();
  const auto size = static_cast<Eigen::Index>(rows.size());
  view.matrix.resize(size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    for (Eigen::Index i = 0; i < size; ++i) view.matrix(i, j) = static_cast<float>(dense(rows[i], rows[j]));
  }
  return view;
}

std::map<int, double> correlations_with(const Estimate& estimate, int selected) {
  std::map<int, double> correlations;
  const LandmarkEntry* const chosen = estimate.book.find(selected);
  if (chosen == nullptr || chosen->row == no_row) return correlations;
  const MapStore& map = estimate.state.map();
  const Matrix3 whiten_chosen = whitener(map, chosen->row);
  for (const LandmarkEntry& entry : estimate.book.entries()) {
    const Matrix3 cross =
        whitener(map, entry.row) * map.covariance(entry.row, chosen->row) * whiten_chosen.transpose();
    correlations[entry.id] = std::min(1.0, largest_singular_value(cross));
  }
  return correlations;
}

}  // namespace slamscope
