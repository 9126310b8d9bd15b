#include "core/run/stepper.h"

#include <limits>
#include <utility>

#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

constexpr double no_gate = std::numeric_limits<double>::infinity();

double pose_nees(const Pose& pose, const Matrix3& covariance, const Pose& truth) {
  const Whitening whitening(covariance, 3);
  const bool usable = whitening.positive() && whitening.determinant > 1e-12 * covariance.diagonal().prod();
  return usable ? whitening.squared_distance(pose_difference(pose, truth))
                : std::numeric_limits<double>::quiet_NaN();
}

/// A reading of some of the pose's own rows.
LinearReading read_pose(int first_row, int size, const Pose& pose, const Pose& measured, double variance) {
  LinearReading reading{.size = size};
  for (int i = 0; i < size; ++i) {
    reading.by_pose(i, first_row + i) = 1;
    reading.noise(i, i) = variance;
  }
  reading.expected = reading.by_pose * pose;
  reading.innovation = reading.by_pose * pose_difference(measured, pose);
  return reading;
}

}  // namespace

Stepper::Stepper(const Experiment& experiment)
    : setup_(std::make_shared<Setup>(experiment)), estimate_(*setup_), odometry_(estimate_.state.pose()) {}

FrameRecord Stepper::step(StepObserver* observer) {
  const Frame& frame = setup_->log->frames[next_frame_];
  observer_ = observer;
  time_ = frame.time;
  record_ = {};

  predict(frame);
  update_with_aids(frame);
  sense(frame);
  if (!sightings_.empty()) {
    associate();
    update();
    if (!setup_->augments_in_order) augment();
  }
  drop_the_unconfirmed();
  close_finished_passes();

  for (const Decision& decision : decisions_)
    record_.events.discard |= decision.outcome == Outcome::discarded;
  record_.pose = estimate_.pose();
  record_.covariance = estimate_.pose_covariance();
  record_.landmarks = estimate_.confirmed_count();
  if (frame.truth) record_.nees = pose_nees(record_.pose, record_.covariance, *frame.truth);
  observer_ = nullptr;
  ++next_frame_;
  return record_;
}

/// The control that the filter takes now. A frame inside a reading splits it only if the filter measures
/// something there: a true pose, or a fix that is switched off, must not change the estimate. Such a frame
/// gets a glimpse.
std::optional<Control> Stepper::take_control(const Frame& frame) {
  estimate_.glimpse.reset();
  record_.odometry = odometry_;
  if (!frame.control) return std::nullopt;
  Control control = *frame.control;
  share_of_reading_ += control.share;
  control.share += std::exchange(waiting_share_, 0);
  const bool ends_reading = share_of_reading_ > 1 - 1e-9;
  if (ends_reading) share_of_reading_ = 0;
  if (std::abs(control.share - 1) < 1e-9) control.share = 1;

  const FilterParts& parts = setup_->parts;
  record_.odometry = parts.motion->move(odometry_, control).pose;
  if (ends_reading || setup_->measures_in(frame)) {
    odometry_ = record_.odometry;
    return control;
  }
  waiting_share_ = control.share;
  State ahead(estimate_.state.pose(), estimate_.state.pose_covariance(), 2);
  ahead.predict(parts.variant->move(estimate_.state, *parts.motion, control));
  estimate_.glimpse = {ahead.pose(), ahead.pose_covariance()};
  return std::nullopt;
}

