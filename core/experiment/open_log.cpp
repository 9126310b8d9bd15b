#include "core/experiment/open_log.h"

#include "core/experiment/survey/scan_suggestions.h"
#include "core/io/import_parameters.h"
#include "core/io/log_reader.h"
#include "core/io/review/log_description.h"
#include "core/io/suggestions.h"
#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope {

namespace {

/// The defaults are those of one truck, which no other car shares.
void suggest_plain_car(Log& log, const Assignments& stated) {
  // A log that `simulate` wrote states its whole filter, so what it leaves out is at the default.
  const bool states_its_filter = log.suggestions.contains(key::start::sigma_theta) &&
                                 log.suggestions.contains(key::sensor::kind) &&
                                 log.suggestions.contains(key::association::method);
  if (log.control_kind != ControlKind::ackermann || states_its_filter) return;
  std::vector<std::string> names;
  for (const auto name : {key::motion::encoder_offset, key::motion::laser_ahead, key::motion::laser_left}) {
    if (!log.suggestions.contains(name) && !stated.contains(name)) names.emplace_back(name);
  }
  if (names.empty()) return;
  for (const std::string& name : names) log.suggestions[name] = "0";
  log.account.assumed.push_back(
      "The log does not say where the car's encoder or laser sits, so the middle of the rear axle is assumed "
      "(" +
      join(names, ", ") + ").");
  if (log.start_from == Log::StartFrom::fixes) suggest_start_from_fixes(log, 0);
  if (log.start_from == Log::StartFrom::truth) suggest_start_from_truth(log);
}

}  // namespace

Log open_log(const std::filesystem::path& path, const Assignments& stated, const Progress& progress) {
  Log log = read_recorded_log(path, stated, progress);
  std::vector<std::string> streams;
  streams.reserve(log.stream_count());
  for (int i = 0; i < log.stream_count(); ++i) streams.push_back(log.stream(i).name);
  if (reads_all_streams(import_parameters(stated))) {
    suggest_plain_car(log, stated);
    suggest_from_scans(log, with_plain_names(stated, streams));
  } else {
    suggest_from_scans_as_released(log);
  }
  separate_landmark_ids(log);
  describe_log(log);
  return log;
}

}  // namespace slamscope
