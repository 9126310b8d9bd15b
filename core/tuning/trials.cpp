#include "core/tuning/trials.h"

#include <map>

#include "core/experiment/conditioning.h"
#include "core/experiment/sensing.h"
#include "core/log/excerpts.h"
#include "core/log/streams.h"
#include "core/models/delays.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/run/stepper.h"

namespace slamscope::fit {
namespace {

/// A parked robot shows nothing, so only frames in motion count; and slow faults need most of a minute to
/// show.
std::size_t frames_for(const Log& log, Length length) {
  constexpr double least_seconds = 45;
  constexpr double work_of_a_scan = 10;
  const auto wanted = static_cast<double>(length);
  double work = 0;
  double seconds = 0;
  bool moving = true;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    const Frame& frame = log.frames[i];
    if (frame.control) moving = !frame.control->value.isZero(0);
    if (!moving) continue;
    work += 1 + 2 * static_cast<double>(frame.sightings.size()) + (frame.scan ? work_of_a_scan : 0);
    seconds += i == 0 ? 0 : frame.time - log.frames[i - 1].time;
    if (work > wanted && (seconds > least_seconds || work > 4 * wanted)) return i;
  }
  return log.frames.size();
}

/// Leaves in each frame just the sightings that the filter would take from it, as the sensor would report
/// them.
void sense_once(Experiment experiment, Log& log, const Progress& progress) {
  experiment.parameters.set(key::start::find, false);
  const Setup setup(experiment);
  std::vector<SensorCalibration> as_read;
  as_read.reserve(setup.sensor_count());
  for (int i = 0; i < setup.sensor_count(); ++i)
    as_read.push_back(SensorCalibration(setup.sensor(i).parameters).inverse());
  Sensing sensing(setup);
  for (Frame& frame : log.frames) {
    if (setup.task != Task::mapping) frame.truth.reset();
    if (frame.scan) {
      progress.report(0);
      sensing.sense(setup, frame);
      frame.scan.reset();
      frame.sightings.clear();
      for (const Sighting& sighting : sensing.sightings())
        frame.sightings.push_back(
            as_read[sighting.stream].corrected(sighting, log.kind_of_stream(sighting.stream)));
    } else {
      std::erase_if(frame.sightings, [&](const Sighting& sighting) {
        const SensorSetup& sensor = setup.sensor(sighting.stream);
        return !sensor.enabled || (!setup.traits.simulated && !sensor.is_in_view(sighting));
      });
    }
  }
}

/// By id, the first decision after the landmark was last placed. One that was dropped has none.
std::map<int, std::size_t> first_sound_decisions(const Run& run) {
  std::map<int, std::size_t> first;
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (landmark.known || landmark.sightings > 1) first[landmark.id] = 0;
  }
  for (std::size_t i = 0; i < run.decisions.size(); ++i) {
    const Decision& decision = run.decisions[i];
    if (decision.reason == Reason::placed_again && first.contains(decision.landmark))
      first[decision.landmark] = i;
  }
  return first;
}

Log with_final_decisions(const Run& run) {
  constexpr double wild_heading_nis = 30;
  Log log = first_frames(run.log(), run.frames.size());
  const std::map<int, std::size_t> first_sound = first_sound_decisions(run);
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    std::vector<Sighting>& sightings = log.frames[i].sightings;
    const auto decisions = run.decisions_at(i);
    std::ranges::stable_sort(sightings, {}, &Sighting::stream);  // as the filter takes them
    sightings.resize(decisions.size());
    for (std::size_t k = 0; k < decisions.size(); ++k) {
      const auto sound = first_sound.find(decisions[k].landmark);
      const bool kept = decisions[k].outcome != Outcome::discarded && sound != first_sound.end() &&
                        run.frames[i].first_decision + k >= sound->second;
      sightings[k].id = kept ? decisions[k].landmark : no_id;
    }
    std::erase_if(sightings, [](const Sighting& sighting) { return sighting.id == no_id; });
  }
  for (const AidRecord& aid : run.aids) {
    if (!aid.used) log.frames[aid.frame].gps.reset();
    if (!aid.is_fix && aid.nis > wild_heading_nis) log.frames[aid.frame].compass.reset();
  }
  return log;
}

/// So that a small change of a delay moves no reading out of the drive, and every trial has the same ones.
void clear_the_ends(Log& log) {
  const auto drives = [](const Frame& frame) { return frame.control.has_value(); };
  const auto first = std::find_if(log.frames.begin(), log.frames.end(), drives);
  if (first == log.frames.end()) return;
  const double end = std::find_if(log.frames.rbegin(), log.frames.rend(), drives)->time;
  const double margin = 1.5 * odometry_period(log);
  for (Frame& frame : log.frames) {
    if (frame.time > first->time + margin && frame.time < end - margin) continue;
    frame.sightings.clear();
    frame.gps.reset();
  }
}

}  // namespace

Trials::Trials(const Experiment& experiment, const Parameters& parameters, Length length,
               const Progress& progress)
    : base_(experiment), delays_(delays_of(parameters, *experiment.log)), progress_(progress) {
  base_.parameters = parameters;
  base_ = conditioned(std::move(base_));
  auto log = std::make_shared<Log>(first_frames(*base_.log, frames_for(*base_.log, length)));
  is_whole_log_ = log->frames.size() == base_.log->frames.size();
  sense_once(base_, *log, progress);
  base_.log = std::move(log);
  base_.traits.has_scans = false;
  for (StreamTraits& stream : base_.traits.streams) stream.has_scans = false;
  base_.traits.simulated = true;  // whose sightings are in view already
  pinned_ = overlay(no_conditioning(*base_.log), {assign(key::truth::delay, 0)});
}

