#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/association/landmark_book.h"
#include "core/experiment/setup.h"
#include "core/filter/belief.h"
#include "core/filter/pending_landmark.h"

namespace slamscope {

/// All that the filter knows: the Gaussian, which landmark is in which of its rows, and those not placed yet.
struct Estimate {
  /// The start pose, with the given map or the prior one.
  explicit Estimate(const Setup& setup);

  /// One of two hypotheses of where a landmark is, kept in the state so that it stays correlated with the
  /// pose.
  struct Parked {
    int row = no_row;
    double weight = 0;
  };

  struct Pending {
    std::optional<PendingLandmark> pass;  ///< what the robot's current pass tells
    std::vector<Parked> parked;           ///< what earlier passes told
    int true_id = no_id;
    Pose sensor = Pose::Zero();  ///< where it was last seen from
    double reading = 0;
    int stream = 0;  ///< that saw it last
  };

  /// The pose part of the way through an odometry reading, in a frame where the filter measures nothing.
  struct Glimpse {
    Pose pose;
    Matrix3 covariance;
  };

  State state;
  std::optional<Glimpse> glimpse;
  LandmarkBook book;
  std::map<int, Pending> pending;  ///< by id
  std::vector<int> tentative;      ///< ids, not confirmed yet
  int first_serial_id = 1;         ///< above every id that the log or the prior map could mean
  int next_serial_id = 1;

  [[nodiscard]] const Pose& pose() const { return glimpse ? glimpse->pose : state.pose(); }
  [[nodiscard]] const Matrix3& pose_covariance() const {
    return glimpse ? glimpse->covariance : state.pose_covariance();
  }
  [[nodiscard]] int confirmed_count() const {
    return static_cast<int>(book.entries().size() - tentative.size());
  }
  void remove(int id);
  /// Forgets the pending landmark of this id, if there is one.
  void stop_waiting_for(int id);
  [[nodiscard]] Belief belief(const Setup& setup) const;
};

}  // namespace slamscope
