#include "core/metrics/stream_figures.h"

#include <algorithm>
#include <map>

#include "core/experiment/setup.h"
#include "core/math/statistics.h"

namespace slamscope {
namespace {

bool is_within(std::size_t frame, FrameRange range) { return frame >= range.begin && frame < range.end; }

void add_sensor_figures(const Run& run, FrameRange range, std::vector<StreamFigures>& streams) {
  std::vector<std::size_t> readings(run.log().stream_count());
  std::vector<Moments> nis(readings.size());
  for (std::size_t frame = range.begin; frame < range.end; ++frame) {
    for (const Decision& decision : run.decisions_at(frame)) {
      ++readings[decision.stream];
      if (decision.outcome == Outcome::matched) nis[decision.stream].add(decision.nis);
    }
  }
  for (int i = 0; i < run.log().stream_count(); ++i) {
    if (run.experiment.traits.of_stream(i).has_sightings)
      streams.push_back({run.log().stream(i).name, readings[i],
                         i == 0 ? run.reading_size : run.setup().sensor(i).parts.sensor->size(),
                         nis[i].mean()});
  }
}

StreamFigures aid_figures(const Run& run, FrameRange range, bool of_fixes) {
  StreamFigures figures{of_fixes ? "gps" : "compass", 0, of_fixes ? 2 : 1};
  Moments nis;
  for (const AidRecord& aid : run.aids) {
    if (aid.is_fix != of_fixes || !is_within(aid.frame, range)) continue;
    ++figures.readings;
    if (aid.used) nis.add(aid.nis);
  }
  figures.mean_nis = nis.mean();
  return figures;
}

StreamFigures gyro_figures(const Run& run, FrameRange range) {
  Moments nis;
  for (const GyroRecord& record : run.gyro) {
    if (is_within(record.frame, range)) nis.add(record.nis());
  }
  if (nis.count() == 0) return {"gyro", 0, 1};
  const std::vector<Frame>& frames = run.log().frames;
  const auto samples = std::ranges::count_if(run.log().gyro, [&](const GyroReading& reading) {
    return reading.time >= frames[range.begin].time && reading.time <= frames[range.end - 1].time;
  });
  return {"gyro", static_cast<std::size_t>(samples), 1, nis.mean()};
}

}  // namespace

std::vector<StreamFigures> stream_figures(const Run& run, FrameRange range) {
  range.end = std::min(range.end, run.frames.size());
  const LogTraits& traits = run.experiment.traits;
  std::vector<StreamFigures> streams;
  add_sensor_figures(run, range, streams);
  if (traits.has_gps) streams.push_back(aid_figures(run, range, true));
  if (traits.has_compass) streams.push_back(aid_figures(run, range, false));
  if (traits.has_gyro) streams.push_back(gyro_figures(run, range));
  return streams;
}

Summary average_streams(const Study& study) {
  Summary average;
  std::map<std::string, std::pair<Moments, Moments>> figures;  // by stream or parameter
  for (const Trial& trial : study.trials) {
    if (trial.failure) continue;
    for (const StreamFigures& stream : trial.summary.streams) {
      if (!figures.contains(stream.name)) average.streams.push_back(stream);
      figures[stream.name].first.add(static_cast<double>(stream.readings));
      if (stream.mean_nis) figures[stream.name].second.add(*stream.mean_nis);
    }
    for (const LearnedEstimate& learned : trial.summary.learned) {
      if (!figures.contains(learned.parameter)) average.learned.push_back(learned);
      figures[learned.parameter].first.add(learned.value);
      figures[learned.parameter].second.add(learned.sigma);
    }
  }
  for (StreamFigures& stream : average.streams) {
    stream.readings = std::lround(*figures[stream.name].first.mean());
    stream.mean_nis = figures[stream.name].second.mean();
  }
  for (LearnedEstimate& learned : average.learned) {
    learned.value = *figures[learned.parameter].first.mean();
    learned.sigma = *figures[learned.parameter].second.mean();
  }
  return average;
}

}  // namespace slamscope
