#pragma once

#include <functional>

#include "core/signals/signals.h"

namespace slamscope::signal_sources {

/// What the filter saw, sighting by sighting, which a run does not keep.
struct SightingTrace {
  struct Entry {
    double time = 0;
    int stream = 0;
    int landmark = no_id;
    Vector3 value = Vector3::Zero();
    Vector3 innovation = Vector3::Constant(std::nan(""));
  };
  std::vector<Entry> entries;
};

/// What the signals of one request share.
class Context {
 public:
  Context(const Run& run, Progress progress) : run(run), progress(std::move(progress)) {}

  /// Replays the filter, once.
  [[nodiscard]] const SightingTrace& sightings();

  const Run& run;
  Progress progress;

 private:
  std::optional<SightingTrace> sightings_;
};

struct Entry {
  SignalInfo info;
  std::function<void(Context&, Signal&)> fill;
};

void add_frame_signals(const Run& run, std::vector<Entry>& entries);
void add_reading_signals(const Run& run, std::vector<Entry>& entries);

/// Any text as a part of a signal's name.
[[nodiscard]] std::string as_name(std::string_view text);
/// "°" for "rad", and the factor to it.
[[nodiscard]] std::pair<std::string, double> shown_unit_of(const std::string& unit);

}  // namespace slamscope::signal_sources
