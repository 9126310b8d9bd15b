#include "core/experiment/survey/motion_survey.h"

#include <algorithm>
#include <limits>

#include "core/math/statistics.h"
#include "core/models/kinematics.h"
#include "core/scans/matching/icp.h"
#include "core/scans/outline.h"

namespace slamscope::features {
namespace {

constexpr std::size_t fewest_fits = 6;

struct PairFit {
  const ScanPair* pair;
  Pose step;
  Agreement agreement;

  [[nodiscard]] bool is_sound() const { return agreement.on >= 20 && agreement.share() > 0.6; }
};

using PairFits = std::vector<PairFit>;

Pose odometry_step(const ScanSample& sample, const ScanPair& pair, double delay) {
  return between(sample.track.at(pair.first.time - delay), sample.track.at(pair.second.time - delay));
}

/// With the clocks apart, odometry's turn can be further off than ICP reaches.
Pose with_best_turn(const Outline& first, const Outline& second, const Pose& guess) {
  Pose best = guess;
  double best_score = -std::numeric_limits<double>::infinity();
  for (int k = -6; k <= 6; ++k) {
    const Pose pose = guess + Pose(0, 0, 0.04 * k);
    const double score = first.agreement_with(second, pose, 0.12).on - std::abs(k);
    if (score > best_score) best = pose;
    best_score = std::max(best_score, score);
  }
  return best;
}

Pose match_pair(const ScanSample& sample, const Scan& first, const Scan& second, const Pose& guess) {
  const scan_match::Settings settings{scan_match::for_range_noise({}, sample.range_noise), {}};
  const scan_match::Submap submap(surfels_of(first, settings.constants), settings.constants);
  return align_scan(submap, surfels_of(second, settings.constants), guess, variances(0.1, 0.1, 0.1), settings)
      .pose;
}

PairFits fit_pairs(const ScanSample& sample, const MotionSurvey& timing, SurveyVersion version) {
  constexpr std::size_t points = 100;
  constexpr double any_range = 1e6;  // [m]
  PairFits fits;
  for (const ScanPair& pair : sample.pairs) {
    const Scan first_scan = timing.prepared(sample, pair.first);
    const Scan second_scan = timing.prepared(sample, pair.second);
    const Outline first(first_scan, any_range, 0);
    const Outline second(second_scan, any_range, points);
    const Pose guess = with_best_turn(first, second, odometry_step(sample, pair, timing.delay));
    const Pose step = version == SurveyVersion::first ? first.fit(second, guess)
                                                      : match_pair(sample, first_scan, second_scan, guess);
    fits.push_back({&pair, step, first.agreement_with(second, step, 0.04)});
  }
  return fits;
}

/// Whether the mean of these gains is above zero by two standard errors.
bool is_plain_gain(const std::vector<double>& gains) {
  if (gains.size() < fewest_fits) return false;
  const Eigen::Map<const Eigen::ArrayXd> values(gains.data(), std::ssize(gains));
  const auto count = static_cast<double>(gains.size());
  return values.mean() > 2 * std::sqrt((values - values.mean()).square().sum() / (count - 1) / count);
}

bool fit_better(const PairFits& trial, const PairFits& fits) {
  std::vector<double> gains(fits.size());
  for (std::size_t i = 0; i < fits.size(); ++i) gains[i] = trial[i].agreement.on - fits[i].agreement.on;
  return is_plain_gain(gains);
}

double points_on(const PairFits& fits) {
  double sum = 0;
  for (const PairFit& fit : fits) sum += fit.agreement.on;
  return sum;
}

/// The log's own first. Drivers reverse the beams of a scanner that spins clockwise, and still say that the
/// first came first; and an all-round scan that says nothing probably takes all the time until the next.
std::vector<double> sweeps_to_try(const ScanSample& sample) {
  constexpr double slowest_spin = 0.3;  // [s]
  if (sample.stated_sweep != 0) return {sample.stated_sweep, 0, -sample.stated_sweep};
  if (sample.all_round && sample.period <= slowest_spin) return {0, sample.period, -sample.period};
  return {0};
}

/// The delay at which odometry turns as the scans do. It shows only where the rate of turn changes.
double best_delay(const ScanSample& sample, const PairFits& fits, double presumed) {
  constexpr double step = 0.01;  // [s]
  constexpr int steps = 50;
  const auto costs = [&](double delay) {
    std::vector<double> each;
    for (const PairFit& fit : fits) {
      const double error = wrap(fit.step.z() - odometry_step(sample, *fit.pair, delay).z());
      if (fit.is_sound()) each.push_back(std::log1p(std::pow(error / radians(1), 2)));
    }
    return each;
  };
  const std::vector<double> before = costs(presumed);
  std::vector<double> best_gains;
  double best_gain = 0;
  int best = 0;
  for (int k = -steps; k <= steps; ++k) {
    std::vector<double> gains = costs(k * step);
    double sum = 0;
    for (std::size_t i = 0; i < gains.size(); ++i) sum += gains[i] = before[i] - gains[i];
    if (sum > best_gain) std::tie(best_gain, best_gains, best) = std::tuple(sum, gains, k);
  }
  return std::abs(best) < steps && best_gain > 3 && is_plain_gain(best_gains) ? best * step : presumed;
}

std::optional<Drift> drift_of(const ScanSample& sample, const PairFits& fits, double delay) {
  std::vector<double> position[2];  // on the straight, and in turns
  std::vector<double> heading[2];
  for (const PairFit& fit : fits) {
    if (!fit.is_sound()) continue;
    const Vector3 error = pose_difference(fit.step, odometry_step(sample, *fit.pair, delay));
    const int turns = fit.pair->turn > fit.pair->distance ? 1 : 0;
    const double root = std::sqrt(std::max({fit.pair->turn, fit.pair->distance, 1e-3}));
    position[turns].push_back(error.head<2>().norm() / root);
    heading[turns].push_back(std::abs(error.z()) / root);
  }
  if (heading[0].size() + heading[1].size() < std::max(fewest_fits, fits.size() / 2)) return std::nullopt;
  // A fit is least sure of the position, so there the median speaks: 1.18σ, for a distance in the plane.
  // Four in five heading errors are within 1.28σ. They lean one way and so add up faster, hence twice that.
  const auto measure = [](const std::vector<double>& errors, double share, double factor, double& sigma) {
    if (errors.size() >= 4) sigma = std::clamp(factor * quantile(errors, share).value_or(0), 0.02, 0.3);
  };
  Drift drift;
  measure(position[0], 0.5, 1 / 1.18, drift.position_by_distance);
  measure(position[1], 0.5, 1 / 1.18, drift.position_by_turn);
  measure(heading[0], 0.8, 2 / 1.28, drift.heading_by_distance);
  measure(heading[1], 0.8, 2 / 1.28, drift.heading_by_turn);
  return drift;
}

}  // namespace

Scan MotionSurvey::prepared(const ScanSample& sample, const TimedScan& scan) const {
  return sample.calibration.corrected(
      straightened(*scan.scan, scan.time - delay, sweep, sample.track, sample.calibration));
}

MotionSurvey survey_motion(const ScanSample& sample, SurveyVersion version) {
  MotionSurvey survey{sample.stated_sweep, sample.stated_delay(), {}, {}};
  PairFits fits = fit_pairs(sample, survey, version);
  if (sample.moves) {
    // The middle of a sweep stays where it is in time, whichever way the sweep is taken to run.
    const double middle = best_delay(sample, fits, survey.delay) - std::abs(survey.sweep) / 2;
    PairFits as_stated;
    for (const double sweep : sweeps_to_try(sample)) {
      PairFits trial = fit_pairs(sample, {sweep, middle + std::abs(sweep) / 2, {}, {}}, version);
      if (sweep == sample.stated_sweep) {
        as_stated = trial;
      } else if (!fit_better(trial, version == SurveyVersion::first ? fits : as_stated) ||
                 points_on(trial) < points_on(fits)) {
        continue;
      }
      survey.sweep = sweep;
      fits = std::move(trial);
    }
    survey.delay = best_delay(sample, fits, survey.sweep == 0 ? 0 : survey.delay);
    survey.drift = drift_of(sample, fits, survey.delay);
  }
  for (const PairFit& fit : fits)
    survey.steps.push_back(fit.is_sound() ? fit.step : odometry_step(sample, *fit.pair, survey.delay));
  return survey;
}

}  // namespace slamscope::features
