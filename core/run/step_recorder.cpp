#include "core/run/step_recorder.h"

#include <limits>
#include <set>

#include "core/experiment/odometer.h"
#include "core/experiment/scan_setup.h"
#include "core/filter/small_algebra.h"
#include "core/parameters/text.h"
#include "core/run/views.h"

namespace slamscope {
namespace {

/// Each sighting's nearest few landmarks, and the one that it took.
std::vector<Candidate> listed_candidates(const Scene& scene, std::span<const Decision> decisions) {
  constexpr int listed_per_sighting = 4;
  constexpr double everything = std::numeric_limits<double>::max();
  std::vector<Candidate> listed;
  std::vector<int> counts(decisions.size(), 0);
  for (const Candidate& candidate : find_candidates(scene, everything)) {
    const bool taken = decisions[candidate.sighting].landmark == candidate.landmark->id;
    if (++counts[candidate.sighting] <= listed_per_sighting || taken) listed.push_back(candidate);
  }
  return listed;
}

/// The innovation covariance as an ellipse around the landmark, for a sensor that fixes a position.
std::optional<Gaussian2> gate_in_world(const Scene& scene, const Candidate& candidate) {
  const Vector3 value = candidate.landmark->value(scene.state);
  const auto expected = scene.sensor.expect(scene.state.pose(), value);
  if (!expected || scene.sensor.size() < 2 || scene.sensor.landmark_kind() == LandmarkKind::wall)
    return std::nullopt;
  const Matrix3 S =
      scene.state.marginal(candidate.landmark->row).project(expected->by_pose, expected->by_landmark) +
      scene.measurements[candidate.sighting].noise;
  const Matrix2 H = expected->by_landmark.topLeftCorner<2, 2>();
  Matrix2 into_world;
  into_world << H(1, 1), -H(0, 1), -H(1, 0), H(0, 0);
  into_world /= H(0, 0) * H(1, 1) - H(0, 1) * H(1, 0);
  return Gaussian2{value.head<2>(), into_world * S.topLeftCorner<2, 2>() * into_world.transpose()};
}

}  // namespace

/// A step's "after" is taken only now, so that it includes what follows a linear update, such as a
/// retraction.
std::shared_ptr<const Belief> StepRecorder::close_step() {
  auto belief = std::make_shared<const Belief>(stepper_.estimate().belief(stepper_.setup()));
  if (!snapshot_.steps.empty()) snapshot_.steps.back().after = belief;
  return belief;
}

Step& StepRecorder::open_step(Phase phase, std::string title, int landmark_in_state) {
  const auto before = close_step();
  const LandmarkEntry* const entry =
      landmark_in_state == no_id ? nullptr : stepper_.estimate().book.find(landmark_in_state);
  row_ = entry == nullptr ? no_row : entry->row;
  states_ = state_quantities(entry == nullptr ? LandmarkKind::point : *entry->kind, landmark_in_state);
  Step& step = snapshot_.steps.emplace_back();
  step.phase = phase;
  step.title = std::move(title);
  step.before = before;
  return step;
}

void StepRecorder::add(std::string symbol, std::string meaning, const Eigen::MatrixXd& value,
                       const Names& rows, const Names& columns) {
  const auto height = static_cast<Eigen::Index>(rows.size());
  const auto width = std::max<Eigen::Index>(1, static_cast<Eigen::Index>(columns.size()));
  snapshot_.steps.back().matrices.push_back(
      {std::move(symbol), std::move(meaning), rows, columns, value.topLeftCorner(height, width)});
}

void StepRecorder::add_state(const std::string& mark, const std::string& when) {
  Eigen::Matrix<double, 6, 1> mean;
  mean << state().pose(), row_ == no_row ? Vector3::Zero() : state().map().mean(row_);
  add("x" + mark, "state " + when, mean, states_);
  add("P" + mark, "covariance " + when, state().marginal(row_).joint(), states_, states_);
}

void StepRecorder::before_predict(const Control* control, const Motion& motion) {
  const FilterParts& parts = stepper_.setup().parts;
  Step& step = open_step(Phase::predict, "Predict");
  if (control != nullptr) {
    step.note = parts.variant->predict_note();
    step.sigma_points = parts.variant->sigma_points(state(), no_row);
    if (control->share < 1) {
      step.note += std::string(step.note.empty() ? "" : " ") + "This frame covers " +
                   std::to_string(std::lround(100 * control->share)) + "% of the reading u.";
    }
    if (const auto& odometer = stepper_.setup().odometer) {
      if (odometer->uses_gyro())
        step.note += std::string(step.note.empty() ? "" : " ") +
                     "The turn in x⁺, and Q, are those of the wheels and the gyro together.";
      if (odometer->learns())
        step.note += std::string(step.note.empty() ? "" : " ") +
                     "P⁺ also gains the uncertainty of the learned calibration.";
    }
  } else if (stepper_.estimate().glimpse) {
    step.note =
        "Nothing is measured here, so the filter waits for the rest of this odometry reading. The map shows "
        "the pose predicted so far.";
  } else {
    step.note =
        motion.by_pose.isZero() ? "The pose is given." : "This frame has no control, so nothing moves.";
  }
  add_state("", "before");
  const Names controls = parts.motion->control_quantities();
  add("u", "control", control != nullptr ? control->value : Vector3::Zero(), controls);
  add("F", "motion Jacobian", motion.by_pose, states_, states_);
  add("Q", "process noise", motion.noise(), states_, states_);
}

void StepRecorder::before_widening(const Motion& motion, bool overrules_odometry) {
  open_step(Phase::predict, overrules_odometry ? "Overrule the odometry" : "Allow for the shared error")
      .note =
      overrules_odometry
          ? "The scan does not fit where odometry says. The pose moves to the better guess, and Q covers the "
            "gap."
          : "This match shares its submap's errors with the last one. Q restores the uncertainty that the "
            "last one removed, so that it is not counted twice.";
  add_state("", "before");
  add("u", "control", Vector3::Zero(), stepper_.setup().parts.motion->control_quantities());
  add("F", "motion Jacobian", motion.by_pose, states_, states_);
  add("Q", "process noise", motion.noise(), states_, states_);
}

void StepRecorder::associated(const Scene& scene, std::span<const Decision> decisions) {
  const int first = static_cast<int>(decisions.data() - stepper_.decisions().data());
  const SensorSetup& sensor = sensor_of(first);
  if (sensor.matches_scans()) return matched_scan(first, decisions.front());
  open_step(Phase::associate, "Associate " + std::to_string(decisions.size()) +
                                  (decisions.size() == 1 ? " sighting" : " sightings") + of_stream(sensor));
  AssociationTable& table = snapshot_.association;
  if (first == 0) {
    table.match_gate = sensor.associator.match_gate();
    table.new_gate = sensor.associator.new_gate();
  }
  std::set<int> gated;
  for (const Candidate& candidate : listed_candidates(scene, decisions)) {
    table.pairings.push_back({first + candidate.sighting, candidate.landmark->id, candidate.distance});
    if (!gated.insert(candidate.landmark->id).second) continue;
    if (const auto gate = gate_in_world(scene, candidate)) {
      table.gates.push_back(*gate);
      table.gate_sizes.push_back(sensor.associator.match_gate());
    }
  }
}

void StepRecorder::matched_scan(int sighting, const Decision& decision) {
  const SensorSetup& sensor = sensor_of(sighting);
  const bool is_on_map = stepper_.setup().task == Task::localization;
  Step& step = open_step(Phase::associate,
                         (is_on_map ? "Match the scan to the map"
                                    : "Match the scan to keyframe " + std::to_string(decision.landmark)) +
                             of_stream(sensor));
  if (decision.outcome == Outcome::discarded) step.sighting = sighting;  // it has no other step
  AssociationTable& table = snapshot_.association;
  if (sighting == 0) table.match_gate = table.new_gate = match_gate(sensor);
  table.pairings.push_back({sighting, decision.landmark, decision.nis});
}

void StepRecorder::before_update(const ReadingSource& source, const LinearReading& reading) {
  using enum ReadingSource::Kind;
  const SensorSetup& setup = source.kind == sighting ? sensor_of(source.sighting) : stepper_.setup();
  const auto names = stepper_.setup().landmark_names();
  const std::string of_landmark =
      " of landmark " + (names ? names->of(source.landmark) : std::to_string(source.landmark));
  Step& step = open_step(Phase::update,
                         source.kind == sighting ? "Update with sighting " + std::to_string(source.sighting) +
                                                       of_landmark + of_stream(setup)
                         : source.kind == hypotheses ? "Update with this pass's hypotheses" + of_landmark
                         : source.kind == gps        ? "Update with the GPS fix"
                         : source.kind == gyro       ? "Update with the gyro"
                                                     : "Update with the compass",
                         reading.row == no_row ? no_id : source.landmark);
  step.sighting = source.sighting;
  step.landmark = source.landmark;
  Names readings = {{"θ", "rad"}};
  if (source.kind == sighting) {
    step.kind = setup.landmark_kind;
    readings = setup.parts.sensor->reading_quantities();
    const Vector3 landmark = stepper_.estimate().book.find(source.landmark)->value(state());
    step.expected = target_of(setup, state().pose(), reading.expected, &landmark);
    step.actual = target_of(setup, state().pose(), source.value, &landmark);
    step.sigma_points = setup.parts.variant->sigma_points(state(), reading.row);
    step.note = setup.parts.variant->update_note();
    if (const float weight = stepper_.decisions()[source.sighting].weight; weight < 1) {
      step.note += std::string(step.note.empty() ? "" : " ") + "Down-weighted: R is " +
                   format_number(1 / weight, 3) + " times the sensor's.";
    }
    if (stepper_.setup().batch) {
      step.note += std::string(step.note.empty() ? "" : " ") +
                   "Batch: H is taken at the prediction, and ẑ is moved along it by the earlier sightings' "
                   "corrections.";
    }
  } else if (source.kind == hypotheses) {
    readings = {{"ahead", "m"}, {"left", "m"}};
  } else if (source.kind == gyro) {
    readings = {{"turn", "rad"}};
    row_ = reading.row;
    for (const Quantity& quantity : calibration_quantities()) states_.push_back(quantity);
    step.note =
        "ν is the gyro's turn minus the wheels', summed over the last second. Only the calibration can "
        "explain it.";
  } else if (source.kind == gps) {
    readings = {{"x", "m"}, {"y", "m"}};
    step.expected = reading.expected;
    step.actual = source.value;
  }

  Eigen::Matrix<double, 3, 6> H;
  H << reading.by_pose, reading.by_landmark;
  const Eigen::Matrix<double, 6, 3> gain = state().marginal(reading.row).joint() * H.transpose();
  const Matrix3 S = H * gain + reading.noise;
  const Whitening L(S, reading.size);
  add_state("", "before");
  add("z", "measured", source.value, readings);
  add("ẑ", "expected", reading.expected, readings);
  add("ν", "innovation", reading.innovation, readings);
  add("H", "measurement Jacobian", H, readings, states_);
  add("R", "measurement noise", reading.noise, readings, readings);
  add("S", "innovation covariance", S, readings, readings);
  Eigen::Matrix<double, 6, 3> K = gain * L.inverse.transpose() * L.signs.asDiagonal() * L.inverse;
  if (source.corrects_pose_alone) {
    K << relative_pose_gain(reading, H * gain), Matrix3::Zero();
    step.note = "Tracking corrects only the pose relative to the keyframe, so K has no rows for the map.";
  }
  add("K", "Kalman gain", K, states_, readings);
}

void StepRecorder::after_update(const UpdateResult& result) {
  add("NIS", "normalized innovation squared", Eigen::MatrixXd::Constant(1, 1, result.nis), {{"NIS", ""}});
  add_state("⁺", "after");
  if (!result.applied)
    snapshot_.steps.back().note = "Rejected: its NIS is over the gate, so nothing changes.";
}

void StepRecorder::before_augment(int sighting, const Measurement& measured) {
  open_step(Phase::augment, "").sighting = sighting;
  add_state("", "before");
  add("z", "measured", measured.value, sensor_of(sighting).parts.sensor->reading_quantities());
}

void StepRecorder::after_augment(int landmark, const Placement* placement) {
  Step& step = snapshot_.steps.back();
  const SensorSetup& setup = sensor_of(step.sighting);
  step.landmark = landmark;
  step.kind = setup.landmark_kind;
  const std::string what =
      "landmark " + std::to_string(landmark) + " from sighting " + std::to_string(step.sighting);
  step.title = (placement != nullptr ? "Add " : "Narrow down ") + what + of_stream(setup);
  if (placement == nullptr) {
    step.note =
        "A range or a bearing alone cannot place a landmark. Its hypotheses wait outside the state until "
        "they agree.";
    return;
  }
  const Names all = state_quantities(setup.landmark_kind, landmark);
  const Names names(all.begin() + 3, all.end());
  Names readings = setup.parts.sensor->reading_quantities();
  if (setup.delays_placement) {
    readings = {{"ahead", "m"}, {"left", "m"}};
    step.note = "R and Gz belong to the merged hypotheses: the landmark's place in the robot's frame.";
  } else if (readings.size() < names.size()) {
    readings = {{"range", "m"}, {"bearing", "rad"}};
    step.note = "The missing range or bearing is a guess, with the wide variance that R shows.";
  }
  const int row = stepper_.estimate().book.find(landmark)->row;
  step.actual = placement->value;
  add("R", "measurement noise", placement->reading_noise, readings, readings);
  add("Gp", "landmark by pose", placement->by_pose, names, states_);
  add("Gz", "landmark by reading", placement->by_reading, names, readings);
  add("m", "new landmark", state().map().mean(row), names);
  add("Pmm", "its covariance", state().map().covariance(row, row), names, names);
}

}  // namespace slamscope
