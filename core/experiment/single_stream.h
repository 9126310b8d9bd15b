#pragma once

#include "core/experiment/source.h"

namespace slamscope {

/// Whether the filter has more than wheels, one stream, GPS and a compass: another stream, a gyro or learned
/// states.
[[nodiscard]] bool fuses_more(const Experiment& experiment);

/// The first stream that is switched on, or else the first.
[[nodiscard]] int first_stream_in_use(const Experiment& experiment);

/// The experiment without those, and with this stream as its only one, under the plain parameter names.
[[nodiscard]] Experiment with_single_stream(Experiment experiment, int stream);

}  // namespace slamscope
