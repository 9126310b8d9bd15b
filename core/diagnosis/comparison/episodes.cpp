#include "core/diagnosis/comparison/episodes.h"

#include <algorithm>
#include <set>

#include "core/diagnosis/comparison/joint_fit.h"
#include "core/diagnosis/comparison/windows.h"
#include "core/math/angle.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

constexpr double outlier_sigmas = 5.5;
constexpr double least_error = 0.12;   // less is within what real odometry does in a second [m] or [rad]
constexpr double least_parting = 0.3;  // over a whole episode; a filter takes less in its stride [m] or [rad]

}  // namespace

Timeline::Timeline(const Comparison& c, std::size_t source, bool across_the_map)
    : source_(source),
      reads_(c.sources.all[source].reads),
      // Without ids, two or three sightings are now and then linked to the wrong ones.
      fewest_landmarks_(c.sources.all[source].has_ids ? 2 : 4) {
  const MotionSource& own = c.sources.all[source];
  // An error that is a small share of the motion is one of calibration. Fixes are compared over longer
  // stretches.
  const double least_share = reads_ == Reads::positions ? 0.1 : own.sees_halves() ? 0 : 0.3;
  const std::vector<Window> windows = c.covered(source, brief_windows(own, c.drive.speed, across_the_map));
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  const Rows rows = c.rows_of(reckoning, source, windows);
  samples_.reserve(windows.size());
  for (const Window& window : windows) {
    const int series = own.observations[window.members.front()].series;
    samples_.push_back({reckoning.span_of(source, window), series,
                        !own.sees_halves() && series != own.observations[window.members.back()].series});
  }
  std::vector<double> sigmas;
  for (Eigen::Index i = 0; i < rows.size(); ++i) {
    if (rows.quantity[i] == Quantity::heading) continue;
    Sample& sample = samples_[rows.window[i]];
    const double unit = reckoning.unit_of(source, rows.quantity[i]);
    const double error = rows.error[i];
    const double predicted = rows.read[i] - error;
    const double travel = (path.at(sample.span.high) - path.at(sample.span.low)).head<2>().norm();
    const double motion =
        std::max(std::abs(predicted), rows.quantity[i] == Quantity::length ? unit * travel : 0);
    const bool is_outlier = std::abs(error) > std::max({outlier_sigmas * rows.sigma[i], least_error * unit,
                                                        least_share * motion});
    sample.is_outlier |= is_outlier;
    if (rows.quantity[i] == Quantity::length) {
      sample.error[sample.error.x() == 0 ? 0 : 1] = error / unit;
      sample.is_too_far |= is_outlier;
      sigmas.push_back(rows.sigma[i] / unit);
    } else {
      sample.turn_error = error / unit;
    }
    sample.projections[static_cast<int>(rows.quantity[i])] +=
        predicted * Point(rows.read[i], predicted) / std::pow(rows.sigma[i], 2);
    sample.cost += std::pow(error / rows.sigma[i], 2) / 2;
  }
  sigma_ = median(sigmas).value_or(std::numeric_limits<double>::infinity());
  outlier_share_ = static_cast<double>(std::ranges::count(samples_, true, &Sample::is_outlier)) /
                   std::max(1.0, static_cast<double>(samples_.size()));
}

std::vector<const Timeline::Sample*> Timeline::covering(const Range& time, bool is_instant) const {
  std::vector<const Sample*> found;
  for (const Sample& sample : samples_) {
    const double overlap = std::min(sample.span.high, time.high) - std::max(sample.span.low, time.low);
    const double shorter = std::min(sample.span.high - sample.span.low, time.high - time.low);
    // A split window sees a step only near its middle.
    const double margin = reads_ == Reads::positions ? (sample.span.high - sample.span.low) / 3 : 0;
    const double middle = (time.low + time.high) / 2;
    if (is_instant ? sample.span.low + margin < middle && middle < sample.span.high - margin
                   : overlap > 0.7 * shorter)
      found.push_back(&sample);
  }
  return found;
}