Experiment Trials::with(const Parameters& parameters) const {
  ++*count_;
  Experiment trial{base_.log, base_.traits, parameters, base_.sensor, base_.motion};
  trial.parameters.apply(pinned_);
  for (const auto& [name, taken_off] : named_delays(delays_, log())) {
    if (!pinned_.contains(name)) trial.parameters.set_number(name, parameters.number(name) - taken_off);
  }
  return trial;
}

std::shared_ptr<const Run> Trials::run(const Parameters& parameters) const {
  progress_.report(0);
  try {
    return compute_run(with(parameters), {.progress = progress_.part(0, 0)});
  } catch (const InputError&) {
    return nullptr;
  }
}

Trials Trials::frozen(const Parameters& parameters) const {
  const auto decided = run(parameters);
  if (!decided) return on(first_frames(log(), 0));
  Log final_log = with_final_decisions(*decided);
  clear_the_ends(final_log);
  Trials trials = on(std::move(final_log));
  trials.delays_ = delays_of(parameters, log());
  const Setup& setup = decided->setup();
  trials.pinned_ = overlay(pinned_, {assign(key::debug::overrides, ""), assign(key::gps::gate, 1e12),
                                     assign(key::start::find, false)});
  if (setup.sensor_count() == 1)
    assign(trials.pinned_, key::filter::augment,
           setup.augments_in_order ? AugmentOrder::in_order : AugmentOrder::last);
  for (int i = 0; i < setup.sensor_count(); ++i) {
    trials.pinned_ = overlay(
        trials.pinned_, in_stream({assign(key::association::method, AssociationMethod::known),
                                   assign(key::association::robust, false),
                                   assign(key::association::gate_known, false), assign(key::map::confirm, 1)},
                                  log(), i));
  }
  if (parameters[key::start::find]) {
    const Vector3 variances = setup.start_covariance.diagonal();
    trials.pinned_ = overlay(trials.pinned_, start_at(setup.start, std::sqrt(variances.head<2>().maxCoeff()),
                                                      std::sqrt(variances.z())));
  }
  return trials;
}

Trials Trials::on(Log log) const {
  Trials trials = *this;
  trials.base_.log = std::make_shared<Log>(std::move(log));
  return trials;
}

Length affordable_length(const Trials& medium, const Parameters& parameters) {
  constexpr std::size_t small_map = 60;
  if (medium.is_whole_log()) return Length::medium;
  if (parameters[key::filter::task] == Task::localization) return Length::lengthy;
  const auto run = medium.run(parameters);
  return run && run->last.landmarks.size() < small_map ? Length::lengthy : Length::medium;
}

bool is_crowded(const Log& log) {
  constexpr std::size_t crowd = 30;
  std::size_t sightings = 0;
  std::size_t readings = 0;
  for (const Frame& frame : log.frames) {
    sightings += frame.sightings.size();
    readings += frame.sightings.empty() ? 0 : 1;
  }
  return sightings > crowd * readings;
}

Parameters with_robust_association(Parameters parameters, const Log& log) {
  constexpr int sightings_to_confirm = 3;
  constexpr double readings_of_patience = 10;
  constexpr int crowded_search_limit = 100;
  for (int stream = 0; stream < log.stream_count(); ++stream) {
    const Parameters own = stream_parameters(parameters, log, stream);
    const auto at_least = [&](Key<double> key, double value) {
      return assign(key, std::max(value, own[key]));
    };
    Assignments wide = {assign(key::association::robust, true), assign(key::association::ambiguity_margin, 0),
                        at_least(key::association::match_gate, 0.9999),
                        at_least(key::association::new_gate, 0.9999999), at_least(key::gps::gate, 30)};
    const auto readings =
        std::ranges::count_if(log.frames, [&](const Frame& frame) { return holds_stream(frame, stream); });
    if (own[key::association::method] != AssociationMethod::known && own[key::map::confirm] == 1 &&
        readings > 0) {
      const double period =
          (log.frames.back().time - log.frames.front().time) / static_cast<double>(readings);
      wide.insert({assign(key::map::confirm, sightings_to_confirm),
                   at_least(key::map::patience, std::min(1e9, readings_of_patience * period))});
    }
    // Under wide gates JCBB would spend its whole limit in every frame, long after a crowd has pinned the
    // pose down.
    if (is_crowded(log))
      assign(wide, key::association::search_limit,
             std::min(own[key::association::search_limit], crowded_search_limit));
    parameters.apply(in_stream(wide, log, stream));
  }
  return parameters;
}

Assignments start_at(const Pose& pose, double sigma_xy, double sigma_theta) {
  return {{key::start::x, format_number(pose.x())},
          {key::start::y, format_number(pose.y())},
          {key::start::theta, format_number(wrap(pose.z()))},
          {key::start::sigma_xy, format_number(sigma_xy)},
          {key::start::sigma_theta, format_number(sigma_theta)}};
}

}  // namespace slamscope::fit
