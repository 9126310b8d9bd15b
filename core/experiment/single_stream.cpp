#include "core/experiment/single_stream.h"

#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope {

bool fuses_more(const Experiment& experiment) {
  const Parameters& parameters = experiment.parameters;
  return experiment.log->stream_count() > 1 ||
         (experiment.traits.has_gyro && parameters[key::gyro::enabled]) ||
         !parameters[key::filter::learn].empty();
}

int first_stream_in_use(const Experiment& experiment) {
  for (int i = 0; i < experiment.log->stream_count(); ++i) {
    if (experiment.parameters.flag(name_in_stream(key::sensor::enabled, *experiment.log, i))) return i;
  }
  return 0;
}

Experiment with_single_stream(Experiment experiment, int stream) {
  if (!fuses_more(experiment)) return experiment;
  experiment.parameters = stream_parameters(experiment.parameters, *experiment.log, stream);
  experiment.parameters.apply({assign(key::gyro::enabled, false), assign(key::filter::learn, "")});
  if (experiment.log->stream_count() == 1) return experiment;
  if (stream > 0) experiment.sensor = nullptr;
  experiment.log = std::make_shared<Log>(only_stream(*experiment.log, stream));
  experiment.traits = traits_of(*experiment.log);
  return experiment;
}

}  // namespace slamscope
