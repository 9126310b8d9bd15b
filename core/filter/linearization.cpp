#include "core/filter/linearization.h"

#include <algorithm>
#include <cmath>

#include "core/math/ellipse.h"
#include "core/math/pose.h"
#include "core/sim/random.h"

namespace slamscope::linearization {
namespace {

/// The weighted mean and covariance of points. The first has weights of its own, as in the unscented
/// transform.
Gaussian2 weighted_gaussian(const std::vector<Point>& points, const SigmaWeights& weights) {
  Gaussian2 result;
  for (std::size_t i = 0; i < points.size(); ++i) {
    result.mean += (i == 0 ? weights.centre_mean : weights.outer) * points[i];
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point offset = points[i] - result.mean;
    result.covariance += (i == 0 ? weights.centre_covariance : weights.outer) * offset * offset.transpose();
  }
  return result;
}

Gaussian2 sample_gaussian(const std::vector<Point>& points) {
  const double each = 1 / static_cast<double>(points.size());
  return weighted_gaussian(points, {0, each, each, each});
}

ScalarSigmaPoints push_points(const Moments& input, double spread, double (*function)(double)) {
  const double step = spread * std::sqrt(input.variance);
  const auto through = [&](double x) { return Point(x, function(x)); };
  return {through(input.mean), through(input.mean + step), through(input.mean - step)};
}

/// From the joint Gaussian of x′ and h(x′).
void expect_reading(ScalarCycle& cycle, const Gaussian2& joint, const ScalarProblem& problem) {
  cycle.expected = {joint.mean.y(), joint.covariance(1, 1) + problem.sensor_variance};
  cycle.cross_covariance = joint.covariance(0, 1);
}

void kalman_update(ScalarCycle& cycle, double measurement) {
  cycle.gain = cycle.cross_covariance / cycle.expected.variance;
  cycle.updated = {cycle.predicted.mean + cycle.gain * (measurement - cycle.expected.mean),
                   cycle.predicted.variance - cycle.gain * cycle.expected.variance * cycle.gain};
}

/// Of the points' x, over ±4σ of `span`. The weights sum to 1.
std::vector<Point> weighted_histogram(const std::vector<Point>& points, const std::vector<double>& weights,
                                      const Moments& span) {
  constexpr int bins = 100;
  const double width = 8 * std::sqrt(span.variance) / bins;
  const double low = span.mean - width * bins / 2;
  std::vector<Point> density(bins);
  for (int bin = 0; bin < bins; ++bin) density[bin] = {low + (bin + 0.5) * width, 0};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double bin = (points[i].x() - low) / width;
    if (bin >= 0 && bin < bins) density[static_cast<int>(bin)].y() += weights[i] / width;
  }
  return density;
}

std::vector<double> likelihood_weights(const std::vector<Point>& points, const ScalarProblem& problem) {
  std::vector<double> weights(points.size());
  std::transform(points.begin(), points.end(), weights.begin(), [&](const Point& point) {
    return -std::pow(problem.measurement - point.y(), 2) / (2 * problem.sensor_variance);
  });
  // Relative to the likeliest sample, or a surprising reading would round every weight to zero.
  const double best = *std::max_element(weights.begin(), weights.end());
  double sum = 0;
  for (double& weight : weights) sum += weight = std::exp(weight - best);
  for (double& weight : weights) weight /= sum;
  return weights;
}

}  // namespace

Banana push_drive(const Drive& drive, const Unscented& unscented, int samples) {
  // Errors in standard deviations.
  const auto arrive = [&](double distance_error, double heading_error) -> Point {
    return (drive.distance + distance_error * drive.sigma_distance) *
           direction(heading_error * drive.sigma_heading);
  };
  Banana banana;
  sim::Random random(1, sim::Stream::odometry);
  for (int i = 0; i < samples; ++i) {
    const double distance_error = random.normal();
    banana.cloud.push_back(arrive(distance_error, random.normal()));
  }
  banana.sampled = sample_gaussian(banana.cloud);

  // The Jacobian by (distance, heading) is diag(1, distance) at heading 0.
  banana.ekf.mean = arrive(0, 0);
  banana.ekf.covariance.diagonal() =
      Point(drive.sigma_distance, drive.distance * drive.sigma_heading).cwiseAbs2();

  const SigmaWeights weights = sigma_weights(2, unscented.alpha, unscented.beta, unscented.kappa);
  const double out = weights.spread;
  banana.sigma_points = {arrive(0, 0), arrive(out, 0), arrive(-out, 0), arrive(0, out), arrive(0, -out)};
  banana.ukf = weighted_gaussian(banana.sigma_points, weights);
  return banana;
}

