#include "core/parameters/stream_parameters.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

constexpr std::size_t most_simulated_streams = 16;  // each has its own copy of the parameters

std::string without_stream(std::string_view name) {
  return std::string(name.substr(0, name.find('.'))).append(name.substr(name.rfind('.')));
}

bool is_stream_name(std::string_view name) { return stream_name_for(name, {}) == name; }

std::size_t index_of_stream(const LogTraits& traits, std::string_view name) {
  return std::ranges::find(traits.streams, name, &StreamTraits::name) - traits.streams.begin();
}

ParameterSpec row_for_stream(const ParameterSpec& plain, const std::string& stream) {
  ParameterSpec spec = plain;
  spec.name = name_in_stream(plain.name, stream);
  spec.stream = stream;
  spec.applies = nullptr;
  spec.why_not = nullptr;
  spec.only_if = [&plain, stream](const Parameters& parameters, const LogTraits& traits) {
    const std::size_t index = index_of_stream(traits, stream);
    return index > 0 && index < traits.streams.size() &&
           parameters.of_stream(stream).applies(plain, traits.of_stream(index));
  };
  return spec;
}

}  // namespace

std::string name_in_stream(std::string_view name, std::string_view stream) {
  const std::size_t dot = name.find('.');
  return std::string(name.substr(0, dot + 1)).append(stream).append(name.substr(dot));
}

std::string name_in_stream(std::string_view name, const Log& log, int stream) {
  return stream == 0 || !parameter(name).per_stream ? std::string(name)
                                                    : name_in_stream(name, log.streams[stream].name);
}

Assignments in_stream(const Assignments& plain, const Log& log, int stream) {
  Assignments own;
  for (const auto& [name, value] : plain) own[name_in_stream(name, log, stream)] = value;
  return own;
}

const ParameterSpec& plain_row(const ParameterSpec& spec) {
  return spec.stream.empty() ? spec : parameter(without_stream(spec.name));
}

const ParameterSpec* find_stream_row(std::string_view name) {
  if (std::ranges::count(name, '.') != 2) return nullptr;
  const ParameterSpec* const plain = find_parameter(without_stream(name));
  const std::size_t begin = name.find('.') + 1;
  const std::string stream(name.substr(begin, name.rfind('.') - begin));
  if (plain == nullptr || !plain->per_stream || !is_stream_name(stream)) return nullptr;

  static std::mutex mutex;
  static std::map<std::string, ParameterSpec, std::less<>> rows;
  const std::lock_guard lock(mutex);
  auto found = rows.find(name);
  if (found == rows.end()) found = rows.emplace(name, row_for_stream(*plain, stream)).first;
  return &found->second;
}

std::vector<const ParameterSpec*> parameters_for(const LogTraits& traits) {
  std::vector<const ParameterSpec*> rows;
  for (const ParameterSpec& spec : parameter_table()) rows.push_back(&spec);
  for (std::size_t i = 1; i < traits.streams.size(); ++i) {
    for (const ParameterSpec& spec : parameter_table()) {
      if (spec.per_stream) rows.push_back(&parameter(name_in_stream(spec.name, traits.streams[i].name)));
    }
  }
  return rows;
}

std::string why_not(const ParameterSpec& spec, std::string_view choice, const Parameters& parameters,
                    const LogTraits& traits) {
  const ParameterSpec& plain = plain_row(spec);
  if (plain.why_not == nullptr) return {};
  // A row that the streams share must suit each one that is switched on.
  for (std::size_t i = 0; i < std::max<std::size_t>(traits.streams.size(), 1); ++i) {
    if (spec.per_stream && i != (spec.stream.empty() ? 0 : index_of_stream(traits, spec.stream))) continue;
    const Parameters own = i == 0 ? parameters : parameters.of_stream(traits.streams[i].name);
    if (!spec.per_stream && !own[key::sensor::enabled] && traits.streams.size() > 1) continue;
    if (std::string reason = plain.why_not(choice, own, i == 0 ? traits : traits.of_stream(i));
        !reason.empty())
      return reason;
  }
  return {};
}

Parameters stream_parameters(const Parameters& parameters, const Log& log, int stream) {
  return stream == 0 ? parameters : parameters.of_stream(log.streams[stream].name);
}

std::vector<std::string> simulated_stream_names(const Parameters& parameters) {
  std::vector<std::string> names;
  for (const std::string_view name : split(parameters[key::sim::sensors], ",; ")) {
    if (!is_stream_name(name)) {
      throw InputError("sim.sensors: " + in_quotes(name) +
                       " cannot name a stream; use lower-case letters, digits and underscores, and not gps, "
                       "compass or gyro");
    }
    if (std::ranges::count(names, name) > 0)
      throw InputError("sim.sensors names " + in_quotes(name) + " twice");
    names.emplace_back(name);
  }
  if (names.size() > most_simulated_streams)
    throw InputError("sim.sensors names more than " + std::to_string(most_simulated_streams) + " sensors");
  if (names.empty()) names.push_back(Log().stream(0).name);
  return names;
}

Assignments with_plain_names(const Assignments& stated, std::span<const std::string> names) {
  Assignments plain;
  Assignments of_the_first;
  for (const auto& [name, value] : stated) {
    const ParameterSpec& spec = parameter(name);
    if (!spec.stream.empty() && std::ranges::count(names, spec.stream) == 0) {
      throw InputError(name + ": there is no stream " + in_quotes(spec.stream) +
                       (names.size() == 1 ? "; the only one is " : "; the streams are ") + join(names, ", "));
    }
    const bool is_first = spec.stream == names.front();
    (is_first ? of_the_first : plain)[is_first ? plain_row(spec).name : name] = value;
  }
  return overlay(std::move(plain), of_the_first);
}

}  // namespace slamscope
