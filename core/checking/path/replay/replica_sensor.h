#pragma once

#include "core/checking/path/problem.h"
#include "core/checking/typos.h"
#include "core/models/sensor_model.h"

namespace slamscope::checking {

/// A sighting made linear. A row that the filter does not read is 0, with a variance of 1.
struct LinearSighting {
  Point innovation = Point::Zero();
  SightingJacobian H = SightingJacobian::Zero();
  Matrix2 R = Matrix2::Identity();
  int row = -1;  ///< of its landmark in the state; −1 on a known map

  void leave_out(int reading) {
    innovation[reading] = R(0, 1) = R(1, 0) = 0;
    H.row(reading).setZero();
    R(reading, reading) = 1;
  }
};

struct NewLandmark {
  Point position;
  Eigen::Matrix<double, 2, 3> by_pose;  ///< G_p
  Matrix2 noise;                        ///< G_z R G_zᵀ
};

/// The range-bearing sensor as a hypothesis has it.
class ReplicaSensor {
 public:
  /// Both must outlive this.
  ReplicaSensor(const PathProblem& problem, const FilterHypothesis& hypothesis);

  [[nodiscard]] LinearSighting linearize(const Sighting& sighting, const Pose& robot,
                                         const Point& landmark) const;
  [[nodiscard]] NewLandmark place(const Sighting& sighting, const Pose& robot) const;

 private:
  /// The sensor's offset in world axes.
  [[nodiscard]] Point lever_at(double heading) const;
  [[nodiscard]] Matrix2 noise(const Sighting& sighting) const;
  [[nodiscard]] Point innovation(const Sighting& sighting, const Point& delta, double range,
                                 double heading) const;

  const PathProblem& problem_;
  const FilterHypothesis& hypothesis_;
  Point offset_;
  double bearing_factor_ = 1;
  mutable double lever_heading_ = std::nan("");
  mutable Point lever_ = Point::Zero();
};

}  // namespace slamscope::checking
