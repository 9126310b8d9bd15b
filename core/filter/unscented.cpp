#include "core/filter/sigma_points.h"
#include "core/filter/variant.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/// Cholesky that allows zero variance: such a direction gets a zero column.
Matrix6 semidefinite_root(Matrix6 covariance) {
  const Vector6 variances = covariance.diagonal();
  Matrix6 root = Matrix6::Zero();
  for (int j = 0; j < 6; ++j) {
    if (covariance(j, j) <= 1e-12 * std::abs(variances[j]) + 1e-24) continue;
    for (int i = j; i < 6; ++i) root(i, j) = covariance(i, j) / std::sqrt(covariance(j, j));
    covariance -= root.col(j) * root.col(j).transpose();
  }
  return root;
}

/// What the sigma points add to a function's first-order picture.
struct UnscentedTerms {
  Vector3 shift = Vector3::Zero();                                          ///< of the mean
  Eigen::Matrix<double, 3, 6> slope = Eigen::Matrix<double, 3, 6>::Zero();  ///< of the Jacobian
  Matrix3 scatter = Matrix3::Zero();                                        ///< that no line explains
};

/// The unscented filter, written as the best line through the sigma points plus their scatter about it. That
/// is the usual UKF exactly, yet it samples only the pose and one landmark, and reaches the rest through P.
///
/// It averages each point's departure from the tangent, never raw angles, so a heading that is uncertain by
/// more than a quarter turn still averages to its centre.
class UnscentedKf final : public Variant {
 public:
  UnscentedKf(double alpha, double beta, double kappa) : alpha_(alpha), beta_(beta), kappa_(kappa) {}

  [[nodiscard]] Motion move(const State& state, const MotionModel& model,
                            const Control& control) const override {
    Motion motion = model.move(state.pose(), control);
    const UnscentedTerms terms = transform(state, no_row, [&](const Vector6& step) {
      const Pose moved = model.move(state.pose() + step.head<3>(), control).pose;
      return pose_difference(moved, motion.pose + motion.by_pose * step.head<3>());
    });
    motion.pose += terms.shift;
    motion.pose.z() = wrap(motion.pose.z());
    motion.by_pose += terms.slope.leftCols<3>();
    motion.pose_noise += terms.scatter;
    return motion;
  }

  void linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                 std::span<LinearReading> readings) const override {
    Variant::linearize(state, sensor, matches, readings);
    for (std::size_t i = 0; i < matches.size(); ++i) {
      LinearReading& reading = readings[i];
      if (reading.size == 0) continue;
      const Vector3 landmark = matches[i].landmark(state);
      const UnscentedTerms terms = transform(state, reading.row, [&](const Vector6& step) -> Vector3 {
        const auto expected = sensor.expect(state.pose() + step.head<3>(), landmark + step.tail<3>());
        if (!expected) return Vector3::Zero();
        const Vector3 tangent =
            reading.expected + reading.by_pose * step.head<3>() + reading.by_landmark * step.tail<3>();
        return sensor.innovation({expected->value}, tangent).value;
      });
      reading.expected += terms.shift;
      reading.innovation -= terms.shift;
      reading.by_pose += terms.slope.leftCols<3>();
      reading.by_landmark += terms.slope.rightCols<3>();
      reading.noise += terms.scatter;
    }
  }

  [[nodiscard]] std::vector<Point> sigma_points(const State& state, int row) const override {
    const int n = dimension(state, row);
    const Matrix6 steps =
        sigma_weights(n, alpha_, beta_, kappa_).spread * semidefinite_root(state.marginal(row).joint());
    std::vector<Point> points;
    for (int j = -n; j <= n; ++j) {
      Vector6 step = Vector6::Zero();
      if (j != 0) step = (j < 0 ? -1 : 1) * steps.col(std::abs(j) - 1);
      points.emplace_back(state.pose().head<2>() + step.head<2>());
      if (row != no_row) points.emplace_back(state.map().mean(row).head<2>() + step.segment<2>(3));
    }
    return points;
  }

  [[nodiscard]] std::string predict_note() const override {
    return "Unscented: x⁺ is the mean of the sigma points, F the best line through them, and Q includes "
           "their scatter about it.";
  }
  [[nodiscard]] std::string update_note() const override {
    return "Unscented: ẑ is the mean of the sigma points, H the best line through them, and R includes their "
           "scatter about it.";
  }

 private:
  static int dimension(const State& state, int row) {
    return 3 + (row == no_row ? 0 : state.map().block_size(row));
  }

  /// `departure` gives the function's value, less its tangent's, at a step from the mean.
  template <typename Departure>
  [[nodiscard]] UnscentedTerms transform(const State& state, int row, const Departure& departure) const {
    const int n = dimension(state, row);
    const SigmaWeights weights = sigma_weights(n, alpha_, beta_, kappa_);
    const Matrix6 root = semidefinite_root(state.marginal(row).joint());
    UnscentedTerms terms;
    Eigen::Matrix<double, 3, 6> even = Eigen::Matrix<double, 3, 6>::Zero();
    for (int j = n - 1; j >= 0; --j) {
      if (root(j, j) == 0) continue;
      const Vector3 forward = departure(weights.spread * root.col(j));
      const Vector3 backward = departure(-weights.spread * root.col(j));
      even.col(j) = (forward + backward) / 2;
      // Back-substitution in slope · root = the odd part
      terms.slope.col(j) =
          ((forward - backward) / (2 * weights.spread) - terms.slope * root.col(j)) / root(j, j);
    }
    terms.shift = 2 * weights.outer * even.rowwise().sum();
    terms.scatter = weights.centre_covariance * terms.shift * terms.shift.transpose();
    for (int j = 0; j < n; ++j) {
      const Vector3 deviation = even.col(j) - terms.shift;
      terms.scatter += 2 * weights.outer * deviation * deviation.transpose();
    }
    return terms;
  }

  double alpha_;
  double beta_;
  double kappa_;
};

}  // namespace

VariantPointer make_unscented(const Parameters& parameters) {
  return std::make_shared<UnscentedKf>(parameters[key::filter::ukf_alpha], parameters[key::filter::ukf_beta],
                                       parameters[key::filter::ukf_kappa]);
}

}  // namespace slamscope
