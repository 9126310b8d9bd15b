#include "core/metrics/events.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "core/filter/small_algebra.h"
#include "core/log/excerpts.h"
#include "core/math/statistics.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

constexpr std::size_t most_of_a_kind = 5;
/// Frames closer than this belong to one event [s].
constexpr double episode_pause = 3;
/// χ² that a right filter passes less than once in a million readings of two or three numbers.
constexpr double surprising_nis = 31;
/// 4σ, which a right filter's position passes in one frame of 3,000.
constexpr double far_outside = 16;

/// Frames in which something was amiss, close together in time.
struct Episode {
  std::size_t first = 0;
  std::size_t last = 0;
  double largest = 0;
  double total = 0;
  int frames = 0;
};

/// `amount` is 0 for a frame in which all is well.
std::vector<Episode> episodes_of(const Run& run, const std::function<double(std::size_t)>& amount) {
  std::vector<Episode> episodes;
  const std::vector<Frame>& frames = run.log().frames;
  for (std::size_t frame = 0; frame < run.frames.size(); ++frame) {
    const double size = amount(frame);
    if (!(size > 0)) continue;
    if (episodes.empty() || frames[frame].time - frames[episodes.back().last].time > episode_pause)
      episodes.push_back({frame});
    Episode& episode = episodes.back();
    episode = {episode.first, frame, std::max(episode.largest, size), episode.total + size,
               episode.frames + 1};
  }
  return episodes;
}

std::string count_of(double count, const char* one, const char* several) {
  return count == 1 ? one : format_number(count) + " " + several;
}

std::string in_metres(double length) { return format_number(length, 2) + " m"; }

/// Each episode of the decisions that `amount_of` picks, with its first such sighting.
void add_decisions(std::vector<RunEvent>& events, const Run& run,
                   const std::function<double(const Decision&)>& amount_of,
                   const std::function<std::optional<RunEvent>(const Episode&)>& describe_episode) {
  const auto amount = [&](std::size_t frame) {
    double sum = 0;
    for (const Decision& decision : run.decisions_at(frame)) sum += amount_of(decision);
    return sum;
  };
  for (const Episode& episode : episodes_of(run, amount)) {
    std::optional<RunEvent> event = describe_episode(episode);
    if (!event) continue;
    const auto decisions = run.decisions_at(episode.first);
    event->sighting = std::ranges::find_if(decisions, [&](const Decision& d) { return amount_of(d) > 0; }) -
                      decisions.begin();
    events.push_back(std::move(*event));
  }
}

void add_association_events(std::vector<RunEvent>& events, const Run& run) {
  add_decisions(
      events, run, [](const Decision& decision) { return decision.score == Score::wrong ? 1 : 0; },
      [](const Episode& episode) {
        return RunEvent{EventKind::wrong_match, episode.first, episode.total,
                        count_of(episode.total, "A wrong match", "wrong matches"),
                        "A sighting was matched to another landmark than its own. Drop it under Matches to "
                        "see what it did."};
      });
  add_decisions(
      events, run,
      [](const Decision& decision) {
        return decision.outcome == Outcome::matched && decision.nis > surprising_nis ? 1 : 0;
      },
      [&run](const Episode& episode) {
        double largest = 0;
        for (std::size_t frame = episode.first; frame <= episode.last; ++frame) {
          for (const Decision& decision : run.decisions_at(frame)) {
            if (decision.outcome == Outcome::matched) largest = std::max(largest, decision.nis);
          }
        }
        return RunEvent{
            EventKind::unlikely_sighting, episode.first, largest,
            count_of(episode.total, "An unlikely sighting is used", "unlikely sightings are used"),
            "The worst is " + format_number(std::sqrt(largest), 2) +
                "σ from what the filter expected. Check its match, and the noise."};
      });
  add_decisions(
      events, run,
      [](const Decision& decision) {
        return decision.outcome == Outcome::discarded && std::isfinite(decision.nis) ? 1 : 0;
      },
      [&run](const Episode& episode) -> std::optional<RunEvent> {
        constexpr int fewest_frames = 5;  // single discards are what a gate is for
        const FrameRecord& last = run.frames[episode.last];
        const double all =
            last.first_decision + last.decision_count - run.frames[episode.first].first_decision;
        if (episode.frames < fewest_frames || 2 * episode.total < all) return std::nullopt;
        return RunEvent{EventKind::rejections, episode.first, episode.total,
                        count_of(episode.total, "", "sightings are discarded"),
                        "Most sightings fall outside their gates for a while. See why under Matches."};
      });
}

