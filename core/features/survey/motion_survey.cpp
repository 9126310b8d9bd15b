#include "core/features/survey/motion_survey.h"

#include <algorithm>
#include <cstdio>
#include <limits>

#include "core/features/outline.h"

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
    const double score = first.judge(second, pose, 0.12).on - std::abs(k);
    if (score > best_score) best = pose;
    best_score = std::max(best_score, score);
  }
  return best;
}

PairFits fit_pairs(const ScanSample& sample, const MotionSurvey& timing) {
  constexpr std::size_t points = 100;
  constexpr double any_range = std::numeric_limits<double>::infinity();
  PairFits fits;
  for (const ScanPair& pair : sample.pairs) {
    const Outline first(timing.prepared(sample, pair.first), any_range, 0);
    const Outline second(timing.prepared(sample, pair.second), any_range, points);
    const Pose step =
        first.fit(second, with_best_turn(first, second, odometry_step(sample, pair, timing.delay)));
    fits.push_back({&pair, step, first.judge(second, step, 0.04)});
  }
  return fits;
}

/// Whether the mean of these gains is above zero by this many standard errors.
bool is_plain_gain(const std::vector<double>& gains, double errors) {
  if (gains.size() < fewest_fits) return false;
  const Eigen::Map<const Eigen::ArrayXd> values(gains.data(), std::ssize(gains));
  const auto count = static_cast<double>(gains.size());
  std::fprintf(stderr, "  gain %g t %g n %g\n", values.mean(),
               values.mean() / std::sqrt((values - values.mean()).square().sum() / (count - 1) / count),
               count);
  return values.mean() > errors * std::sqrt((values - values.mean()).square().sum() / (count - 1) / count);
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
  std::fprintf(stderr, " delay %g presumed %g\n", best * step, presumed);
  return std::abs(best) < steps && best_gain > 3 && is_plain_gain(best_gains, 2) ? best * step : presumed;
}

/// Twice what was measured, since errors that lean one way add up faster than noise does.
std::optional<Drift> drift_of(const ScanSample& sample, const PairFits& fits, double delay) {
  std::vector<double> position[2];  // on the straight, and in turns
  std::vector<double> heading[2];
  for (const PairFit& fit : fits) {
    if (!fit.is_sound()) continue;
    const Vector3 error = pose_difference(fit.step, odometry_step(sample, *fit.pair, delay));
    std::fprintf(stderr, "P %.2f %.2f d %.2f t %.2f err %.3f %.3f %.1f on %g %g\n", fit.pair->first.time,
                 fit.pair->second.time, fit.pair->distance, fit.pair->turn, error.x(), error.y(),
                 degrees(error.z()), fit.agreement.on, fit.agreement.through);
    const int turns = fit.pair->turn > fit.pair->distance ? 1 : 0;
    const double root = std::sqrt(std::max({fit.pair->turn, fit.pair->distance, 1e-3}));
    position[turns].push_back(error.head<2>().norm() / root / std::numbers::sqrt2);
    heading[turns].push_back(std::abs(error.z()) / root);
  }
  std::fprintf(stderr, " sound %zu + %zu of %zu\n", heading[0].size(), heading[1].size(), fits.size());
  if (heading[0].size() + heading[1].size() < std::max(fewest_fits, fits.size() / 2)) return std::nullopt;
  const auto measure = [](const std::vector<double>& errors, double& sigma) {
    // Four in five of a Gaussian's errors are within 1.28σ.
    if (errors.size() >= 4) sigma = std::clamp(2 * quantile_of(errors, 0.8) / 1.28, 0.01, 0.3);
  };
  Drift drift;
  measure(position[0], drift.position_by_distance);
  measure(position[1], drift.position_by_turn);
  measure(heading[0], drift.heading_by_distance);
  measure(heading[1], drift.heading_by_turn);
  return drift;
}

}  // namespace

Scan MotionSurvey::prepared(const ScanSample& sample, const TimedScan& scan) const {
  return sample.calibration.corrected(
      straightened(*scan.scan, scan.time - delay, sweep, sample.track, sample.calibration));
}

MotionSurvey survey_motion(const ScanSample& sample) {
  constexpr double slowest_sweep = 0.3;  // [s]
  const bool is_stated = sample.stated_sweep > 0 && sample.stated_sweep <= slowest_sweep;
  MotionSurvey survey{.sweep = is_stated ? sample.stated_sweep : 0, .drift = {}, .steps = {}};
  PairFits fits = fit_pairs(sample, survey);
  if (sample.moves) {
    // Drivers reverse the beams of a scanner that spins clockwise, and still say that the first came first.
    // The middle of the sweep stays where it is in time, whichever way it is taken to run.
    const double middle = best_delay(sample, fits, 0) - survey.sweep / 2;
    const double sweep = is_stated                                            ? sample.stated_sweep
                         : sample.all_round && sample.period <= slowest_sweep ? sample.period
                                                                              : 0;
    std::vector<double> sweeps = {survey.sweep};
    if (sweep > 0) sweeps.insert(sweeps.end(), {is_stated ? 0 : sweep, -sweep});
    for (const double candidate : sweeps) {
      const MotionSurvey trial{candidate, middle + std::abs(candidate) / 2, {}, {}};
      PairFits trial_fits = fit_pairs(sample, trial);
      std::vector<double> gains;
      for (std::size_t i = 0; i < fits.size(); ++i)
        gains.push_back(trial_fits[i].agreement.on - fits[i].agreement.on);
      std::fprintf(stderr, " sweep %g\n", candidate);
      if (candidate != sweeps.front() && !is_plain_gain(gains, 2)) continue;
      survey.sweep = candidate;
      fits = std::move(trial_fits);
    }
    survey.delay = best_delay(sample, fits, 0);
    survey.drift = drift_of(sample, fits, survey.delay);
  }
  for (const PairFit& fit : fits)
    survey.steps.push_back(fit.is_sound() ? fit.step : odometry_step(sample, *fit.pair, survey.delay));
  return survey;
}

}  // namespace slamscope::features
