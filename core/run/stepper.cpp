#include "core/run/stepper.h"

#include "core/experiment/sensing.h"
#include "core/filter/small_algebra.h"
#include "core/run/control_clock.h"
#include "core/run/correction.h"
#include "core/run/delayed_placement.h"
#include "core/run/keyframes/scan_matching.h"
#include "core/run/map_merging.h"
#include "core/run/map_upkeep.h"
#include "core/run/matching.h"
#include "core/run/prediction.h"

namespace slamscope {

/// The order of a frame. Each part does one job, and keeps what that job must remember.
struct Stepper::Algorithm {
  ControlClock clock;
  Sensing sensing;
  std::vector<ScanMatching> scanners;
  ScanStep scan_step = {};
  GyroUpdate gyro = {};
  Matching matching = {};
  Correction correction = {};
  MapUpkeep upkeep = {};
  std::vector<Decision> decisions = {};
  std::vector<int> matched = {};

  void run(StepContext& step) {
    predict(step);
    correction.update_with_aids(step);
    sense(step);
    while (turn_to_next_stream(step)) {
      matching.associate(step);
      update(step);
      augment(step);
    }
    match_scans(step);
    tidy_map(step);
  }

  void predict(StepContext& step) {
    const Setup& setup = step.setup;
    const std::optional<Control> control = clock.take_control(step);
    OdometerStep odometer;
    Motion motion =
        control ? predicted_motion(step, *control, odometer) : Motion{.pose = step.state().pose()};
    const std::optional<Matrix3> jump = clock.take_jumps(step);
    if (jump) motion.pose_noise += *jump;
    const bool pose_is_given = setup.task == Task::mapping && step.frame.truth;
    if (pose_is_given) {
      const Pose& truth = *step.frame.truth;
      motion = {.pose = {truth.x(), truth.y(), wrap(truth.z())}, .by_pose = Matrix3::Zero()};
    } else if (setup.task == Task::mapping && !setup.traits.has_truth) {
      motion.control_noise = motion.pose_noise = Matrix3::Zero();  // the controls are all there is to trust
    }
    DelayedPlacement(step, upkeep).follow(motion);
    upkeep.follow(step, motion);

    if (step.observer != nullptr)
      step.observer->before_predict(control && !pose_is_given ? &*control : nullptr, motion);
    if (control && step.state().map().has_calibration()) {
      step.state().predict(motion, odometer.by_calibration, MapStore::calibration_row);
    } else if (control || jump || pose_is_given) {
      step.state().predict(motion);
    }
    if (step.observer != nullptr) step.observer->after_predict();
    step.record.predicted = step.estimate.pose();
    if (setup.odometer) gyro.take(step, odometer.gyro, clock.ended_a_reading());
  }

  void sense(StepContext& step) {
    sensing.sense(step.setup, step.frame);
    decisions.assign(sensing.sightings().size(), {});
    step.frame_decisions = decisions;
  }

  /// False once all of the frame's sightings have had their turn.
  bool turn_to_next_stream(StepContext& step) {
    step.first_sighting += step.sighting_count();
    const std::span<const Sighting> rest = sensing.sightings().subspan(step.first_sighting);
    if (rest.empty()) return false;
    step.stream = &step.setup.sensor(rest.front().stream);
    step.sightings =
        rest.first(std::ranges::upper_bound(rest, rest.front().stream, {}, &Sighting::stream) - rest.begin());
    step.measurements = sensing.measurements().subspan(step.first_sighting, step.sightings.size());
    step.decisions = step.frame_decisions.subspan(step.first_sighting, step.sightings.size());
    return true;
  }

  void update(StepContext& step) {
    matched.clear();
    for (int i = 0; i < step.sighting_count(); ++i) {
      if (step.decisions[i].outcome == Outcome::matched) {
        matched.push_back(i);
        if (!step.setup.batch) correction.update(step, {&i, 1}, upkeep);
      } else if (step.decisions[i].outcome == Outcome::fresh && step.stream->augments_in_order) {
        add_landmark(step, i);
      }
    }
    if (step.setup.batch && !matched.empty()) correction.update(step, matched, upkeep);
    if (step.stream->landmark_kind == LandmarkKind::wall && !step.stream->associator.uses_ids()) {
      for (const int i : matched) upkeep.merge_walls(step, i);
    }
    if (step.stream->merge_distance > 0 && !step.stream->associator.uses_ids())
      merge_coinciding(step, step.stream->merge_distance);
  }

  void augment(StepContext& step) {
    for (int i = 0; i < step.sighting_count() && !step.stream->augments_in_order; ++i) {
      if (step.decisions[i].outcome == Outcome::fresh) add_landmark(step, i);
    }
  }

