#include "core/experiment/account.h"

#include "core/experiment/setup.h"
#include "core/io/review/log_description.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/labels.h"

namespace slamscope {

Account account_of(const Experiment& experiment) {
  Account account = experiment.log->account;
  if (experiment.log->simulated) {
    account.used = {"No file: the drive is simulated.", contents_of(*experiment.log)};
    account.assumed = experiment.log->notices;
  }
  const Setup setup(experiment);
  for (const std::string& notice : setup.notices)
    (notice.ends_with("left out.") || notice.find("left out (") != std::string::npos ? account.ignored
                                                                                     : account.assumed)
        .push_back(notice);
  for (const auto name : {key::motion::track, key::motion::wheelbase, key::motion::encoder_offset,
                          key::motion::laser_ahead, key::motion::laser_left}) {
    const Parameters& p = experiment.parameters;
    if (!setup.traits.simulated && p.applies(parameter(name), setup.traits) &&
        !experiment.log->suggestions.contains(name) && p.text(name) == Parameters().text(name))
      account.assumed.push_back("The log gives no value for " + label_in_a_sentence(name) +
                                ", so it is the default, " + p.text(name) + " m (" + std::string(name) +
                                ").");
  }
  std::size_t out_of_view = 0;
  for (const Frame& frame : setup.log->frames) {
    for (const Sighting& sighting : frame.sightings)
      out_of_view += setup.traits.simulated || setup.is_in_view(sighting) ? 0 : 1;
  }
  if (out_of_view > 0)
    account.ignored.push_back("The filter leaves out " + counted(out_of_view, "sighting") +
                              " outside the sensor's range or field of view (sensor.max_range, sensor.fov).");
  if (setup.traits.has_gps && !setup.gps_variance)
    account.ignored.emplace_back("With these settings the GPS fixes serve only for scoring.");
  if (setup.traits.has_compass && !setup.compass_variance)
    account.ignored.emplace_back("With these settings the compass is not used.");
  return account;
}

}  // namespace slamscope
