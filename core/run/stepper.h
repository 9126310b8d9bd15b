#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/run/estimate.h"
#include "core/run/run.h"
#include "core/run/step_observer.h"

namespace slamscope {

/// Takes the filter through a log, a frame at a time. A copy is a checkpoint.
class Stepper {
 public:
  explicit Stepper(const Experiment& experiment);

  [[nodiscard]] const Setup& setup() const { return *setup_; }
  [[nodiscard]] const Estimate& estimate() const { return estimate_; }
  [[nodiscard]] std::size_t next_frame() const { return next_frame_; }

  /// Throws a FilterFault, after which this stepper is of no use.
  FrameRecord step(StepObserver* observer = nullptr);

  // Of the latest frame.
  [[nodiscard]] std::span<const Sighting> sightings() const { return sightings_; }
  [[nodiscard]] std::span<const Decision> decisions() const { return decisions_; }
  [[nodiscard]] const std::optional<ScanAnalysis>& scan() const { return scan_; }

  /// Roughly what a copy takes.
  [[nodiscard]] std::size_t bytes() const;

 private:
  // stepper.cpp: the algorithm
  [[nodiscard]] std::optional<Control> take_control(const Frame& frame);
  void predict(const Frame& frame);
  void update_with_aids(const Frame& frame);
  void sense(const Frame& frame);
  void associate();
  void apply_overrides();
  void update();
  void update_together(std::span<const int> sightings);
  UpdateResult apply(const ReadingSource& source, const LinearReading& reading, double gate);
  void correct(const std::function<void()>& updates);
  [[nodiscard]] Scene scene() const;

  // map_upkeep.cpp: how the map grows and shrinks
  void augment();
  void add_landmark(int sighting);
  LandmarkEntry& enter(int id, int true_id, int row);
  void note_sighting(int sighting);
  void note_loop_closure(LandmarkEntry& landmark, const Sighting& sighting);
  void merge_walls(int sighting);
  void drop_the_unconfirmed();

  // delayed_placement.cpp: landmarks seen by bearing or range alone
  void follow_pending(const Motion& motion);
  [[nodiscard]] int nearest_pending(int sighting) const;
  [[nodiscard]] std::optional<Placement> place_when_ready(int sighting);
  bool settle_parked(int id);
  void close_finished_passes();

  std::shared_ptr<const Setup> setup_;
  Estimate estimate_;
  std::size_t next_frame_ = 0;
  Pose odometry_;
  double share_of_reading_ = 0;  ///< that the frames so far have covered
  double waiting_share_ = 0;     ///< the part of that which is not predicted yet
  double travel_ = 0;            ///< [m]
  double sensor_reach_ = 0;      ///< the furthest sighting so far [m]
  double closure_travel_ = 0;    ///< the odometer at the latest loop closure [m]

  // The frame in hand. Members, so that a frame allocates nothing.
  StepObserver* observer_ = nullptr;
  double time_ = 0;
  FrameRecord record_;
  std::optional<ScanAnalysis> scan_;
  std::vector<Sighting> sightings_;
  std::vector<Measurement> measurements_;
  std::vector<Decision> decisions_;
  std::vector<int> matched_;
  std::vector<Match> matches_;
  std::vector<LinearReading> readings_;
  std::vector<Vector3> landmarks_before_;
};

}  // namespace slamscope
