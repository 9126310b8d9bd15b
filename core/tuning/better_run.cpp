#include "core/tuning/better_run.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/log/excerpts.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"

namespace slamscope {
namespace {

/// Figures within this ratio of each other count as equal.
constexpr double noticeable = 1.02;

std::string from_to(double before, double after, const char* unit = "") {
  return std::string(after < before ? "fell" : "rose") + " from " + format_number(before, 3) + " to " +
         format_number(after, 3) + unit;
}

std::string by_ratio(double before, double after) {
  return after > 2 * before
             ? format_number(after / before, 2) + " times as much"
             : format_number(100 * std::abs(after / before - 1), 2) + (after < before ? "% less" : "% more");
}

bool differ(double a, double b) { return std::max(a, b) > noticeable * std::min(a, b); }

/// By the ellipses, where the truth can judge them.
RunRanking rank_by_nees(const Summary& before, const Summary& after) {
  constexpr double right_nees = 3;
  constexpr double noticeable_ratio = 1.25;  // one run's mean NEES is no more exact than this
  if (!before.mean_nees || !after.mean_nees) return {Better::neither, ""};
  const double gain =
      std::abs(std::log(*before.mean_nees / right_nees)) - std::abs(std::log(*after.mean_nees / right_nees));
  if (!(std::abs(gain) > std::log(noticeable_ratio))) return {Better::neither, ""};
  return {gain > 0 ? Better::live : Better::pinned,
          std::string(" Its ellipses fit the error ") + (gain > 0 ? "better" : "less well") + ": the NEES " +
              from_to(*before.mean_nees, *after.mean_nees) + ", where 3 is right."};
}

RunRanking rank_by_error(const std::string& error, double before, double after, const RunRanking& ellipses) {
  if (!differ(before, after))
    return {ellipses.better, error + " stays at about " + format_number(after, 2) + " m." + ellipses.text};
  return {after < before ? Better::live : Better::pinned,
          error + " " + from_to(before, after, " m") +
              (before > 0 ? ", which is " + by_ratio(before, after) : "") + "." + ellipses.text};
}

RunRanking rank_by_likelihood(const Run& pinned, const Run& live) {
  const fit::Likelihood before(pinned);
  const fit::Likelihood after(live);
  const double ratio = std::exp(before.cost() - after.cost());
  if (!std::isfinite(ratio) || differ(before.readings(), after.readings()))
    return {Better::cannot_tell,
            "There is no truth to judge by, and the two runs do not predict the same readings."};
  // One reading's cost varies by about 1, so this is two standard errors of the mean.
  const double chance = 2 / std::sqrt(std::max<double>(after.readings(), 1));
  if (!differ(ratio, 1) || std::abs(std::log(ratio)) < chance)
    return {Better::neither,
            "There is no truth to judge by, and both predict the readings about equally well."};
  return {ratio > 1 ? Better::live : Better::pinned,
          "It predicts each reading " + format_number(std::max(ratio, 1 / ratio), 3) +
              (ratio > 1 ? " times as well" : " times less well") +
              ", by their likelihood. There is no truth to judge the path by."};
}

std::size_t onset_of(std::span<const double> gaps) {
  constexpr double still_small = 0.1;  // of the largest
  const double largest = std::ranges::max(gaps);
  std::size_t onset =
      std::ranges::find_if(gaps, [&](double gap) { return gap >= largest / 2; }) - gaps.begin();
  while (onset > 0 && gaps[onset - 1] > still_small * largest) --onset;
  return onset;
}

bool has_other_true_noise(const Run& pinned, const Run& live) {
  const auto is_linked = [](const Run& run) {
    return run.log().simulated && run.parameters()[key::sim::link];
  };
  return is_linked(pinned) && is_linked(live) &&
         std::ranges::any_of(live.parameters().differences_from(pinned.parameters()),
                             [](const auto& change) { return parameter(change.first).is_fitted_noise(); });
}

RunRanking rank_by_figures(const Run& pinned, const Summary& pinned_summary, const Run& live,
                           const Summary& live_summary) {
  if (pinned.partial || live.partial) return {Better::cannot_tell, "One of the runs is not finished."};
  if (pinned.failure && live.failure)
    return {Better::cannot_tell, "Both runs stop before the end of the log."};
  if (pinned.failure || live.failure)
    return {live.failure ? Better::pinned : Better::live,
            live.failure ? "It stops before the end of the log." : "It reaches the end of the log."};
  const Summary& before = pinned_summary;
  const Summary& after = live_summary;
  const auto both = [&](std::optional<double> Summary::*figure) { return before.*figure && after.*figure; };
  const auto by_error = [&](const char* error, std::optional<double> Summary::*figure) {
    return rank_by_error(error, *(before.*figure), *(after.*figure), rank_by_nees(before, after));
  };
  const auto uses_gps = [](const Run& run) { return std::ranges::any_of(run.aids, &AidRecord::is_fix); };
  if (both(&Summary::position_rmse)) return by_error("The position error", &Summary::position_rmse);
  // Following a GPS more closely is no gain.
  if (both(&Summary::gps_aligned_rmse) && !uses_gps(pinned) && !uses_gps(live))
    return by_error("The distance from the GPS", &Summary::gps_aligned_rmse);
  if (both(&Summary::landmark_aligned_rmse))
    return by_error("The map's error", &Summary::landmark_aligned_rmse);
  if (both(&Summary::sharpness) && differ(*before.sharpness, *after.sharpness)) {
    const bool is_sharper = *after.sharpness > *before.sharpness;
    return {is_sharper ? Better::live : Better::pinned,
            std::string("The scans lie on each other ") + (is_sharper ? "better" : "less well") +
                ": their sharpness " + from_to(*before.sharpness, *after.sharpness) + "."};
  }
  return rank_by_likelihood(pinned, live);
}

}  // namespace

RunRanking rank_runs(const Run& pinned, const Summary& pinned_summary, const Run& live,
                     const Summary& live_summary) {
  RunRanking ranking = rank_by_figures(pinned, pinned_summary, live, live_summary);
  if (has_other_true_noise(pinned, live))
    ranking.text += " The readings differ too, because the simulated noise follows the sliders.";
  return ranking;
}

std::optional<Parting> find_parting(const Run& pinned, const Run& live) {
  constexpr double rounding = 1e-6;  // [m]
  const bool same_frames = &pinned.log() == &live.log();
  std::vector<double> gaps;
  gaps.reserve(live.frames.size());
  for (std::size_t frame = 0; frame < live.frames.size(); ++frame) {
    const std::size_t same = same_frames ? frame : same_moment(live.log(), frame, pinned.log());
    if (same >= pinned.frames.size()) break;
    gaps.push_back((live.frames[frame].pose - pinned.frames[same].pose).head<2>().norm());
  }
  if (gaps.empty() || std::ranges::max(gaps) < rounding) return std::nullopt;
  return Parting{onset_of(gaps), std::ranges::max(gaps)};
}

}  // namespace slamscope