void Stepper::predict(const Frame& frame) {
  State& state = estimate_.state;
  const FilterParts& parts = setup_->parts;
  const bool pose_is_given = setup_->task == Task::mapping && frame.truth;
  const std::optional<Control> control = take_control(frame);
  Motion motion =
      control ? parts.variant->move(state, *parts.motion, *control) : Motion{.pose = state.pose()};
  if (pose_is_given) {
    motion = {.pose = {frame.truth->x(), frame.truth->y(), wrap(frame.truth->z())},
              .by_pose = Matrix3::Zero()};
  } else if (setup_->task == Task::mapping && !setup_->traits.has_truth) {
    motion.control_noise = motion.pose_noise = Matrix3::Zero();  // the controls are all there is to trust
  }

  if (!estimate_.pending.empty()) follow_pending(motion);
  travel_ += (motion.pose - state.pose()).head<2>().norm();

  if (observer_ != nullptr)
    observer_->before_predict(control && !pose_is_given ? &*control : nullptr, motion);
  if (control || pose_is_given) state.predict(motion);
  if (observer_ != nullptr) observer_->after_predict();
  record_.predicted = estimate_.pose();
}

/// Runs linear updates as one correction, which the variant may then bend.
void Stepper::correct(const std::function<void()>& updates) {
  const Variant& variant = *setup_->parts.variant;
  if (!variant.retracts()) return updates();
  State& state = estimate_.state;
  const Pose pose = state.pose();
  const std::vector<double> means(state.map().means().begin(), state.map().means().end());
  updates();
  variant.retract(state, pose, means);
}

UpdateResult Stepper::apply(const ReadingSource& source, const LinearReading& reading, double gate) {
  if (observer_ != nullptr) observer_->before_update(source, reading);
  UpdateResult result = estimate_.state.update(reading, gate);
  if (observer_ != nullptr) observer_->after_update(result);
  return result;
}

void Stepper::update_with_aids(const Frame& frame) {
  const auto use = [&](const ReadingSource& source, const LinearReading& reading, double gate) {
    UpdateResult result;
    correct([&] { result = apply(source, reading, gate); });
    // A rejected fix costs at least what one with σ = 10 m would at the gate, so that a tiny sigma gains
    // nothing.
    const double determinant = std::max(std::abs(result.determinant), result.applied ? 0 : 1e4);
    record_.aiding_cost += (std::min(result.nis, gate) + std::log(determinant)) / 2;
    return result.applied;
  };
  if (frame.gps && setup_->gps_variance) {
    const Pose fix(frame.gps->x(), frame.gps->y(), 0);
    const bool used =
        use({.kind = ReadingSource::Kind::gps, .value = fix},
            read_pose(0, 2, estimate_.state.pose(), fix, *setup_->gps_variance), setup_->gps_gate);
    record_.events.gps_used = used;
    record_.events.gps_rejected = !used;
  }
  if (frame.compass && setup_->compass_variance) {
    use({.kind = ReadingSource::Kind::compass, .value = {*frame.compass, 0, 0}},
        read_pose(2, 1, estimate_.state.pose(), {0, 0, *frame.compass}, *setup_->compass_variance), no_gate);
  }
}

void Stepper::sense(const Frame& frame) {
  sightings_.clear();
  decisions_.clear();
  scan_.reset();
  if (setup_->task == Task::odometry) return;
  if (frame.scan && setup_->front_end) {
    scan_ = setup_->front_end->analyse(*frame.scan);
    for (const ScanSegment& segment : scan_->segments) {
      if (segment.kept && segment.sighting) sightings_.push_back(*segment.sighting);
    }
  }
  for (const Sighting& sighting : frame.sightings) {
    if (setup_->traits.simulated || setup_->is_in_view(sighting)) sightings_.push_back(sighting);
  }
  measurements_.clear();
  for (const Sighting& sighting : sightings_)
    measurements_.push_back(setup_->parts.sensor->measure(sighting));
}

Scene Stepper::scene() const {
  return {estimate_.state, *setup_->parts.sensor, estimate_.book,
          sightings_,      measurements_,         setup_->sensor_pose(estimate_.state.pose())};
}

void Stepper::associate() {
  decisions_.resize(sightings_.size());
  const Scene prediction = scene();
  setup_->associator.decide(prediction, decisions_);
  apply_overrides();
  if (observer_ != nullptr) observer_->associated(prediction, decisions_);
}

