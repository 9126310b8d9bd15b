#include "core/diagnosis/landmark_faults.h"

#include <algorithm>
#include <set>

#include "core/diagnosis/cause_wording.h"
#include "core/diagnosis/comparison/windows.h"
#include "core/diagnosis/wording.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

/// How far a landmark seems to move in one window, if odometry holds.
struct Displacement {
  Range span;
  int id;
  double distance;  ///< [m]
  double range;     ///< [m]
  bool is_large = false;
};

std::vector<Displacement> displacements_of(const Comparison& c, std::size_t source, bool is_alone) {
  constexpr double least = 0.15;  // [m]
  constexpr double least_by_range = 0.04;
  constexpr double beyond_the_rest = 5;  // times the median
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  const MotionSource& own = c.sources.all[source];
  std::vector<Displacement> all;
  std::vector<double> distances;
  for (const Window& window : c.covered(source, long_windows(c.sources, source, c.drive.speed))) {
    const Observation& a = own.observations[window.members.front()];
    const Observation& b = own.observations[window.members.back()];
    const auto place = [&](const Observation& each) {
      return to_world(reckoning.pose_of(source, each.time), reckoning.point_of(source, each));
    };
    distances.push_back((place(b) - place(a)).norm());
    all.push_back({reckoning.span_of(source, window), a.series, distances.back(),
                   reckoning.point_of(source, a).norm()});
  }
  const double usual = is_alone ? 0 : median(distances).value_or(0);
  for (Displacement& each : all)
    each.is_large = each.distance > std::max(least + least_by_range * each.range, beyond_the_rest * usual);
  return all;
}

/// The stretch of a landmark's windows that speaks most for its moving, and the log of the odds that it does.
std::pair<Range, double> most_moving(const std::vector<Displacement>& all, int id, double chance) {
  constexpr double while_moving = 0.8;  // the share of its windows that then show it
  std::pair<Range, double> best{{}, 0};
  std::pair<Range, double> run{{}, 0};
  for (const Displacement& each : all) {
    if (each.id != id) continue;
    if (run.second <= 0) run = {each.span, 0};
    run.first.high = each.span.high;
    run.second += std::log(each.is_large ? while_moving / chance : (1 - while_moving) / (1 - chance));
    if (run.second > best.second) best = run;
  }
  return best;
}

}  // namespace

std::string landmarks_text(const std::vector<int>& ids, const Log& log) {
  std::vector<std::string> names;
  names.reserve(ids.size());
  for (const int id : ids) names.push_back(log.names.of(id));
  return (ids.size() == 1 ? "landmark " : "landmarks ") + in_a_sentence(names);
}

std::optional<Finding> find_moving_landmarks(const Comparison& c, std::size_t source, bool is_vouched_for,
                                             const Log& log) {
  constexpr double plain_odds = 25;  // as a logarithm
  constexpr double few = 0.12;       // of the others' windows
  const MotionSource& own = c.sources.all[source];
  if (!own.has_ids || (own.reads != Reads::points && own.reads != Reads::tags)) return std::nullopt;
  std::set<int> ids;
  for (const Observation& each : own.observations) ids.insert(each.series);
  const std::vector<Displacement> all = displacements_of(c, source, ids.size() == 1);
  const double share = static_cast<double>(std::ranges::count(all, true, &Displacement::is_large)) /
                       std::max(1.0, static_cast<double>(all.size()));
  std::set<int> suspects;
  for (const Displacement& each : all) {
    if (each.is_large) suspects.insert(each.id);
  }
  Finding finding{
      .cause = "moving_landmark",
      .title = "A landmark moves",
      .text = {},
      .gain = 2 * plain_gain,
      .evidence = {
          "time [s]", "how far it seems to move in a few seconds [m]", {}, {}, "moving", "the others"}};
  for (const int id : suspects) {
    const auto [time, odds] = most_moving(all, id, ids.size() == 1 ? 0.02 : std::clamp(share, 0.02, 0.3));
    if (odds < plain_odds) continue;
    Moments others;
    Moments itself;
    for (const Displacement& each : all) {
      if (each.span.low >= time.low && each.span.high <= time.high)
        (each.id == id ? itself : others).add(each.is_large ? 1 : 0);
    }
    // Sightings that are merely noisy at a distance or in a turn are not so for long.
    const bool is_compared = 3 * others.count() >= itself.count();
    if (time.high - time.low < 5 || (is_compared ? others.mean() > few : !is_vouched_for)) continue;
    finding.landmarks.push_back(id);
    finding.times.push_back(time);
    finding.fix = with_fix(finding.fix, {{key::map::ignore, std::to_string(id)}});
  }
  if (finding.landmarks.empty()) return std::nullopt;
  for (const Displacement& each : all)
    (std::ranges::count(finding.landmarks, each.id) > 0 ? finding.evidence.before : finding.evidence.after)
        .emplace_back(each.span.low, each.distance);
  std::ranges::sort(finding.times, {}, &Range::low);
  finding.text = capitalized(landmarks_text(finding.landmarks, log)) +
                 (finding.landmarks.size() == 1 ? " moves " : " move ") + times_text(finding.times) +
                 ". Was it carried, or is it on another robot?";
  finding.details = "Everything else agrees with the wheels then. The fix leaves its sightings out.";
  return finding;
}

std::optional<Finding> find_tag_flips(const Comparison& c, std::size_t source, const Log& log) {
  constexpr double leap_sigmas = 5;
  constexpr double least_leap = 0.2;  // [rad]
  constexpr double least_share = 0.03;
  const MotionSource& own = c.sources.all[source];
  const std::string sigma = name_in_stream(key::sensor::sigma_tag_theta, log, own.stream);
  if (!own.has_tag_headings) return std::nullopt;
  const std::vector<Window> windows = c.covered(source, brief_windows(own, c.drive.speed, false));
  const Rows rows = c.rows_of(source, windows);
  const Eigen::ArrayXd sigmas = (rows.error / rows.sigma).abs();
  Finding finding{.cause = "tag_flips",
                  .title = about(own, "The headings of tags flip", log),
                  .text = {},
                  .fix = {{sigma, format_number(unused_heading_sigma)}},
                  .gain = plain_gain,
                  .evidence = {"range [m]", "a tag's turn minus the wheels' [°]", {}, {}}};
  Moments flips;
  std::set<int> ids;
  for (Eigen::Index i = 2; i < rows.size(); i += 3) {  // range, bearing and heading
    if (std::max(sigmas[i - 2], sigmas[i - 1]) > leap_sigmas / 2) continue;
    const Observation& seen = own.observations[windows[rows.window[i]].members.back()];
    const double error = rows.error[i] / std::abs(c.now[source][Term::turn_scale]);
    const bool is_flip = sigmas[i] > leap_sigmas && std::abs(error) > least_leap;
    flips.add(is_flip ? 1 : 0);
    if (is_flip && own.has_ids) ids.insert(seen.series);
    finding.evidence.before.emplace_back(seen.value.head<2>().norm(), degrees(error));
  }
  const double share = flips.mean().value_or(0);
  if (share < least_share || share * flips.count() < 10) return std::nullopt;
  finding.landmarks.assign(ids.begin(), ids.end());
  finding.text =
      "A tag's heading flips in " + format_number(std::round(100 * share)) +
      "% of successive sightings, while its position stays. Use only the tags' positions, as the fix does.";
  finding.details = "To a camera, a small or distant tag looks the same in two orientations.";
  return finding;
}

}  // namespace slamscope::faults
