#include "core/filter/variant.h"

namespace slamscope {
namespace {

/// The right-invariant EKF (Barrau and Bonnabel), carried in ordinary coordinates.
///
/// Its error for a position p is ξ = δp − J p δθ, with J a quarter turn. Mapped back to δp, its predict, gain
/// and new landmarks are the standard EKF's. Two things differ: the correction follows the group's
/// exponential, and it is the covariance of ξ that stays put while p moves by Δ, so δp gains J Δ δθ.
class InvariantEkf final : public Variant {
 public:
  [[nodiscard]] bool retracts() const override { return true; }

  void retract(State& state, const Pose& pose_before, std::span<const double> means_before) const override {
    // The exponential bends each straight correction along an arc: V = sinc(δθ/2)·R(δθ/2).
    const double half_turn = wrap(state.pose().z() - pose_before.z()) / 2;
    const Matrix2 bend = (half_turn == 0 ? 1 : std::sin(half_turn) / half_turn) * rotation(half_turn);

    const MapStore& map = state.map();
    std::vector<double> means(map.means().begin(), map.means().end());
    std::vector<double> levers(means.size());
    for (int row = 0; row < map.rows(); ++row) {
      if (map.landmark_size_at(row) == 0) continue;
      const Point before(means_before[row], means_before[row + 1]);
      const Point shift = bend * (Point(means[row], means[row + 1]) - before);
      Point::Map(&means[row]) = before + shift;
      Point::Map(&levers[row]) = perpendicular(shift);
    }
    const Point shift = bend * (state.pose() - pose_before).head<2>();
    const Pose pose(pose_before.x() + shift.x(), pose_before.y() + shift.y(), state.pose().z());
    state.reanchor(pose, perpendicular(shift), means, levers);
  }

  [[nodiscard]] std::string update_note() const override {
    return "Invariant: x⁺ and P⁺ are the linear update; the correction is then applied through the group's "
           "exponential map, and P is transformed with it.";
  }
};

}  // namespace

VariantPointer make_invariant() { return std::make_shared<InvariantEkf>(); }

}  // namespace slamscope