/// An override that no longer fits, because a slider changed the sightings or the map, is passed over.
void Stepper::apply_overrides() {
  const auto& overrides = setup_->overrides;
  auto entry = std::partition_point(overrides.begin(), overrides.end(),
                                    [&](const Override& o) { return o.frame < next_frame_; });
  for (; entry != overrides.end() && entry->frame == next_frame_; ++entry) {
    if (entry->sighting >= static_cast<int>(decisions_.size()) ||
        !measurements_[entry->sighting].value.allFinite())
      continue;
    if (entry->outcome == Outcome::fresh && setup_->task == Task::localization) continue;
    if (entry->outcome == Outcome::matched) {
      if (estimate_.book.find(entry->landmark) == nullptr) continue;
      for (Decision& other : decisions_) {
        if (other.reason == Reason::inside_gate && other.landmark == entry->landmark) {
          other = {Outcome::discarded, Reason::landmark_taken};
        }
      }
    }
    decisions_[entry->sighting] = {
        .outcome = entry->outcome, .reason = Reason::overridden, .landmark = entry->landmark};
  }
}

void Stepper::update() {
  matched_.clear();
  for (int i = 0; i < static_cast<int>(decisions_.size()); ++i) {
    if (decisions_[i].outcome == Outcome::matched) {
      matched_.push_back(i);
      if (!setup_->batch) update_together({&i, 1});
    } else if (decisions_[i].outcome == Outcome::fresh && setup_->augments_in_order) {
      add_landmark(i);
    }
  }
  if (setup_->batch && !matched_.empty()) update_together(matched_);
  if (setup_->landmark_kind == LandmarkKind::wall && !setup_->associator.uses_ids()) {
    for (const int sighting : matched_) merge_walls(sighting);
  }
}

/// Linearizes these sightings at one estimate. Their noises are independent, so taking them one by one, each
/// with its innovation moved along its own line, is exactly the stacked update.
void Stepper::update_together(std::span<const int> sightings) {
  const State& state = estimate_.state;
  const Pose pose_before = state.pose();
  matches_.clear();
  landmarks_before_.clear();
  for (const int i : sightings) {
    matches_.push_back(estimate_.book.find(decisions_[i].landmark)->match(measurements_[i]));
    landmarks_before_.push_back(matches_.back().landmark(state));
  }
  readings_.resize(matches_.size());
  setup_->parts.variant->linearize(state, *setup_->parts.sensor, matches_, readings_);

  const auto take_each = [&] {
    for (std::size_t k = 0; k < sightings.size(); ++k) {
      Decision& decision = decisions_[sightings[k]];
      LinearReading& reading = readings_[k];
      if (reading.size == 0) {
        decision = {Outcome::discarded, Reason::undefined_reading};
        continue;
      }
      if (k > 0)
        shift_reading(reading, pose_difference(state.pose(), pose_before),
                      matches_[k].landmark(state) - landmarks_before_[k]);
      const bool rechecked = setup_->rechecks_matches && decision.reason == Reason::inside_gate;
      const UpdateResult result =
          apply({ReadingSource::Kind::sighting, sightings[k], decision.landmark, matches_[k].measured.value},
                reading, rechecked ? setup_->associator.new_gate() : no_gate);
      if (!result.applied) decision = {Outcome::discarded, Reason::jointly_incompatible};
      decision.nis = result.nis;
      decision.log_determinant = std::log(std::abs(result.determinant));
      if (!result.applied) continue;
      decision.whitened = result.whitened.cast<float>();
      record_.nis += result.nis;
      record_.nis_dof += reading.size;
      note_sighting(sightings[k]);
    }
  };
  correct(std::cref(take_each));
}

std::size_t Stepper::bytes() const {
  constexpr std::size_t per_pending = 2000;
  return sizeof(Stepper) + estimate_.state.map().bytes() + estimate_.pending.size() * per_pending +
         estimate_.book.entries().size() * (sizeof(LandmarkEntry) + sizeof(Vector3)) +
         sightings_.size() * (sizeof(Sighting) + sizeof(Measurement) + sizeof(Decision));
}

}  // namespace slamscope
