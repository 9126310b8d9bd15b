#include "core/experiment/odometer.h"

#include <algorithm>

#include "core/filter/corner_product.h"
#include "core/filter/fault.h"
#include "core/parameters/learned.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// A scale's Jacobian is proportional to the true motion. Taken from the reading itself, it would share the
/// reading's noise, and bias the scale by (σ / reading)²: errors in variables. The readings around it do not.
std::vector<Vector3> neighbour_means(const std::vector<OdometryReading>& readings, bool per_second) {
  constexpr std::ptrdiff_t reach = 8;  // on either side; leaves about a twentieth of that bias
  const auto weight_of = [&](const Control& control) {
    return per_second || !(control.duration > 0) ? 1 : control.duration;
  };
  std::vector<Eigen::Vector4d> sums(readings.size() + 1, Eigen::Vector4d::Zero());  // values, then weights
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const Control& control = *readings[i].control;
    sums[i + 1] =
        sums[i] + Eigen::Vector4d(control.value[0], control.value[1], control.value[2], weight_of(control));
  }
  std::vector<Vector3> means(readings.size());
  for (std::ptrdiff_t i = 0; i < std::ssize(readings); ++i) {
    const Eigen::Vector4d around = sums[std::min(i + reach + 1, std::ssize(readings))] - sums[i + 1] +
                                   sums[i] - sums[std::max<std::ptrdiff_t>(i - reach, 0)];
    const Control& control = *readings[i].control;
    means[i] = around[3] > 0 ? Vector3(around.head<3>() * (weight_of(control) / around[3])) : control.value;
  }
  return means;
}

std::array<bool, 3> chosen_to_learn(const Parameters& parameters, const LogTraits& traits, bool uses_gyro,
                                    std::vector<std::string>& notices) {
  for (const std::string_view name : listed_to_learn(parameters)) {
    if (std::ranges::count(learnable, lower_case(name)) == 0) {
      throw InputError("filter.learn: " + in_quotes(name) + " cannot be learned; choose among " +
                       join(std::vector<std::string>(learnable.begin(), learnable.end()), ", "));
    }
  }
  std::array<bool, 3> learned{};
  std::ranges::transform(learnable, learned.begin(),
                         [&](Key<double> key) { return learns(parameters, key); });
  if (learned[0] && !traits.has_gyro)
    throw InputError("filter.learn: gyro.bias cannot be learned, as this log has no gyro");
  if (!listed_to_learn(parameters).empty() && !parameters.applies(parameter(key::filter::learn), traits)) {
    notices.emplace_back("No calibration is learned, as mapping and the linear filter cannot estimate it.");
    return {};
  }
  if (learned[0] && !uses_gyro) {
    notices.emplace_back("The gyro is switched off, so its bias is not learned.");
    learned[0] = false;
  }
  return learned;
}

}  // namespace

std::shared_ptr<const Odometer> Odometer::make(const Log& log, const LogTraits& traits,
                                               const Parameters& parameters,
                                               std::vector<std::string>& notices) {
  const bool uses_gyro = !log.gyro.empty() && parameters.applies(parameter(key::gyro::sigma), traits);
  const std::array<bool, 3> learned = chosen_to_learn(parameters, traits, uses_gyro, notices);
  if (!uses_gyro && learned == std::array<bool, 3>{}) return nullptr;
  auto odometer = std::make_shared<const Odometer>(log, parameters, uses_gyro, learned);
  const std::vector<GyroMean>& means = odometer->gyro_;
  constexpr int usual_at_the_ends = 2;  // where one stream starts or stops before the other
  if (const auto gaps = std::ranges::count(means, 0.0, &GyroMean::samples); gaps > usual_at_the_ends) {
    notices.push_back("The gyro has no readings during " + std::to_string(gaps) + " of " +
                      std::to_string(means.size()) + " odometry readings, which use the wheels alone.");
  }
  return odometer;
}

Odometer::Odometer(const Log& log, const Parameters& parameters, bool uses_gyro, std::array<bool, 3> learned)
    : wheels_(log.control_kind, parameters),
      learned_(learned),
      stated_(parameters[learnable[0]], parameters[learnable[1]], parameters[learnable[2]]),
      gyro_variance_(std::pow(parameters[key::gyro::sigma], 2)),
      reading_of_(log.frames.size()) {
  for (int i = 0; i < 3; ++i) {
    const double sigma =
        i == 0 ? parameters[key::gyro::bias_sigma] : parameters[key::motion::scale_sigma] * stated_[i];
    if (learned_[i]) stated_covariance_(i, i) = sigma * sigma;
  }
  const std::vector<OdometryReading> readings = odometry_readings(log);
  for (std::size_t k = 0; k < readings.size(); ++k) {
    for (std::size_t i = readings[k].first_frame; i <= readings[k].last_frame; ++i) reading_of_[i] = k;
  }
  if (uses_gyro) gyro_ = gyro_means(log.gyro, readings);
  if (learned_[1] || learned_[2]) neighbours_ = neighbour_means(readings, wheels_.per_second);
}

