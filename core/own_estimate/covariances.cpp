// Whether the covariance that an estimate states fits its gap from the best path.
#include <algorithm>

#include <Eigen/LU>

#include "core/math/chi_square.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"

namespace slamscope::own {
namespace {

double position_sigma(const Matrix3& covariance) { return std::sqrt(covariance.diagonal().head<2>().mean()); }

bool tests_covariance(const Comparison& comparison, const Sample& sample) {
  return sample.covariance && !sample.is_displaced && sample.lag == 0 &&
         comparison.best.is_known_at(sample.time);
}

/// A stretch at whose start the stated covariance suddenly shrinks, and after which it has grown again.
struct Collapse {
  std::size_t first;
  std::size_t end;
  double factor;  ///< on σ
};

std::vector<Collapse> find_collapses(std::span<const Sample> samples) {
  constexpr double side = 3;       // longer than a filter's saw tooth between updates [s]
  constexpr double start_up = 10;  // in which any filter settles [s]
  constexpr double least_factor = 2;
  std::vector<double> sums = {0};  // of the logarithms of σ
  for (const Sample& sample : samples) {
    if (!sample.covariance) return {};
    sums.push_back(sums.back() + std::log(std::max(sample.covariance->determinant(), 1e-36)) / 6);
  }
  const auto index_of = [&](double time) -> std::size_t {
    return std::ranges::lower_bound(samples, time, {}, &Sample::time) - samples.begin();
  };
  const auto level = [&](std::size_t first, std::size_t end) {
    return (sums[end] - sums[first]) / static_cast<double>(end - first);
  };
  const auto before = [&](std::size_t i) {
    return level(std::min(index_of(samples[i].time - side), i - 1), i);
  };
  const auto after = [&](std::size_t i) {
    return level(i, std::max(index_of(samples[i].time + side), i + 1));
  };
  const auto drop = [&](std::size_t i) { return before(i) - after(i); };
  std::vector<Collapse> collapses;
  for (std::size_t i = std::max<std::size_t>(index_of(samples[0].time + start_up), 1); i < samples.size();
       ++i) {
    if (drop(i) < std::log(least_factor)) continue;
    std::size_t first = i;
    for (; i < samples.size() && drop(i) >= std::log(least_factor); ++i)
      first = drop(i) > drop(first) ? i : first;
    const double halfway = before(first) - drop(first) / 2;
    for (i = first + 1; i < samples.size() && (level(i, i + 1) < halfway || after(i) < halfway);) ++i;
    collapses.push_back({first, i, std::exp(drop(first))});
  }
  return collapses;
}

/// The estimate's motion over a short time, less the best path's. That is known far better than any one pose.
struct StepError {
  Point error;     ///< ahead and to the left
  Point admitted;  ///< its variances, by what the estimate states and by the best path's own
};

constexpr double step_seconds = 2;

std::vector<StepError> step_errors(const Comparison& comparison, std::span<const Sample> samples) {
  constexpr double latency = 0.05;       // that is no lag yet [s]
  constexpr double least_sigma = 0.003;  // of any step [m]
  const BestPath& best = comparison.best;
  std::vector<StepError> steps;
  Point from_odometry = Point::Zero();
  for (std::size_t i = 0, j = 0; i < samples.size(); ++i) {
    while (j < samples.size() && samples[j].time < samples[i].time + step_seconds) ++j;
    if (j == samples.size()) break;
    if (!tests_covariance(comparison, samples[i]) || !tests_covariance(comparison, samples[j])) continue;
    const double from = samples[i].time;
    const double to = samples[j].time;
    const Pose step = best.path.step(from, to);
    const auto squares_from = [&](const Pose& other) -> Point {
      return (other - step).head<2>().cwiseAbs2();
    };
    // Where the best path has no readings it follows odometry, and only its covariance shows the drift.
    const double growth = (best.covariance_at(to) - best.covariance_at(from)).diagonal().head<2>().mean();
    const Matrix2 turn = rotation(samples[i].pose.z());
    const Matrix2 stated = (*samples[i].covariance + *samples[j].covariance).topLeftCorner<2, 2>();
    steps.push_back({(between(samples[i].pose, samples[j].pose) - step).head<2>(),
                     (turn.transpose() * stated * turn).diagonal() +
                         (*samples[i].covariance)(2, 2) * step.head<2>().reverse().cwiseAbs2() +
                         squares_from(best.path.step(from - latency, to - latency)) +
                         Point::Constant(std::max(growth, 0.0) + least_sigma * least_sigma)});
    from_odometry += squares_from(best.odometry.step(from, to));
  }
  // The best path's steps are taken to be off by as much as they differ from odometry's.
  for (StepError& step : steps) step.admitted += from_odometry / static_cast<double>(steps.size());
  return steps;
}

/// Whether its error changes about as fast after a collapse as before. That needs no common frame.
bool error_stays(const Comparison& comparison, const Collapse& collapse) {
  constexpr double least_share = 0.4;
  const auto typical = [&](std::size_t first, std::size_t end) {
    std::vector<double> sizes;
    for (const StepError& step :
         step_errors(comparison, std::span(comparison.samples).subspan(first, end - first)))
      sizes.push_back(step.error.norm());
    return median(sizes).value_or(0);
  };
  return typical(collapse.first, collapse.end) > least_share * typical(0, collapse.first);
}

/// Whether it then changes faster than its covariance allows.
bool wanders_too_fast(const Comparison& comparison, const Collapse& collapse) {
  constexpr double most_square = 9;  // so that a few wild steps count little
  const std::span<const Sample> samples = comparison.samples;
  const std::vector<StepError> after =
      step_errors(comparison, samples.subspan(collapse.first, collapse.end - collapse.first));
  if (after.empty()) return false;
  Point squares = Point::Zero();
  for (const StepError& step : after)
    squares += step.error.cwiseAbs2().cwiseQuotient(step.admitted).cwiseMin(most_square);
  const auto count = static_cast<double>(after.size());
  const double independent =
      std::min({count, (samples[collapse.end - 1].time - samples[collapse.first].time) / step_seconds, 20.0});
  return squares.maxCoeff() / count > chi_square_quantile(0.999, independent) / independent;
}

std::string stated_and_found(const Comparison& comparison, std::span<const Sample> samples) {
  std::array<std::vector<double>, 2> sigmas;
  std::array<Moments, 2> gaps;
  for (const Sample& sample : samples) {
    if (!tests_covariance(comparison, sample)) continue;
    sigmas[0].push_back(position_sigma(*sample.covariance));
    sigmas[1].push_back(std::sqrt((*sample.covariance)(2, 2)));
    gaps[0].add(comparison.gap(sample).head<2>().norm() / std::sqrt(2));
    gaps[1].add(comparison.gap(sample).z());
  }
  const auto both = [](std::optional<double> length, std::optional<double> angle) {
    return format_number(length.value_or(0), 2) + " m and " + format_number(degrees(angle.value_or(0)), 2) +
           "°";
  };
  return "It states a σ of " + both(median(sigmas[0]), median(sigmas[1])) + ", and is " +
         both(gaps[0].rms(), gaps[1].rms()) + " off the best path (RMS on each axis).";
}

/// Tests the stated covariance by the NEES of the gap, to which the best path's own covariance is added.
class OverconfidenceFinder {
 public:
  explicit OverconfidenceFinder(Comparison& comparison)
      : comparison_(comparison), samples_(comparison.samples), nees_(samples_.size(), std::nan("")) {
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      if (!tests_covariance(comparison, samples_[i])) continue;
      const Vector3 gap = comparison.gap(samples_[i]);
      nees_[i] = gap.dot(
          (*samples_[i].covariance + samples_[i].alignment + comparison.best.covariance_at(samples_[i].time))
              .inverse() *
          gap);
    }
  }

