#include "core/experiment/conditioning.h"

#include "core/log/repeats.h"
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

void swap_ids(const std::vector<std::vector<double>>& pairs, Log& log) {
  const auto find = [&](double id) {
    const auto found = std::find_if(log.landmarks.begin(), log.landmarks.end(),
                                    [&](const TrueLandmark& l) { return l.id == id; });
    if (found == log.landmarks.end())
      throw InputError("map.swap_ids: the log's map has no landmark " + format_number(id));
    return found;
  };
  for (const std::vector<double>& pair : pairs) std::swap(find(pair[0])->id, find(pair[1])->id);
}

}  // namespace

ConditionedLog condition_log(const Experiment& experiment) {
  const Parameters& parameters = experiment.parameters;
  ConditionedLog result{experiment.log, {}};
  if (const auto pairs = parse_rows(key::map::swap_ids, parameters[key::map::swap_ids], 2, 2);
      !pairs.empty()) {
    auto log = std::make_shared<Log>(*result.log);
    swap_ids(pairs, *log);
    result.log = std::move(log);
  }
  if (parameters[key::filter::drop_repeats]) {
    auto log = std::make_shared<Log>(*result.log);
    if (const RepeatCount dropped = drop_repeats(*log); dropped.total() > 0) {
      result.notices.push_back(describe(dropped) + " repeat the one before, and are left out.");
      result.log = std::move(log);
    }
  }
  if (const Delays delays = checked_delays(parameters, *result.log); delays.any()) {
    // Scan matching needs no odometry, so it loses no scan to a delay.
    const bool needs_odometry = result.log->stream_count() > 1 || delays.gps != 0 || delays.truth != 0 ||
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

Experiment conditioned(Experiment experiment) {
  experiment.log = condition_log(experiment).log;
  experiment.parameters.apply({assign(key::filter::drop_repeats, false), assign(key::map::swap_ids, "")});
  for (const auto& [name, none] : named_delays({}, *experiment.log))
    experiment.parameters.set_number(name, none);
  return experiment;
}

}  // namespace slamscope
