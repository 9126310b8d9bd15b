#include <limits>
#include <utility>

#include <Eigen/Cholesky>

#include "core/filter/small_algebra.h"
#include "core/filter/variant.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Gauss-Newton on the states that the sightings touch; the update then uses the linearization that led
/// to the likeliest iterate. That is the last, unless the steps overshoot, as they can with bearings alone.
class IteratedEkf final : public Variant {
 public:
  explicit IteratedEkf(int iterations) : iterations_(iterations) {}

  void linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                 std::span<LinearReading> readings) const override {
    Variant::linearize(state, sensor, matches, readings);
    std::vector<LinearReading> current(readings.begin(), readings.end());
    std::vector<LinearReading> next(readings.size());
    double least = std::numeric_limits<double>::infinity();
    double previous = least;
    for (int iteration = 0; iteration < iterations_; ++iteration) {
      const Eigen::VectorXd weights = solve(state, current);
      if (!weights.allFinite()) return;  // the update itself reports a singular S
      const Vector3 pose_step = step_of(state, no_row, current, weights);
      double cost = 0;  // twice the negative log posterior at this iterate
      for (std::size_t i = 0; i < matches.size(); ++i) {
        const Vector3 landmark_step =
            matches[i].row == no_row ? Vector3::Zero() : step_of(state, matches[i].row, current, weights);
        next[i] = linearize_at(sensor, matches[i], state.pose() + pose_step,
                               matches[i].landmark(state) + landmark_step);
        const Vector3 weight = weights.segment<3>(3 * static_cast<Eigen::Index>(i));
        cost += weight.dot(current[i].innovation - current[i].noise * weight) +
                Whitening(next[i].noise, next[i].size).squared_distance(next[i].innovation);
        shift_reading(next[i], -pose_step, -landmark_step);
      }
      if (cost <= least + converged) std::copy(current.begin(), current.end(), readings.begin());
      least = std::min(least, cost);
      if (std::abs(cost - std::exchange(previous, cost)) < converged) return;
      current.swap(next);
    }
  }

  [[nodiscard]] std::string update_note() const override {
    return "Iterated: H is taken at the last iterate xᵢ, and ẑ is h(xᵢ) + H(x − xᵢ).";
  }

 private:
  static constexpr double converged = 1e-10;

  /// S⁻¹ν for all the readings together, three rows each.
  static Eigen::VectorXd solve(const State& state, std::span<const LinearReading> readings) {
    const auto count = static_cast<Eigen::Index>(readings.size());
    Eigen::MatrixXd S(3 * count, 3 * count);
    Eigen::VectorXd innovations(3 * count);
    for (Eigen::Index i = 0; i < count; ++i) {
      for (Eigen::Index j = 0; j <= i; ++j)
        S.block<3, 3>(3 * i, 3 * j) = state.covariance_between(readings[i], readings[j]);
      S.block<3, 3>(3 * i, 3 * i) += readings[i].noise;
      for (int padding = readings[i].size; padding < 3; ++padding) S(3 * i + padding, 3 * i + padding) = 1;
      innovations.segment<3>(3 * i) = readings[i].innovation;
    }
    const Eigen::LLT<Eigen::MatrixXd> factor(S);
    if (factor.info() != Eigen::Success) return Eigen::VectorXd::Constant(1, std::nan(""));
    return factor.solve(innovations);
  }

  /// P Hᵀ S⁻¹ν, for the pose or for one landmark.
  static Vector3 step_of(const State& state, int row, std::span<const LinearReading> readings,
                         const Eigen::VectorXd& weights) {
    LinearReading selector{.row = row};
    (row == no_row ? selector.by_pose : selector.by_landmark).setIdentity();
    Vector3 step = Vector3::Zero();
    for (std::size_t i = 0; i < readings.size(); ++i) {
      step += state.covariance_between(selector, readings[i]) *
              weights.segment<3>(3 * static_cast<Eigen::Index>(i));
    }
    return step;
  }

  int iterations_;
};

}  // namespace

VariantPointer make_iterated(const Parameters& parameters) {
  return std::make_shared<IteratedEkf>(parameters[key::filter::iterations]);
}

}  // namespace slamscope