double share_inside(const Gaussian2& gaussian, const std::vector<Point>& points) {
  const Ellipse ellipse = covariance_ellipse(gaussian.covariance);
  const Matrix2 to_axes = rotation(-ellipse.angle);
  const auto inside = [&](const Point& point) {
    return (to_axes * (point - gaussian.mean))
               .cwiseQuotient(Point(ellipse.major, ellipse.minor))
               .squaredNorm() <= 1;
  };
  return static_cast<double>(std::count_if(points.begin(), points.end(), inside)) /
         static_cast<double>(points.size());
}

double Moments::density(double x) const {
  return std::exp(-(x - mean) * (x - mean) / (2 * variance)) / std::sqrt(2 * pi * variance);
}

double scalar_motion(double x) { return -0.1 * x + std::cos(x); }
double scalar_sensor(double x) { return x * x; }

ScalarEkf scalar_ekf(const ScalarProblem& problem) {
  ScalarEkf ekf;
  const double F = ekf.motion_slope = -0.1 - std::sin(problem.prior.mean);
  ekf.predicted = {scalar_motion(problem.prior.mean),
                   F * problem.prior.variance * F + problem.process_variance};
  const double H = ekf.sensor_slope = 2 * ekf.predicted.mean;
  ekf.expected = {scalar_sensor(ekf.predicted.mean),
                  H * ekf.predicted.variance * H + problem.sensor_variance};
  ekf.cross_covariance = ekf.predicted.variance * H;
  kalman_update(ekf, problem.measurement);
  return ekf;
}

ScalarUkf scalar_ukf(const ScalarProblem& problem, const Unscented& unscented) {
  ScalarUkf ukf;
  ukf.weights = sigma_weights(1, unscented.alpha, unscented.beta, unscented.kappa);
  const auto joint_of = [&](const ScalarSigmaPoints& points) {
    return weighted_gaussian({points.begin(), points.end()}, ukf.weights);
  };
  ukf.motion_points = push_points(problem.prior, ukf.weights.spread, scalar_motion);
  const Gaussian2 moved = joint_of(ukf.motion_points);
  ukf.predicted = {moved.mean.y(), moved.covariance(1, 1) + problem.process_variance};
  ukf.sensor_points = push_points(ukf.predicted, ukf.weights.spread, scalar_sensor);
  expect_reading(ukf, joint_of(ukf.sensor_points), problem);
  kalman_update(ukf, problem.measurement);
  return ukf;
}

ScalarSampled scalar_sampled(const ScalarProblem& problem, int samples) {
  sim::Random random(1, sim::Stream::odometry);
  std::vector<Point> points(samples);
  for (Point& point : points) {
    const double start = problem.prior.mean + std::sqrt(problem.prior.variance) * random.normal();
    const double moved = scalar_motion(start) + std::sqrt(problem.process_variance) * random.normal();
    point = {moved, scalar_sensor(moved)};
  }
  ScalarSampled sampled;
  const Gaussian2 joint = sample_gaussian(points);
  sampled.predicted = {joint.mean.x(), joint.covariance(0, 0)};
  expect_reading(sampled, joint, problem);
  sampled.gain = sampled.cross_covariance / sampled.expected.variance;

  const std::vector<double> weights = likelihood_weights(points, problem);
  for (int i = 0; i < samples; ++i) sampled.updated.mean += weights[i] * points[i].x();
  for (int i = 0; i < samples; ++i)
    sampled.updated.variance += weights[i] * std::pow(points[i].x() - sampled.updated.mean, 2);
  sampled.predicted_density =
      weighted_histogram(points, std::vector(samples, 1.0 / samples), sampled.predicted);
  sampled.updated_density = weighted_histogram(points, weights, sampled.predicted);
  return sampled;
}

}  // namespace slamscope::linearization
