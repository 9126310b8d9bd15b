#include "core/smoothing/graph.h"

#include <map>

#include <Eigen/Eigenvalues>

#include "core/experiment/odometer.h"
#include "core/experiment/prior_map.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/learned.h"
#include "core/parameters/stream_parameters.h"
#include "core/run/stepper.h"

namespace slamscope::smoothing {
namespace {

/// Odometry since the last pose, with its covariance in that pose's axes.
struct Preintegration {
  Pose step = Pose::Zero();
  Matrix3 covariance = Matrix3::Zero();
  int controls = 0;

  void add(const Motion& motion) {
    step = motion.pose;
    covariance = motion.by_pose * covariance * motion.by_pose.transpose() + motion.noise();
    ++controls;
  }

  void add_slip(const ScanStep& scans) {
    Matrix3 turn = Matrix3::Identity();
    turn.topLeftCorner<2, 2>() = rotation(step.z());
    covariance += turn * scans.slip_covariance * turn.transpose();
    step = compose(step, scans.slip);
  }
};

/// A graph file's x and y come with a covariance that a range finder would not state: a circle, or a slant.
bool was_given_as_xy(const Sighting& sighting, const Parameters& parameters) {
  if (!sighting.noise || parameters[key::sensor::kind] != SightingKind::range_bearing ||
      !parameters[key::sensor::use_log_noise])
    return false;
  const Matrix2& R = *sighting.noise;
  return std::abs(R(1, 1) * sighting.value.x() * sighting.value.x() / R(0, 0) - 1) < 1e-6 ||
         std::abs(R(0, 1)) > 1e-6 * std::sqrt(R(0, 0) * R(1, 1));
}

class GraphBuilder {
 public:
  explicit GraphBuilder(const Run& run)
      : run_(run),
        stepper_(*run.checkpoints.front().stepper),
        setup_(stepper_.setup()),
        // Not the filter's own, which may hold a mistake on purpose.
        motion_(make_motion_model(run.log().control_kind, run.parameters())) {
    for (int i = 0; i < setup_.sensor_count(); ++i)
      sensors_.push_back(make_sensor_model(stream_parameters(run.parameters(), run.log(), i)));
    if (setup_.odometer) calibration_ = setup_.odometer->stated_calibration();
    for (const LearnedEstimate& learned : run.last.learned)
      calibration_[learned_row(learned.parameter)] = learned.value;
    graph_.steps_are_in_world_axes =
        motion_->move({0, 0, 1}, {Vector3::UnitX(), 1})
            .pose.head<2>()
            .isApprox(motion_->move(Pose::Zero(), {Vector3::UnitX(), 1}).pose.head<2>());
    const bool is_mapping = setup_.task == Task::mapping;
    graph_.poses.push_back({setup_.start, is_mapping || setup_.start_covariance.isZero(0)});
    if (!graph_.poses[0].is_fixed)
      graph_.priors.push_back({no_variable, setup_.start, whitening_of(setup_.start_covariance, 3)});
    for (const LandmarkEstimate& landmark : run.last.landmarks) {
      index_of_[landmark.id] = graph_.landmarks.size();
      graph_.landmarks.push_back({landmark.value, landmark.known, landmark_size(run.kind_of(landmark))});
    }
    for (const LandmarkEstimate& known : prior_map(setup_)) {
      if (index_of_.contains(known.id))
        graph_.priors.push_back({index_of_[known.id], known.value,
                                 whitening_of(known.covariance, landmark_size(run.kind_of(known))),
                                 run.kind_of(known) == LandmarkKind::wall});
    }
  }

  Graph build(const Progress& progress) {
    for (std::size_t frame = 0; frame < run_.frames.size(); ++frame) {
      if (frame % 256 == 0)
        progress.report(static_cast<double>(frame) / static_cast<double>(run_.frames.size()));
      stepper_.step();
      const Pose glimpse = reckon(frame);
      if (const ScanStep& scans = stepper_.scan_step(); scans.anchor) odometry_.add_slip(scans);
      const std::size_t before = graph_.observations.size();
      observe(run_.log().frames[frame]);
      // Over a long interval, the covariance of its sum is no longer Gaussian.
      constexpr int longest_stride = 20;
      const int most = setup_.traits.has_control_noise ? 1 : longest_stride;
      const bool needs_pose = graph_.observations.size() > before || frame + 1 == run_.frames.size() ||
                              (odometry_.controls >= most && waiting_share_ == 0) ||
                              setup_.task == Task::mapping;
      if (needs_pose) add_pose(run_.frames[frame].pose);
      for (std::size_t i = before; i < graph_.observations.size(); ++i)
        graph_.observations[i].pose = graph_.poses.size() - 1;
      graph_.places.emplace_back(graph_.poses.size() - 1, needs_pose ? Pose::Zero() : glimpse);
    }
    std::erase_if(graph_.observations, [&, i = std::size_t{0}](const Observation& seen) mutable {
      return i++ < trusted_from_[seen.landmark];
    });
    return std::move(graph_);
  }