std::optional<Episode> Timeline::episode_of(std::span<const Sample> run) const {
  Episode episode{source_,
                  {std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()}};
  std::vector<double> begins;
  std::vector<double> ends;
  std::vector<double> lengths;
  for (const Sample& sample : run) {
    if (!sample.is_outlier) continue;
    begins.push_back(sample.span.low);
    ends.push_back(sample.span.high);
    lengths.push_back(sample.span.high - sample.span.low);
  }
  // It began by the end of the first window that shows it, and lasted until the last one began.
  episode.window = median(lengths).value_or(0);
  const double stray = reads_ == Reads::points || reads_ == Reads::tags
                           ? 0.1
                           : 0;  // the share of them that may be wild sightings
  const double began = quantile(ends, stray).value_or(0);
  const double ended = quantile(begins, 1 - stray).value_or(0);
  episode.is_instant = ended - began < episode.window / 4;
  episode.time = {std::min(began, ended), std::max(began, ended)};
  if (!episode.is_instant) episode.time = {began - episode.window / 3, ended + episode.window / 3};
  if (reads_ == Reads::positions && episode.is_instant) {
    const Sample& peak =
        *std::ranges::max_element(run, {}, [](const Sample& sample) { return sample.error.norm(); });
    const double middle = (peak.span.low + peak.span.high) / 2;
    episode.time = {middle - episode.window / 14, middle + episode.window / 14};
    episode.step = peak.error;
  }

  // Outliers that fall together by chance are no episode.
  const double surprise = -std::log(std::clamp(outlier_share_, 0.005, 0.5));
  double evidence = -std::log(static_cast<double>(samples_.size()));
  std::set<int> series;
  std::array<std::vector<double>, 2> sizes;
  std::array<Point, 2> projections = {Point::Zero(), Point::Zero()};
  std::size_t too_far = 0;
  for (const Sample* sample : covering(episode.time, episode.is_instant)) {
    evidence += sample->is_outlier ? surprise : -1;
    if (!sample->is_outlier) continue;
    series.insert(sample->series);
    sizes[0].push_back(sample->error.norm());
    sizes[1].push_back(std::abs(sample->turn_error));
    for (int k = 0; k < 2; ++k) projections[k] += sample->projections[k];
    too_far += sample->is_too_far ? 1 : 0;
    episode.cost += sample->cost;
  }
  const bool sees_landmarks =
      reads_ != Reads::poses && reads_ != Reads::positions && reads_ != Reads::headings;
  if (sees_landmarks ? series.size() < fewest_landmarks_ || evidence < 3 : sizes[0].size() < 2)
    return std::nullopt;
  episode.distance = std::max(episode.step.norm(), quantile(sizes[0], 0.75).value_or(0));
  episode.turn = median(sizes[1]).value_or(0);
  const Point& projection = projections[3 * too_far > sizes[0].size() ? 0 : 1];
  episode.share = projection.y() > 0 ? projection.x() / projection.y() : 1;
  const double windows = std::max(1.0, (episode.time.high - episode.time.low) / episode.window);
  if (windows * std::max(episode.distance, episode.turn) < least_parting) return std::nullopt;
  return episode;
}

std::vector<Episode> Timeline::episodes() const {
  constexpr double most_outliers = 0.35;  // more are no episodes, but a general disagreement
  std::vector<Episode> found;
  std::size_t first = 0;  // the open run of outliers; empty if there is none
  std::size_t end = 0;
  for (std::size_t i = 0, next = 0; i <= samples_.size() && outlier_share_ < most_outliers; i = next) {
    // Windows that begin together vote.
    std::size_t outliers = 0;
    for (next = i; next < samples_.size() && samples_[next].span.low == samples_[i].span.low; ++next)
      outliers += samples_[next].is_outlier ? 1 : 0;
    const bool is_last = next == i;
    const bool parts = !is_last && 2 * outliers > next - i;
    const Range* latest = end > first ? &samples_[end - 1].span : nullptr;
    // A slip may pause where the robot slows down, and then goes on much as before.
    const auto size_of = [](const Sample& sample) {
      return std::hypot(sample.error.norm(), sample.turn_error);
    };
    const bool may_go_on =
        latest != nullptr && !is_last && reads_ != Reads::positions &&
        (!parts || std::abs(std::log(size_of(samples_[i]) / size_of(samples_[end - 1]))) < std::log(2));
    const double pause = may_go_on ? 2.5 : parts ? 1 : 0.5;  // [windows]
    if (latest != nullptr &&
        (is_last || samples_[i].span.low > latest->low + pause * (latest->high - latest->low))) {
      if (const auto episode = episode_of(std::span(samples_).subspan(first, end - first)))
        found.push_back(*episode);
      first = end;
    }
    if (is_last) break;
    if (parts) std::tie(first, end) = std::pair(end > first ? first : i, next);
  }
  return found;
}

std::optional<bool> Timeline::bears_out(const Episode& episode) const {
  const std::vector<const Sample*> seen = covering(episode.time, episode.is_instant);
  const auto outliers = static_cast<double>(std::ranges::count(seen, true, &Sample::is_outlier));
  const auto count = static_cast<double>(seen.size());
  // Between two landmarks of the map only a distance is compared, which a jump need not change.
  const double enough = outlier_share_ < 0.03 ? count / 4 : count / 2;
  if (outliers > enough) return outliers > 2 ? std::optional(true) : std::nullopt;
  const bool would_show = reads_ == Reads::headings
                              ? episode.turn > 3 * least_error
                              : episode.distance > 2 * std::max(outlier_sigmas * sigma_, least_error) ||
                                    (reads_ != Reads::positions && episode.turn > 3 * least_error);
  const bool sees_it_whole =
      std::ranges::any_of(seen, [](const Sample* sample) { return !sample->joins_two; });
  return sees_it_whole && outliers < count / 8 && would_show ? std::optional(false) : std::nullopt;
}

std::vector<Episode> Timeline::leaps(double least) const {
  std::vector<Episode> found;
  for (const Sample& sample : samples_) {
    if (!sample.is_outlier || sample.error.norm() < least) continue;
    if (found.empty() || sample.span.low > found.back().time.high) found.push_back({source_, sample.span});
    Episode& leap = found.back();
    leap.time.high = sample.span.high;
    leap.distance = std::max(leap.distance, sample.error.norm());
    leap.step += sample.error;
  }
  return found;
}

std::vector<Point> Timeline::differences(bool of_turn) const {
  std::vector<Point> points;
  points.reserve(samples_.size());
  for (const Sample& sample : samples_)
    points.emplace_back((sample.span.low + sample.span.high) / 2,
                        of_turn ? degrees(sample.turn_error) : sample.error.norm());
  return points;
}

}  // namespace slamscope::faults
