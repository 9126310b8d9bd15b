#include "core/signals/signals.h"

#include <algorithm>

#include "core/io/text/stamp.h"
#include "core/math/angle.h"
#include "core/signals/sources.h"

namespace slamscope {
namespace {

std::vector<signal_sources::Entry> signal_entries(const Run& run) {
  std::vector<signal_sources::Entry> entries;
  signal_sources::add_frame_signals(run, entries);
  signal_sources::add_reading_signals(run, entries);
  for (const UnusedSignal& unused : run.experiment.log->unused_signals) {
    const auto fill = [&unused](signal_sources::Context& context, Signal& signal) {
      for (const auto& [time, value] : *unused.samples(context.progress))
        signal.add(seconds_since(context.run.log().time_origin, time), value);
    };
    entries.push_back(
        {{"log." + signal_sources::as_name(unused.name), "", "in the log, and not used by the filter"},
         fill});
  }
  return entries;
}

}  // namespace

std::string signal_sources::as_name(std::string_view text) {
  std::string name(text);
  std::ranges::replace_if(
      name, [](char c) { return c == ',' || c == ';' || static_cast<unsigned char>(c) <= ' '; }, '_');
  return name;
}

std::pair<std::string, double> signal_sources::shown_unit_of(const std::string& unit) {
  return unit.starts_with("rad") ? std::pair("°" + unit.substr(3), degrees(1)) : std::pair(unit, 1.0);
}

void Signal::add(double time, double value) {
  if (!(std::abs(value) < 1e37)) return;
  times.push_back(time);
  values.push_back(value);
}

double Signal::at(double time) const {
  const std::size_t next = std::ranges::lower_bound(times, time) - times.begin();
  if (next < times.size() && times[next] == time) return values[next];
  if (next == 0 || next == times.size()) return std::nan("");
  return std::lerp(values[next - 1], values[next],
                   (time - times[next - 1]) / (times[next] - times[next - 1]));
}

std::vector<SignalInfo> list_signals(const Run& run) {
  std::vector<SignalInfo> all;
  for (signal_sources::Entry& entry : signal_entries(run)) all.push_back(std::move(entry.info));
  return all;
}

std::vector<Signal> read_signals(const Run& run, const std::vector<std::string>& names,
                                 const Progress& progress) {
  const std::vector<signal_sources::Entry> entries = signal_entries(run);
  signal_sources::Context context(run, progress);
  std::vector<Signal> found;
  for (const std::string& name : names) {
    const auto entry = std::ranges::find_if(entries, [&](const auto& e) { return e.info.name == name; });
    found.push_back({entry == entries.end() ? SignalInfo{name, "", ""} : entry->info});
    if (entry != entries.end()) entry->fill(context, found.back());
  }
  return found;
}

}  // namespace slamscope
