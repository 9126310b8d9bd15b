#pragma once

#include <array>
#include <vector>

#include "core/filter/belief.h"
#include "core/filter/sigma_points.h"
#include "core/math/angle.h"

// A Gaussian pushed through a nonlinear step in three ways: by the tangent at its mean (EKF), by sigma points
// (UKF), and by seeded samples, which show what really happens.
namespace slamscope::linearization {

struct Unscented {
  double alpha = 0.75;
  double beta = 2;
  double kappa = 3;
};

/// A robot at the origin, facing along x but unsure of its heading, drives straight ahead.
struct Drive {
  double distance = 10;         ///< [m]
  double sigma_distance = 0.3;  ///< [m]
  double sigma_heading = radians(25);
};

struct Banana {
  std::vector<Point> cloud;
  std::vector<Point> sigma_points;
  Gaussian2 sampled;
  Gaussian2 ekf;
  Gaussian2 ukf;
};

[[nodiscard]] Banana push_drive(const Drive& drive, const Unscented& unscented, int samples);

/// The share of the points inside the 3σ ellipse; 98.9% if they come from that Gaussian.
[[nodiscard]] double share_inside(const Gaussian2& gaussian, const std::vector<Point>& points);

struct Moments {
  double mean = 0;
  double variance = 0;
  [[nodiscard]] double density(double x) const;
};

/// x′ = f(x) + w, then z = h(x′) + v.
struct ScalarProblem {
  Moments prior{1, 1};
  double process_variance = 1;   ///< Q
  double sensor_variance = 0.5;  ///< R
  double measurement = 2;        ///< z
};

[[nodiscard]] double scalar_motion(double x);  ///< f(x) = −0.1x + cos x
[[nodiscard]] double scalar_sensor(double x);  ///< h(x) = x²

/// The numbers of one predict and update.
struct ScalarCycle {
  Moments predicted;
  Moments expected;             ///< ẑ and S
  double cross_covariance = 0;  ///< of x′ and z
  double gain = 0;
  Moments updated;
};

struct ScalarEkf : ScalarCycle {
  double motion_slope = 0;  ///< F
  double sensor_slope = 0;  ///< H
};

/// Sigma points as (input, output), the central one first.
using ScalarSigmaPoints = std::array<Point, 3>;

struct ScalarUkf : ScalarCycle {
  SigmaWeights weights;
  ScalarSigmaPoints motion_points{Point::Zero(), Point::Zero(), Point::Zero()};
  /// Drawn afresh from the prediction, so that they include Q.
  ScalarSigmaPoints sensor_points = motion_points;
};

/// Its `updated` is the true posterior, from samples weighted by their likelihood, and owes nothing to
/// `gain`.
struct ScalarSampled : ScalarCycle {
  std::vector<Point> predicted_density;  ///< histograms, as (bin centre, density)
  std::vector<Point> updated_density;
};

[[nodiscard]] ScalarEkf scalar_ekf(const ScalarProblem& problem);
[[nodiscard]] ScalarUkf scalar_ukf(const ScalarProblem& problem, const Unscented& unscented);
[[nodiscard]] ScalarSampled scalar_sampled(const ScalarProblem& problem, int samples);

}  // namespace slamscope::linearization
