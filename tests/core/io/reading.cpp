#include "tests/core/io/reading.h"

#include <sstream>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::test {

Log read_files(const Files& files, const std::string& opened, const Assignments& import) {
  const ScratchFolder folder;
  for (const auto& [name, content] : files) folder.write(name, content);
  return open_log(folder / opened, import);
}

Log read_table(const std::string& text, const Assignments& import) {
  return read_files({{"log.csv", text}}, "log.csv", import);
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string table_refusal(const std::string& text) {
  return refusal([&] { std::ignore = read_table(text); });
}

std::string contents(const Log& log, int digits) {
  std::ostringstream out;
  out.precision(digits);
  const auto print = [&](const char* name, const auto& values) {
    out << ' ' << name;
    for (const auto value : values) out << ' ' << value;
  };
  out << static_cast<int>(log.control_kind) << static_cast<int>(log.sighting_kind) << log.ids_hidden << ' '
      << log.time_origin;
  for (const Frame& frame : log.frames) {
    out << '\n' << frame.time;
    if (frame.control) {
      print("control", frame.control->value);
      out << " for " << frame.control->duration << " share " << frame.control->share;
    }
    for (const Sighting& sighting : frame.sightings) {
      out << " id " << sighting.id;
      if (log.sighting_kind != SightingKind::bearing) out << ' ' << sighting.value.x();
      if (log.sighting_kind != SightingKind::range) print("and", sighting.value.tail<2>());
    }
    if (frame.scan) {
      print("angles", *frame.scan->angles);
      print("ranges", frame.scan->ranges);
      print("partition", frame.scan->partition);
      print("labels", frame.scan->labels);
    }
    if (frame.gps) print("gps", *frame.gps);
    if (frame.compass) out << " compass " << *frame.compass;
    if (frame.truth) print("truth", *frame.truth);
  }
  for (const TrueLandmark& landmark : log.landmarks) {
    out << "\nlandmark " << landmark.id << ' ' << landmark.diameter;
    print("at", landmark.value);
    if (landmark.extent) print("to", landmark.extent->to);
  }
  return out.str();
}

std::string notices(const Log& log) { return join(log.notices, "\n"); }

std::vector<std::string> stream_names(const Log& log) {
  std::vector<std::string> names;
  names.reserve(log.stream_count());
  for (int i = 0; i < log.stream_count(); ++i) names.push_back(log.stream(i).name);
  return names;
}

double suggested_number(const Log& log, const std::string& name) {
  return parse_number(log.suggestions.at(name)).value();
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

}  // namespace slamscope::test