  /// A collapse says where to look, so its stretch is tested as a whole, and more sharply the longer it is.
  void test(const Collapse& collapse) {
    constexpr double worth_a_notice = 4;
    const double seconds = samples_[collapse.end - 1].time - samples_[collapse.first].time;
    const std::vector<double> within = tested(collapse.first, collapse.end);
    if (seconds < least_duration || within.empty()) return;
    const int independent = std::clamp(static_cast<int>(seconds / error_lasts), 1, 10);
    const double gate = chi_square_quantile(0.999, 3 * independent) / independent;
    // An error that only grows later is a slide, which has its own time.
    const bool is_off_soon =
        median({within.begin(), within.begin() + std::ssize(within) / 2}) > median_of_three;
    if ((is_off_soon && *Moments(within).mean() > gate) ||
        (error_stays(comparison_, collapse) && wanders_too_fast(comparison_, collapse))) {
      add_event(collapse.first, collapse.end);
      return;
    }
    for (Sample& sample : samples_.subspan(collapse.first, collapse.end - collapse.first))
      sample.understated = 1;
    if (collapse.factor > worth_a_notice && !comparison_.best.is_truth) {
      comparison_.review.notices.push_back(
          "The σ that " + comparison_.estimate.name + " states falls " + format_number(collapse.factor, 2) +
          "-fold at " + seconds_text(samples_[collapse.first].time) +
          ". The best path is not accurate enough to tell whether that is justified.");
    }
  }

