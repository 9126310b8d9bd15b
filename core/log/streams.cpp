#include "core/log/streams.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace slamscope {
namespace {

/// Calls `visit` with every id in the log, which it may change, and the kind of landmark that it names.
template <typename Visit>
void for_each_id(Log& log, const Visit& visit) {
  for (TrueLandmark& landmark : log.landmarks) visit(landmark.id, log.kind_of(landmark));
  for (Frame& frame : log.frames) {
    for (Sighting& sighting : frame.sightings)
      visit(sighting.id, landmark_kind_of(log.kind_of_stream(sighting.stream)));
    if (!frame.scan) continue;
    std::vector<int> labels = frame.scan->labels;
    for (int& label : labels) visit(label, landmark_kind_of(log.kind_of_stream(frame.scan->stream)));
    if (labels == frame.scan->labels) continue;
    auto scan = std::make_shared<Scan>(*frame.scan);
    scan->labels = std::move(labels);
    frame.scan = std::move(scan);
  }
}

}  // namespace

std::string stream_name_for(std::string_view label, std::span<const SensorStream> taken) {
  constexpr std::size_t longest = 40;  // to fit a heading in the window
  std::string stem;
  for (const char letter : label) {
    if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9')) {
      stem += letter;
    } else if (letter >= 'A' && letter <= 'Z') {
      stem += static_cast<char>(letter - 'A' + 'a');
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  stem.resize(std::min(stem.size(), longest));
  if (stem.ends_with('_')) stem.pop_back();
  if (stem.empty()) stem = "sensor";
  std::string name = stem;
  for (int number = 2; name == "gps" || name == "compass" || name == "gyro" ||
                       std::ranges::count(taken, name, &SensorStream::name) > 0;
       ++number)
    name = stem + "_" + std::to_string(number);
  return name;
}

void separate_landmark_ids(Log& log) {
  if (log.stream_count() == 1) return;
  std::map<LandmarkKind, std::set<int>> ids;
  for_each_id(log, [&](int id, LandmarkKind kind) {
    if (id >= 0) ids[kind].insert(id);
  });
  std::set<int> used;
  for (const auto& [kind, own] : ids) used.insert(own.begin(), own.end());

  std::set<int> claimed;
  std::map<std::pair<LandmarkKind, int>, int> renumbered;
  int unused = 1;
  for (int stream = 0; stream < log.stream_count(); ++stream) {
    const LandmarkKind kind = landmark_kind_of(log.kind_of_stream(stream));
    for (const int id : std::exchange(ids[kind], {})) {
      if (claimed.insert(id).second) continue;
      while (used.contains(unused)) ++unused;
      log.names.by_id[unused] = std::string(describe(kind)) + " " + log.names.of(id);
      renumbered[{kind, id}] = unused++;
    }
  }
  for_each_id(log, [&](int& id, LandmarkKind kind) {
    if (const auto found = renumbered.find({kind, id}); found != renumbered.end()) id = found->second;
  });
}

bool holds_stream(const Frame& frame, int stream) {
  return (frame.scan && frame.scan->stream == stream) ||
         std::ranges::count(frame.sightings, stream, &Sighting::stream) > 0;
}

Log only_stream(const Log& log, int stream) {
  Log only = log;
  only.streams = {log.stream(stream)};
  only.sighting_kind = only.streams.front().kind;
  only.ids_hidden = only.streams.front().ids_hidden;
  std::erase_if(only.landmarks, [&](const TrueLandmark& landmark) {
    return log.kind_of(landmark) != landmark_kind_of(only.sighting_kind);
  });
  for (Frame& frame : only.frames) {
    std::erase_if(frame.sightings, [&](const Sighting& sighting) { return sighting.stream != stream; });
    for (Sighting& sighting : frame.sightings) sighting.stream = 0;
    if (frame.scan && frame.scan->stream != stream) frame.scan.reset();
    if (!frame.scan || stream == 0) continue;
    auto scan = std::make_shared<Scan>(*frame.scan);
    scan->stream = 0;
    frame.scan = std::move(scan);
  }
  return only;
}

std::string_view describe(LandmarkKind kind) {
  if (kind == LandmarkKind::keyframe) return "keyframe";
  return kind == LandmarkKind::tag ? "tag" : kind == LandmarkKind::wall ? "wall" : "point";
}

}  // namespace slamscope