/// From the true path or else the GPS, also if the filter does not use that.
void add_departures(std::vector<RunEvent>& events, const Run& run) {
  static constexpr std::size_t half_window = 4;  // of a running median, which a few wild fixes do not move
  const bool has_truth = run.experiment.traits.has_truth;
  const Point antenna = antenna_mount(run.parameters()).head<2>();
  const double reference_variance = has_truth ? 0 : std::pow(run.parameters()[key::gps::sigma], 2);
  std::vector<std::size_t> frames;
  std::vector<double> gaps;
  std::vector<double> squared_sigmas;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (has_truth ? !frame.truth : !frame.gps) continue;
    const FrameRecord& record = run.frames[i];
    const Point gap = has_truth ? Point((record.pose - *frame.truth).head<2>())
                                : Point(to_world(record.pose, antenna) - *frame.gps);
    const Whitening position(record.covariance + reference_variance * Matrix3::Identity(), 2);
    frames.push_back(i);
    gaps.push_back(gap.norm());
    squared_sigmas.push_back(position.positive() ? position.squared_distance({gap.x(), gap.y(), 0}) : 0);
  }
  const auto typical = [](const std::vector<double>& values, std::size_t at) {
    return *median(std::vector(
        values.begin() + static_cast<std::ptrdiff_t>(at - std::min(at, half_window)),
        values.begin() + static_cast<std::ptrdiff_t>(std::min(at + half_window + 1, values.size()))));
  };
  std::vector<double> outside(run.frames.size());
  for (std::size_t k = 0; k < frames.size(); ++k) {
    const std::size_t next = k + 1 < frames.size() ? frames[k + 1] : frames[k] + 1;
    if (typical(squared_sigmas, k) > far_outside)
      std::fill_n(&outside[frames[k]], next - frames[k], has_truth ? gaps[k] : typical(gaps, k));
  }
  for (const Episode& episode : episodes_of(run, [&](std::size_t frame) { return outside[frame]; })) {
    events.push_back(
        {EventKind::leaves_reference, episode.first, episode.largest,
         std::string(has_truth ? "It leaves the true path" : "It leaves the GPS") + ", by up to " +
             in_metres(episode.largest),
         "From here on the error is far outside the robot's ellipse. Look at what it used just before."});
  }
}

void add_frame_events(std::vector<RunEvent>& events, const Run& run) {
  for (const Episode& episode :
       episodes_of(run, [&](std::size_t frame) { return run.frames[frame].events.gps_rejected ? 1 : 0; })) {
    events.push_back({EventKind::rejections, episode.first, episode.total,
                      count_of(episode.total, "A GPS fix is rejected", "GPS fixes are rejected"),
                      "The GPS is too far from the estimate to be believed. Either of them may be wrong."});
  }
  for (std::size_t frame = 0; frame < run.frames.size(); ++frame) {
    const FrameRecord& record = run.frames[frame];
    if (!record.events.loop_closure) continue;
    const double moved = (record.pose - record.predicted).head<2>().norm();
    events.push_back(
        {EventKind::loop_closure, frame, moved, "A loop closes, by " + in_metres(moved),
         "The robot recognizes a place, and corrects its drift. That is right, unless the match is wrong."});
  }
}

}  // namespace

std::vector<RunEvent> find_events(const Run& run, const Diagnosis& verdict) {
  if (run.frames.empty()) return {};
  std::vector<RunEvent> events = find_tears(run);
  if (run.failure)
    events.push_back({EventKind::stopped, run.frames.size() - 1, 0, "The filter stops",
                      "After this frame, " + run.failure->reason + "."});
  if (verdict.lost_since)
    events.push_back({EventKind::lost, frame_at(run.log(), *verdict.lost_since), 0, "The robot gets lost",
                      "From here on, its scans contradict the map."});
  add_association_events(events, run);
  add_departures(events, run);
  add_frame_events(events, run);

  // A first tear causes those after it, whatever their size.
  const auto rank = [](const RunEvent& event) {
    return std::tuple(event.kind, event.kind == EventKind::tear ? 0 : -event.size, event.frame);
  };
  std::ranges::sort(events, {}, rank);
  std::vector<RunEvent> worst;
  for (RunEvent& event : events) {
    if (worst.size() < most_of_a_kind || worst[worst.size() - most_of_a_kind].kind != event.kind)
      worst.push_back(std::move(event));
  }
  return worst;
}

}  // namespace slamscope