  /// Elsewhere, the NEES must stay beyond the gate for longer than a sound filter's error lasts.
  void search_the_rest() {
    constexpr double even_odds = 9;  // the NEES that is as likely under thrice the stated σ as under that σ
    std::vector<double> scores(nees_.size());
    std::ranges::transform(nees_, scores.begin(), [](double nees) {
      return std::isnan(nees) ? -even_odds : std::min(nees, most_nees) - even_odds;
    });
    for (BestRun run = best_run(scores); run.sum > 0; run = best_run(scores)) {
      if (samples_[run.end - 1].time - samples_[run.first].time < least_duration) break;
      for (std::size_t i = run.first; i < run.end; ++i) scores[i] = -HUGE_VAL;
      const bool is_from_start = samples_[run.first].time < samples_[0].time + least_duration;
      if (median(tested(run.first, run.end)) > pose_gate) add_event(is_from_start ? 0 : run.first, run.end);
    }
  }

  std::vector<EstimateEvent> events;

 private:
  static constexpr double least_duration = 6;       ///< [s]
  static constexpr double median_of_three = 2.366;  ///< of χ² with 3 degrees of freedom
  static constexpr double most_nees = 27;           ///< so that a few wild poses count little

  [[nodiscard]] std::vector<double> tested(std::size_t first, std::size_t end) const {
    std::vector<double> values;
    for (std::size_t i = first; i < end; ++i) {
      if (!std::isnan(nees_[i])) values.push_back(std::min(nees_[i], most_nees));
    }
    return values;
  }

  void add_event(std::size_t first, std::size_t end) {
    const std::span<const Sample> stretch = samples_.subspan(first, end - first);
    events.push_back({"covariance_too_small", stretch.front().time, stretch.back().time,
                      "Its covariance is too small from " + seconds_text(stretch.front().time) + " to " +
                          seconds_text(stretch.back().time),
                      stated_and_found(comparison_, stretch)});
    for (std::size_t i = first; i < end; ++i) nees_[i] = std::nan("");
  }

  Comparison& comparison_;
  std::span<Sample> samples_;
  std::vector<double> nees_;  ///< NaN where it is not tested, or is reported already
};

}  // namespace

void distrust_collapses(Comparison& comparison) {
  for (const Collapse& collapse : find_collapses(comparison.samples)) {
    if (!error_stays(comparison, collapse)) continue;
    for (std::size_t i = collapse.first; i < collapse.end; ++i)
      comparison.samples[i].understated = collapse.factor * collapse.factor;
  }
}

std::vector<EstimateEvent> find_overconfidence(Comparison& comparison) {
  OverconfidenceFinder finder(comparison);
  for (const Collapse& collapse : find_collapses(comparison.samples)) finder.test(collapse);
  finder.search_the_rest();
  return finder.events;
}

void judge_covariance_size(Comparison& comparison) {
  constexpr double plainly = 5;  // a factor on σ
  constexpr std::size_t fewest = 10;
  const std::span<const Sample> samples = comparison.samples;
  if (samples.size() < fewest || !samples[0].covariance) return;
  const auto add = [&](const char* kind, const std::string& what, const std::string& evidence) {
    comparison.review.events.push_back({kind, samples[0].time, samples.back().time, what, evidence});
  };
  if (!comparison.has_usable_covariance)
    return add(
        "covariance_constant",
        samples[0].covariance->isZero(0) ? "Its covariance is zero throughout" : "Its covariance is constant",
        comparison.best.is_odometry_alone ? "" : stated_and_found(comparison, samples));
  if (comparison.estimate.may_drift || comparison.best.is_odometry_alone) return;
  // Two filters of one log err alike, so its error may be the gap and the best path's own error together.
  std::vector<double> sigmas;
  Moments errors;
  for (const Sample& sample : samples) {
    if (!tests_covariance(comparison, sample)) continue;
    sigmas.push_back(position_sigma(*sample.covariance));
    errors.add(comparison.gap(sample).head<2>().norm() / std::sqrt(2) +
               position_sigma(comparison.best.covariance_at(sample.time)));
  }
  if (sigmas.size() >= fewest && *median(sigmas) > plainly * *errors.rms())
    add("covariance_too_large", "Its covariance is too large", stated_and_found(comparison, samples));
}

}  // namespace slamscope::own
