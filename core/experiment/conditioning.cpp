#include "core/experiment/conditioning.h"

#include "core/experiment/log_repairs.h"
#include "core/models/delays.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

void report_left_out(const StreamCount& count, const std::string& name, const char* what,
                     const Parameters& parameters, std::vector<std::string>& notices) {
  if (count.left_out == 0) return;
  const std::string delay = name + " of " + format_number(parameters.number(name), 6) + " s";
  notices.push_back("A " + delay + " puts " + std::to_string(count.left_out) + " of " +
                    std::to_string(count.all) + " " + what +
                    " outside the time that the odometry covers. Those are left out.");
}

}  // namespace

ConditionedLog condition_log(const Experiment& experiment) {
  const Parameters& parameters = experiment.parameters;
  ConditionedLog result{experiment.log, {}};
  result.log = with_repairs(result.log, parameters, result.notices);
  if (const Delays delays = checked_delays(parameters, *result.log); delays.any()) {
    // Scan matching needs no odometry, so it loses no scan to a delay.
    const bool needs_odometry = result.log->stream_count() > 1 || delays.moves_fixes() || delays.truth != 0 ||
                                !table::matches_scans(parameters);
    RetimedLog moved = retimed(*result.log, delays, needs_odometry ? Outside::leave_out : Outside::keep);
    for (int i = 0; i < std::ssize(moved.sensors); ++i)
      report_left_out(moved.sensors[i], name_in_stream(key::sensor::delay, moved.log, i), "scans", parameters,
                      result.notices);
    report_left_out(moved.gps, key::gps::delay, "GPS fixes", parameters, result.notices);
    report_left_out(moved.truth, key::truth::delay, "true poses", parameters, result.notices);
    result.log = std::make_shared<Log>(std::move(moved.log));
  }
  return result;
}

Assignments no_conditioning(const Log& log) {
  Assignments none = overlay(no_repairs(), {assign(key::gps::clock_rate, 0)});
  for (int i = 0; i < log.stream_count(); ++i) none[name_in_stream(key::sensor::clock_rate, log, i)] = "0";
  return none;
}

Experiment conditioned(Experiment experiment) {
  experiment.log = condition_log(experiment).log;
  experiment.parameters.apply(no_conditioning(*experiment.log));
  for (const auto& [name, none] : named_delays({}, *experiment.log))
    experiment.parameters.set_number(name, none);
  return experiment;
}

}  // namespace slamscope
