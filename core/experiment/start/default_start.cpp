#include "core/experiment/start/default_start.h"

#include "core/experiment/log_repairs.h"
#include "core/io/suggestions.h"
#include "core/log/excerpts.h"
#include "core/models/delays.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope {
namespace {

/// Whether any parameter that the reader could not know bears on where odometry, fixes or truth say the robot
/// is.
bool reckoning_has_changed(const Log& log, const Parameters& parameters) {
  Parameters suggested;
  suggested.apply(log.suggestions);
  const Assignments changed = parameters.differences_from(suggested);
  return std::any_of(changed.begin(), changed.end(), [&](const auto& entry) {
    const ParameterSpec& spec = parameter(entry.first);
    // The fixes' heading is found over many metres of odometry, which a wrong geometry bends.
    const bool is_calibration =
        spec.role == Role::mounting || spec.role == Role::clock || spec.role == Role::calibration;
    return (is_calibration && !plain_row(spec).per_stream) ||
           (spec.role == Role::geometry && log.start_from == Log::StartFrom::fixes);
  });
}

/// Enough frames for the reckoning, which looks at the first true pose, or at the first 20 m of fixes.
std::size_t opening_length(const Log& log, double delay) {
  constexpr double enough_travel = 40;  // [m]
  constexpr int enough_fixes = 50;
  std::optional<Point> first_fix;
  int fixes = 0;
  for (const Frame& frame : log.frames) {
    if (frame.gps && !first_fix) first_fix = frame.gps;
    const bool enough =
        log.start_from == Log::StartFrom::truth
            ? frame.truth && !std::isnan(frame.truth->z())
            : frame.gps && ++fixes >= enough_fixes && (*frame.gps - *first_fix).norm() > enough_travel;
    if (enough) return frame_at(log, frame.time + 2 * std::abs(delay) + 10) + 2;
  }
  return log.frames.size();
}

}  // namespace

Assignments default_start(const Log& log, const LogTraits& traits, const Parameters& parameters,
                          const Assignments& stated) {
  if (states_start(stated)) return {};
  // A start in another frame than the map says nothing of where on it the robot is.
  if (!states_start(log.suggestions) ||
      (!log.map_shares_frame && log.start_from == Log::StartFrom::nothing)) {
    // A stated sigma says how far from the origin the robot starts, which is a start too.
    const bool has_own = std::any_of(stated.begin(), stated.end(), [](const auto& entry) {
      const Role role = parameter(entry.first).role;
      return role == Role::start || role == Role::start_noise;
    });
    const bool finds = !has_own && !log.suggestions.contains(key::start::find) &&
                       (traits.has_grid || (traits.has_map && !traits.has_truth)) &&
                       parameters[key::filter::task] == Task::localization;
    return finds ? Assignments{assign(key::start::find, true)} : Assignments{};
  }
  if (log.start_from == Log::StartFrom::nothing || !reckoning_has_changed(log, parameters)) return {};

  const bool from_truth = log.start_from == Log::StartFrom::truth;
  const Delays all = delays_of(parameters);
  const Delays delays = from_truth ? Delays{.truth = all.truth} : Delays{.gps = all.gps};
  std::vector<std::string> unheard;
  const auto repaired =
      with_repairs(std::make_shared<Log>(first_frames(log, opening_length(log, delays.truth + delays.gps))),
                   parameters, unheard);
  Log opening = retimed(*repaired, delays, Outside::leave_out).log;
  opening.suggestions = parameters.differences_from(Parameters());
  const bool reckoned = from_truth ? suggest_start_from_truth(opening)
                                   : suggest_start_from_fixes(opening, parameters[key::start::theta]);
  Assignments start;
  for (const auto name : {key::start::x, key::start::y, key::start::theta}) {
    if (reckoned && opening.suggestions.contains(name)) start[name] = opening.suggestions[name];
  }
  return start;
}

Experiment with_changes(Experiment experiment, const Assignments& changes) {
  const Log& log = *experiment.log;
  const auto reckoned = [&] {
    Parameters parameters = experiment.parameters;
    for (const auto name : {key::start::x, key::start::y, key::start::theta}) {
      if (log.suggestions.contains(name)) parameters.set(name, log.suggestions.at(name));
    }
    parameters.apply(default_start(log, experiment.traits, parameters, {}));
    return parameters;
  };
  const bool follows = log.start_from != Log::StartFrom::nothing && !states_start(changes) &&
                       reckoned() == experiment.parameters;
  experiment.parameters.apply(changes);
  if (follows) experiment.parameters = reckoned();
  return experiment;
}

}  // namespace slamscope
