#include "core/io/open_settings.h"

#include <algorithm>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/table.h"

namespace slamscope {

void suggest_unless_set(Log& log, const Assignments& settings) {
  for (const auto& [name, value] : settings) {
    const std::optional<double> number = parse_number(value);
    const ParameterSpec& spec = parameter(name);
    if (spec.type != ParameterType::number ||
        (number && *number >= spec.valid.low && *number <= spec.valid.high))
      log.suggestions.emplace(name, value);
  }
}

Assignments seen_by_stream(const Assignments& values, const Log& log, int stream) {
  const std::string name = stream == 0 ? "" : log.stream(stream).name;
  Assignments seen;
  for (const auto& [key, value] : values) {
    const ParameterSpec& spec = parameter(key);
    if (!plain_row(spec).per_stream || spec.stream == name) seen[plain_row(spec).name] = value;
  }
  return seen;
}

bool needs_scan_survey(const Log& log, int stream) {
  const StreamTraits traits = traits_of(log).streams[stream];
  if (!traits.has_scans || traits.has_partitions || traits.has_ids) return false;
  const auto has_sighting = [&](const Frame& frame) {
    return std::ranges::count(frame.sightings, stream, &Sighting::stream) > 0;
  };
  const auto is_about_the_search = [](const auto& entry) {
    const ParameterSpec& spec = parameter(entry.first);
    const auto is_beside = [&](std::string_view other) {
      return spec.section() == parameter(other).section();
    };
    return spec.role == Role::sensor_noise || is_beside(key::walls::method) || is_beside(key::trees::jump) ||
           is_beside(key::association::method);
  };
  return std::ranges::none_of(log.frames, has_sighting) &&
         std::ranges::none_of(seen_by_stream(log.suggestions, log, stream), is_about_the_search);
}

}  // namespace slamscope
