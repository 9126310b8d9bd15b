#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/filter/state.h"

namespace slamscope {

/// A sighting, and the landmark that it was matched to.
struct Match {
  Measurement measured;
  int row = no_row;
  Vector3 given = Vector3::Zero();  ///< the landmark, where it has no row

  [[nodiscard]] Vector3 landmark(const State& state) const {
    return row == no_row ? given : state.map().mean(row);
  }
};

/// How a filter makes the models linear. This class is the standard EKF: Jacobians at the current estimate.
/// Each other kind overrides what it does differently; all share the same linear steps in State.
class Variant {
 public:
  virtual ~Variant() = default;

  [[nodiscard]] virtual Motion move(const State& state, const MotionModel& model,
                                    const Control& control) const {
    return model.move(state.pose(), control);
  }

  /// One reading for each match, with its innovation against the current estimate.
  virtual void linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                         std::span<LinearReading> readings) const;

  [[nodiscard]] virtual Placement adjust(const State& /*state*/, const Placement& placement) const {
    return placement;
  }

  /// Whether retract() must follow an update, which then needs the means from before it.
  [[nodiscard]] virtual bool retracts() const { return false; }
  virtual void retract(State& /*state*/, const Pose& /*pose_before*/,
                       std::span<const double> /*means_before*/) const {}

  /// For display: the positions that a step samples.
  [[nodiscard]] virtual std::vector<Point> sigma_points(const State& /*state*/, int /*row*/) const {
    return {};
  }

  /// For display: how its predict and its update depart from the textbook's.
  [[nodiscard]] virtual std::string predict_note() const { return {}; }
  [[nodiscard]] virtual std::string update_note() const { return {}; }
};

/// The first-order reading of a match, at any pose and landmark.
[[nodiscard]] LinearReading linearize_at(const SensorModel& sensor, const Match& match, const Pose& pose,
                                         const Vector3& landmark);

/// The same reading after the estimate has moved by these steps.
void shift_reading(LinearReading& reading, const Vector3& pose_step, const Vector3& landmark_step);

using VariantPointer = std::shared_ptr<const Variant>;

[[nodiscard]] VariantPointer make_iterated(const Parameters& parameters);
[[nodiscard]] VariantPointer make_first_estimates();
[[nodiscard]] VariantPointer make_invariant();
[[nodiscard]] VariantPointer make_unscented(const Parameters& parameters);

/// The one that `filter.kind` names.
[[nodiscard]] VariantPointer make_variant(const Parameters& parameters);

}  // namespace slamscope
