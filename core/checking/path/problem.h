#pragma once

#include <optional>
#include <vector>

#include "core/checking/path/hypothesis.h"
#include "core/checking/path/pairing.h"
#include "core/experiment/source.h"
#include "core/io/estimates/estimate_table.h"
#include "core/models/motion_model.h"

namespace slamscope::checking {

/// Which landmark each sighting shows.
struct Labels {
  std::vector<int> of_sighting;           ///< an index into the two lists below; −1 for none
  std::vector<int> ids;                   ///< rising
  std::vector<std::optional<Point>> map;  ///< where the log says that each is
};

/// What the replica needs of a frame.
struct Moment {
  int reading = -1;  ///< the odometry reading that it has a share of
  double share = 0;
  bool ends_reading = false;
  std::size_t first_sighting = 0;
  std::size_t end_sighting = 0;
};

/// A log and an estimate of it, prepared for thousands of short replays.
struct PathProblem {
  /// Throws an InputError if the rows do not fit the log. `table` must outlive this.
  PathProblem(const Experiment& stated, const EstimateTable& table, const Progress& progress);

  Experiment experiment;  ///< conditioned, with no mistake, and with its start found
  const EstimateTable& estimate;
  std::vector<Pairing> pairings;
  FilterHypothesis given;  ///< the filter that the parameters describe
  /// Whether the replica covers this filter. Otherwise Slamscope's own replays it, with fewer choices and
  /// bugs.
  bool replicable = false;
  bool uses_ids = true;
  bool may_be_degrees = false;  ///< the file's headings

  std::vector<Moment> moments;      ///< up to the last frame that a row can stand for
  std::vector<Sighting> sightings;  ///< corrected, and before any limit
  std::vector<Control> readings;
  std::shared_ptr<const MotionModel> kinematics;
  Pose mount = Pose::Zero();
  std::array<bool, 3> control_is_angle{};
  int control_size = 2;
  double period = 1;  ///< the usual duration of a reading [s]
  bool has_rates = false;
  bool has_uneven_period = false;
  bool has_split_readings = false;
  bool has_arcs = false;  ///< its control is a distance and a turn, which can be integrated in several ways
  bool has_logged_control_noise = false;
  bool has_logged_sighting_noise = false;

  [[nodiscard]] const Log& log() const { return *experiment.log; }
  [[nodiscard]] const Pairing& pairing(const FilterHypothesis& hypothesis) const {
    return pairings[hypothesis.choice[Choice::pairing]];
  }
  /// A row's pose, its rounding, and how far a right filter may be from it, in radians.
  [[nodiscard]] Pose their_pose(const FilterHypothesis& hypothesis, std::size_t row) const;
  [[nodiscard]] Vector3 rounding(const FilterHypothesis& hypothesis, std::size_t row) const;
  [[nodiscard]] Vector3 tolerance(const FilterHypothesis& hypothesis, std::size_t row) const;
  /// The numbers that this hypothesis's path depends on.
  [[nodiscard]] std::vector<int> used_numbers(const FilterHypothesis& hypothesis) const;
};

}  // namespace slamscope::checking