  void add_landmark(StepContext& step, int i) {
    const int id = step.sightings[i].id;
    if (step.decisions[i].reason == Reason::first_sighting && step.estimate.book.find(id) != nullptr) {
      step.decisions[i] = {.outcome = Outcome::matched, .reason = Reason::known_id, .landmark = id};
      correction.update(step, {&i, 1}, upkeep);  // seen twice in its first frame
    } else if (step.stream->delays_placement) {
      DelayedPlacement(step, upkeep).observe(i);
    } else {
      MapUpkeep::name_landmark(step, i);
      upkeep.add_landmark(step, i, step.sensor().place(step.state().pose(), step.measurements[i]));
    }
  }

  void match_scans(StepContext& step) {
    if (scanners.empty()) return;
    scan_step = {};
    MatchOutput output{sensing, decisions, correction, upkeep, scan_step};
    for (ScanMatching& scanner : scanners) scanner.take_scan(step, output);
  }

  void tidy_map(StepContext& step) {
    MapUpkeep::drop_the_unconfirmed(step);
    DelayedPlacement(step, upkeep).close_finished_passes();
  }
};

FrameRecord Stepper::step(StepObserver* observer) {
  const Frame& frame = setup_->log->frames[next_frame_];
  FrameRecord record;
  StepContext step{*setup_, estimate_, observer, next_frame_, frame, record};
  algorithm_->run(step);

  for (std::size_t i = 0; i < step.frame_decisions.size(); ++i) {
    step.frame_decisions[i].stream = sightings()[i].stream;
    record.events.discard |= step.frame_decisions[i].outcome == Outcome::discarded;
  }
  record.pose = estimate_.pose();
  record.covariance = estimate_.pose_covariance();
  record.landmarks = estimate_.confirmed_count();
  if (frame.truth) record.nees = pose_nees(pose_difference(record.pose, *frame.truth), record.covariance);
  ++next_frame_;
  return record;
}

Stepper::Stepper(const Experiment& experiment)
    : setup_(std::make_shared<Setup>(experiment)),
      estimate_(*setup_),
      algorithm_(
          std::make_unique<Algorithm>(Algorithm{ControlClock(estimate_.pose()), Sensing(*setup_), {}})) {
  for (int i = 0; i < setup_->sensor_count(); ++i) {
    const SensorSetup& sensor = setup_->sensor(i);
    if (sensor.enabled && sensor.matches_scans()) algorithm_->scanners.emplace_back(*setup_, sensor);
  }
}

Stepper::Stepper(const Stepper& other)
    : setup_(other.setup_),
      estimate_(other.estimate_),
      next_frame_(other.next_frame_),
      algorithm_(std::make_unique<Algorithm>(*other.algorithm_)) {}

Stepper& Stepper::operator=(const Stepper& other) {
  if (this == &other) return *this;
  setup_ = other.setup_;
  estimate_ = other.estimate_;  // in place, which reuses a large map's memory
  next_frame_ = other.next_frame_;
  algorithm_ = std::make_unique<Algorithm>(*other.algorithm_);
  return *this;
}

Stepper::Stepper(Stepper&& other) noexcept = default;
Stepper& Stepper::operator=(Stepper&& other) noexcept = default;
Stepper::~Stepper() = default;

std::span<const Sighting> Stepper::sightings() const { return algorithm_->sensing.sightings(); }
std::span<const Measurement> Stepper::measurements() const { return algorithm_->sensing.measurements(); }
const ScanStep& Stepper::scan_step() const { return algorithm_->scan_step; }
std::span<const Decision> Stepper::decisions() const { return algorithm_->decisions; }
std::span<const AidRecord> Stepper::aids() const { return algorithm_->correction.aids(); }
const std::optional<GyroRecord>& Stepper::gyro() const { return algorithm_->gyro.record(); }
const std::optional<ScanAnalysis>& Stepper::scan() const { return algorithm_->sensing.scan(); }

std::size_t Stepper::bytes() const {
  constexpr std::size_t per_pending = 2000;
  std::size_t of_scanners = 0;
  for (const ScanMatching& scanner : algorithm_->scanners) of_scanners += sizeof(scanner) + scanner.bytes();
  return sizeof(Stepper) + sizeof(Algorithm) + of_scanners + estimate_.state.map().bytes() +
         estimate_.pending.size() * per_pending +
         estimate_.book.entries().size() * (sizeof(LandmarkEntry) + sizeof(Vector3)) +
         sightings().size() * (sizeof(Sighting) + sizeof(Measurement) + sizeof(Decision));
}

}  // namespace slamscope
