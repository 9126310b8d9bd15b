#include "core/filter/variant.h"

namespace slamscope {
namespace {

/// First-estimates Jacobians (Huang, Mourikis and Roumeliotis). Every Jacobian takes each position at its
/// first estimate, so that they all agree on which direction is the unobservable turn of the whole map.
class FirstEstimatesEkf final : public Variant {
 public:
  [[nodiscard]] Motion move(const State& state, const MotionModel& model,
                            const Control& control) const override {
    Motion motion = model.move(state.pose(), control);
    motion.by_pose.topRightCorner<2, 1>() += lever_since_prediction(state);
    return motion;
  }

  void linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                 std::span<LinearReading> readings) const override {
    Variant::linearize(state, sensor, matches, readings);
    for (std::size_t i = 0; i < matches.size(); ++i) {
      const Match& match = matches[i];
      const LinearReading first =
          linearize_at(sensor, match, state.first_pose(),
                       match.row == no_row ? match.given : state.first_landmark(match.row));
      if (first.size == 0) continue;
      readings[i].by_pose = first.by_pose;
      readings[i].by_landmark = first.by_landmark;
    }
  }

  [[nodiscard]] Placement adjust(const State& state, const Placement& placement) const override {
    Placement adjusted = placement;
    adjusted.by_pose.topRightCorner<2, 1>() += lever_since_prediction(state);
    return adjusted;
  }

  [[nodiscard]] std::string predict_note() const override {
    return "First estimates: F is taken from the last predicted position, not from the updated one.";
  }
  [[nodiscard]] std::string update_note() const override {
    return "First estimates: H is taken at the predicted pose and at the landmark's first estimate.";
  }

 private:
  static Point lever_since_prediction(const State& state) {
    return perpendicular(state.pose().head<2>() - state.first_pose().head<2>());
  }
};

}  // namespace

VariantPointer make_first_estimates() { return std::make_shared<FirstEstimatesEkf>(); }

}  // namespace slamscope
