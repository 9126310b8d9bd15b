// An estimate on another clock is found by its motion, which needs no common frame.
#include <algorithm>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"

namespace slamscope::own {
namespace {

class ClockSearch {
 public:
  ClockSearch(const BestPath& best, std::span<const EstimatedPose> poses) : best_(best) {
    constexpr std::size_t most_steps = 100;
    constexpr double step_seconds = 2;
    for (std::size_t i = 0; i < poses.size(); i += poses.size() / most_steps + 1) {
      const auto last =
          std::ranges::lower_bound(poses, poses[i].time + step_seconds, {}, &EstimatedPose::time);
      if (last != poses.end())
        steps_.push_back({poses[i].time, last->time, between(poses[i].pose, last->pose)});
    }
    const double share =
        (best.path.times.back() - best.path.times.front()) / (poses.back().time - poses[0].time);
    fewest_steps_ = std::max(1.0, std::min(share, 1.0) * static_cast<double>(steps_.size()) / 2);
  }

  /// The mean over the steps; infinite unless half of the shorter record overlaps the other.
  [[nodiscard]] double cost(double shift) const {
    Moments costs;
    for (const Step& step : steps_) {
      if (best_.covers(step.from + shift) && best_.covers(step.to + shift))
        costs.add(step_cost(step.motion, best_.path.step(step.from + shift, step.to + shift)));
    }
    return costs.count() < fewest_steps_ ? HUGE_VAL : *costs.mean();
  }

  /// The best of `count` shifts from `first` on. Each finite cost is added to `costs`.
  double best_among(double first, double spacing, std::int64_t count, std::vector<double>& costs) const {
    std::pair<double, double> least(HUGE_VAL, first);
    for (std::int64_t i = 0; i < count; ++i) {
      const double shift = first + spacing * static_cast<double>(i);
      const double here = cost(shift);
      if (std::isfinite(here)) costs.push_back(here);
      least = std::min(least, {here, shift});
    }
    return least.second;
  }

 private:
  struct Step {
    double from;
    double to;
    Pose motion;
  };

  const BestPath& best_;
  std::vector<Step> steps_;
  double fewest_steps_;
};

}  // namespace

std::optional<double> clock_shift(const BestPath& best, const OwnEstimate& estimate,
                                  std::vector<std::string>& notices) {
  constexpr double plainly_better = 0.3;  // a factor on the cost
  constexpr double close_fit = 0.05;      // [m]
  constexpr double most_shifts = 40'000;
  const std::span<const EstimatedPose> poses = estimate.poses;
  const std::vector<double>& times = best.path.times;
  const bool overlaps = poses.front().time <= times.back() && poses.back().time >= times.front();
  if (estimate.is_on_logs_clock) return 0;
  const ClockSearch search(best, poses);
  if (search.cost(0) < close_fit * close_fit) return 0;

  const double span = times.back() - times.front() + poses.back().time - poses.front().time;
  const double spacing = std::max(0.25, span / most_shifts);
  std::vector<double> costs;
  double shift =
      search.best_among(times.front() - poses.back().time, spacing, std::llround(span / spacing), costs);
  const double usual = median(costs).value_or(0);
  shift = search.best_among(shift - spacing, spacing / 50, 100, costs);
  const bool fits = search.cost(shift) < plainly_better * std::min(usual, search.cost(0));
  if (overlaps && (!fits || std::abs(shift) <= longest_lag)) return 0;
  if (!fits) {
    notices.push_back(estimate.name +
                      " is on another clock than the log, and its motion fits no stretch of the drive. Is it "
                      "of this drive, with times in seconds?");
    return std::nullopt;
  }
  notices.push_back(estimate.name + " is on another clock. Its motion fits the log's with " +
                    format_number(std::round(100 * shift) / 100, 14) +
                    " s added to its times, so a constant lag cannot be detected.");
  return shift;
}

}  // namespace slamscope::own