Control Odometer::recalibrated(Control control, const Vector3& calibration) const {
  if (neighbours_.empty()) return control;
  const Point ratios = stated_.tail<2>().cwiseQuotient(calibration.tail<2>());
  if (!(ratios.minCoeff() > 0 && ratios.allFinite()))
    throw FilterFault(
        "a learned scale has changed its sign; start the scales nearer to their true values, or lower their "
        "sigma (motion.scale_sigma)");
  const Vector3 bias = (wheels_.per_second ? 1 : control.duration) * wheels_.bias;
  const Vector3 motion = control.value - bias;
  control.value = bias + ratios[1] * motion + (ratios[0] - ratios[1]) * (wheels_.distance_part * motion);
  return control;
}

Matrix3 Odometer::control_by_calibration(const Vector3& value, double duration,
                                         const Vector3& calibration) const {
  const Vector3 motion = value - (wheels_.per_second ? 1 : duration) * wheels_.bias;
  const Vector3 distance = wheels_.distance_part * motion;
  Matrix3 by_calibration;
  by_calibration << Vector3::Zero(), distance * (-1 / calibration[1]),
      (motion - distance) * (-1 / calibration[2]);
  return by_calibration;
}

OdometerStep Odometer::fuse(Motion& motion, double heading, const Control& control, std::size_t frame,
                            const Vector3& calibration) const {
  OdometerStep step;
  const std::uint32_t reading = reading_of_[frame];
  if (!neighbours_.empty()) {
    constexpr double most_sigmas =
        4;  // beyond which the motion really changed, and the reading is the better guide
    const Vector3 noise = most_sigmas * (control.share * motion.control_noise.diagonal()).cwiseSqrt();
    const Vector3 around = recalibrated({neighbours_[reading], control.duration}, calibration).value;
    const Vector3 typical = around.cwiseMax(control.value - noise).cwiseMin(control.value + noise);
    step.by_calibration =
        product<3, 3, 3>(motion.by_control, control_by_calibration(typical, control.duration, calibration));
  }
  if (gyro_.empty() || gyro_[reading].samples == 0) return step;

  // ν = gyro − wheels, S = Q_θθ + R, K = Q_·θ / S
  const GyroMean& gyro = gyro_[reading];
  const double seconds = control.duration * control.share;
  const Matrix3 with_control = product<3, 3, 3>(motion.by_control, motion.control_noise);
  Matrix3 Q = motion.pose_noise;
  add_product<3, 3, 3>(Q, with_control, motion.by_control.transpose());
  const double R = gyro_variance_ / gyro.samples * control.duration * seconds;
  TurnComparison turns{wrap((gyro.rate - calibration[0]) * seconds - (motion.pose.z() - heading)),
                       Q(2, 2) + R,
                       {seconds, 0, 0}};
  if (!(turns.variance > 0)) return step;  // both claim to be exact
  const Vector3 K = Q.col(2) / turns.variance;
  if (!neighbours_.empty()) {
    // The control given both turns, whose error is independent of ν.
    const Vector3 fused =
        control.value + with_control.row(2).transpose() * (turns.innovation / turns.variance);
    turns.by_calibration += control_by_calibration(fused, control.duration, calibration).transpose() *
                            motion.by_control.row(2).transpose();
  }

  const Vector3 shift = K * turns.innovation;
  motion.pose += shift;
  motion.pose.z() = wrap(motion.pose.z());
  motion.by_pose.topRightCorner<2, 1>() += perpendicular(shift.head<2>());
  motion.control_noise.setZero();
  motion.pose_noise = Q - K * Q.row(2);
  motion.pose_noise.row(2) = motion.pose_noise.col(2) = R * K;  // the same, without its cancellation
  const Vector3 turn_by_calibration = step.by_calibration.row(2).transpose() + Vector3(seconds, 0, 0);
  step.by_calibration -= K * turn_by_calibration.transpose();
  step.gyro = turns;
  return step;
}

}  // namespace slamscope