 private:
  /// Cuts readings where the filter does; see ControlClock. Returns the step up to this frame.
  Pose reckon(std::size_t index) {
    const Frame& frame = run_.log().frames[index];
    for (; jumps_ < setup_.jumps.size() && setup_.jumps[jumps_].time <= frame.time; ++jumps_)
      odometry_.covariance += setup_.jumps[jumps_].covariance;
    if (!frame.control) return odometry_.step;
    Control control = *frame.control;
    const bool ends_reading = (share_of_reading_ += control.share) > 1 - 1e-9;
    if (ends_reading) share_of_reading_ = 0;
    control.share += std::exchange(waiting_share_, 0);
    if (setup_.odometer) control = setup_.odometer->recalibrated(control, calibration_);
    Motion motion = motion_->move(odometry_.step, control);
    if (setup_.odometer)
      (void)setup_.odometer->fuse(motion, odometry_.step.z(), control, index, calibration_);
    if (ends_reading || setup_.measures_in(frame)) {
      odometry_.add(motion);
    } else {
      waiting_share_ = control.share;
    }
    return motion.pose;
  }

  void observe(const Frame& frame) {
    for (const AidRecord& aid : stepper_.aids()) {
      const auto& sensor = aid.is_fix ? setup_.gps : setup_.compass;
      const Measurement measured =
          aid.is_fix ? setup_.fix_in(frame) : sensor->measure({{*frame.compass, 0, 0}});
      if (aid.used) graph_.observations.push_back({0, no_variable, sensor, measured});
    }
    for (std::size_t i = 0; i < stepper_.decisions().size(); ++i) {
      const Decision& decision = stepper_.decisions()[i];
      if (decision.outcome == Outcome::discarded) continue;
      const auto landmark = index_of_.find(decision.landmark);
      if (landmark == index_of_.end()) {
        ++graph_.lost_sightings;
        continue;
      }
      if (decision.reason == Reason::placed_again)
        trusted_from_[landmark->second] = graph_.observations.size();
      const Sighting& sighting = stepper_.sightings()[i];
      const auto& sensor = sensors_[sighting.stream];
      const bool is_from_a_scan = frame.scan && frame.scan->stream == sighting.stream;
      graph_.observations.push_back(
          {0, landmark->second, sensor,
           setup_.sensor(sighting.stream).matches_scans() ? stepper_.measurements()[i]
                                                          : sensor->measure(sighting),
           !is_from_a_scan && was_given_as_xy(sighting, setup_.sensor(sighting.stream).parameters)});
    }
  }

  void add_pose(const Pose& guess) {
    if (setup_.task == Task::mapping) return graph_.poses.push_back({guess, true});
    if (odometry_.step.isZero(0) && odometry_.covariance.isZero(0)) return;  // parked
    graph_.odometry_edges.push_back({graph_.poses.size(), odometry_.step,
                                     whitening_of(odometry_.covariance, 3, &graph_.has_floored_noise)});
    graph_.poses.push_back({guess});
    odometry_ = {};
  }

  const Run& run_;
  Stepper stepper_;
  const Setup& setup_;
  std::shared_ptr<const MotionModel> motion_;
  std::vector<std::shared_ptr<const SensorModel>> sensors_;  ///< by stream
  Vector3 calibration_ = Vector3::Zero();                    ///< the filter's last, and so its best
  Graph graph_;
  std::map<int, std::size_t> index_of_;
  std::map<std::size_t, std::size_t> trusted_from_;  ///< a landmark's observations, once it was placed again
  Preintegration odometry_;
  double share_of_reading_ = 0;
  double waiting_share_ = 0;
  std::size_t jumps_ = 0;
};

}  // namespace

Pose Graph::moved(const Pose& from, const Pose& step) const {
  return steps_are_in_world_axes ? Pose(from + step) : compose(from, step);
}

Matrix3 whitening_of(const Matrix3& covariance, int size, bool* was_floored) {
  Matrix3 padded = Matrix3::Identity() * covariance.diagonal().head(size).maxCoeff();
  padded.topLeftCorner(size, size) = covariance.topLeftCorner(size, size);
  const Eigen::SelfAdjointEigenSolver<Matrix3> axes(padded);
  const double largest = axes.eigenvalues().maxCoeff();
  Vector3 variances = axes.eigenvalues();
  for (double& variance : variances) {
    if (variance > std::max(1e-8 * largest, 1e-14)) continue;
    variance = std::max(1e-4 * largest, 1e-12);
    if (was_floored != nullptr) *was_floored = true;
  }
  return axes.eigenvectors() * variances.cwiseSqrt().cwiseInverse().asDiagonal() *
         axes.eigenvectors().transpose();
}

Graph graph_of(const Run& run, const Progress& progress) { return GraphBuilder(run).build(progress); }

}  // namespace slamscope::smoothing
