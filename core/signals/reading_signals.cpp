// Signals with a value for each sighting, fix or compass reading.
#include <algorithm>

#include "core/parameters/learned.h"
#include "core/run/recorded_filter.h"
#include "core/run/stepper.h"
#include "core/signals/sources.h"

namespace slamscope::signal_sources {
namespace {

class InnovationWatch final : public StepObserver {
 public:
  void before_update(const ReadingSource& source, const LinearReading& reading) override {
    if (source.kind == ReadingSource::Kind::sighting)
      innovations.emplace_back(source.sighting, reading.innovation);
  }

  void before_predict(const Control* /*control*/, const Motion& /*motion*/) override {}
  void after_predict() override {}
  void associated(const Scene& /*scene*/, std::span<const Decision> /*decisions*/) override {}
  void after_update(const UpdateResult& /*result*/) override {}
  void before_augment(int /*sighting*/, const Measurement& /*measured*/) override {}
  void after_augment(int /*landmark*/, const Placement* /*placement*/) override {}

  std::vector<std::pair<int, Vector3>> innovations;
};

constexpr Distribution in_sigmas{Distribution::Kind::standard_normal};

/// `landmark` is no_id for those of all landmarks.
Entry traced_signal(const std::string& name, const Quantity& quantity, std::string meaning, int stream,
                    int landmark, int row, Vector3 SightingTrace::Entry::*part) {
  const auto [unit, factor] = shown_unit_of(quantity.unit);
  return {{name, unit, std::move(meaning)}, [=, scale = factor](Context& context, Signal& signal) {
            for (const SightingTrace::Entry& entry : context.sightings().entries) {
              if (entry.stream == stream && (landmark == no_id || entry.landmark == landmark))
                signal.add(entry.time, scale * (entry.*part)[row]);
            }
          }};
}

Entry match_signal(int stream, SignalInfo info, std::function<double(const Decision&)> value_of) {
  return {std::move(info), [stream, value_of = std::move(value_of)](Context& context, Signal& signal) {
            for (std::size_t frame = 0; frame < context.run.frames.size(); ++frame) {
              for (const Decision& decision : context.run.decisions_at(frame)) {
                if (decision.outcome == Outcome::matched && decision.stream == stream)
                  signal.add(context.run.log().frames[frame].time, value_of(decision));
              }
            }
          }};
}

void add_aid_signals(const Run& run, bool is_fix, std::vector<Entry>& entries) {
  if (std::ranges::count(run.aids, is_fix, &AidRecord::is_fix) == 0) return;
  const auto add = [&](SignalInfo info, int row) {
    entries.push_back({std::move(info), [=](Context& context, Signal& signal) {
                         for (const AidRecord& aid : context.run.aids) {
                           if (aid.is_fix == is_fix)
                             signal.add(context.run.log().frames[aid.frame].time,
                                        row < 0 ? aid.nis : aid.whitened[row]);
                         }
                       }});
  };
  const char* const meaning = "the reading minus its prediction, in sigmas";
  add({is_fix ? "innovation.gps_x" : "innovation.compass", "σ", meaning, in_sigmas}, 0);
  if (is_fix) add({"innovation.gps_y", "σ", meaning, in_sigmas}, 1);
  add({is_fix ? "gps.nis" : "compass.nis",
       "",
       "normalized innovation squared, for each reading",
       {Distribution::Kind::chi_square, is_fix ? 2 : 1}},
      -1);
}

std::string word_for(const Quantity& quantity) {
  return quantity.name == "ρ" ? "distance" : quantity.name == "α" ? "angle" : as_name(quantity.name);
}

void add_gyro_signals(const Run& run, std::vector<Entry>& entries) {
  if (run.log().gyro.empty()) return;
  entries.push_back(
      {{"gyro.turn_rate", "°/s", "the gyro's reading, as logged"}, [](Context& context, Signal& signal) {
         for (const GyroReading& reading : context.run.log().gyro)
           signal.add(reading.time, degrees(reading.rate));
       }});
  if (run.gyro.empty()) return;
  const auto add = [&](SignalInfo info, double (GyroRecord::*value_of)() const) {
    entries.push_back({std::move(info), [=](Context& context, Signal& signal) {
                         for (const GyroRecord& record : context.run.gyro)
                           signal.add(context.run.log().frames[record.frame].time, (record.*value_of)());
                       }});
  };
  add({"innovation.gyro", "σ", "the gyro's turn minus the wheels', in sigmas", in_sigmas},
      &GyroRecord::whitened);
  add({"gyro.nis",
       "",
       "normalized innovation squared, for each reading",
       {Distribution::Kind::chi_square, 1}},
      &GyroRecord::nis);
}

void add_learned_signals(const Run& run, std::vector<Entry>& entries) {
  for (const LearnedEstimate& learned : run.last.learned) {
    const auto add = [&](const std::string& suffix, const char* meaning,
                         Eigen::Vector3f CalibrationRecord::*part) {
      const auto [unit, factor] = shown_unit_of(parameter(learned.parameter).unit);
      entries.push_back(
          {{"learned." + learned.parameter + suffix, unit, meaning},
           [=, row = learned_row(learned.parameter), scale = factor](Context& context, Signal& signal) {
             for (std::size_t i = 0; i < context.run.calibration.size(); ++i)
               signal.add(context.run.log().frames[i].time, scale * (context.run.calibration[i].*part)[row]);
           }});
    };
    add("", "the filter's estimate", &CalibrationRecord::value);
    add("_sigma", "that estimate's standard deviation", &CalibrationRecord::sigma);
  }
}

/// The first stream's signals have plain names, and another's begin with "sensor.NAME.".
void add_stream_signals(const Run& run, int stream, std::vector<Entry>& entries) {
  if (std::ranges::find(run.decisions, stream, &Decision::stream) == run.decisions.end()) return;
  const SensorSetup& sensor = run.setup().sensor(stream);
  const std::string own = stream == 0 ? "" : "sensor." + sensor.name + ".";
  const std::vector<Quantity> quantities = sensor.parts.sensor->reading_quantities();
  const int rows = static_cast<int>(quantities.size());
  entries.push_back(match_signal(stream,
                                 {own + "nis",
                                  "",
                                  "normalized innovation squared, for each match",
                                  {Distribution::Kind::chi_square, rows}},
                                 [](const Decision& decision) { return decision.nis; }));
  for (int row = 0; row < rows; ++row) {
    entries.push_back(match_signal(stream,
                                   {own + "innovation." + word_for(quantities[row]), "σ",
                                    "each match minus its prediction, in sigmas", in_sigmas},
                                   [row](const Decision& decision) { return decision.whitened[row]; }));
  }
  const auto add_group = [&](const std::string& prefix, int landmark) {
    for (int row = 0; row < rows; ++row) {
      const std::string name = own + prefix + word_for(quantities[row]);
      entries.push_back(traced_signal(name, quantities[row], "as the filter used it", stream, landmark, row,
                                      &SightingTrace::Entry::value));
      entries.push_back(traced_signal(name + "_residual", quantities[row], "the reading minus its prediction",
                                      stream, landmark, row, &SightingTrace::Entry::innovation));
    }
  };
  add_group("sighting.", no_id);
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (run.kind_of(landmark) == sensor.landmark_kind)
      add_group("landmark." + as_name(run.last.name_of(landmark.id)) + ".", landmark.id);
  }
}

}  // namespace

const SightingTrace& Context::sightings() {
  if (sightings_) return *sightings_;
  SightingTrace trace;
  for (std::size_t frame = 0; run.recorded && frame < run.frames.size(); ++frame) {
    for (const auto& [landmark, value, innovation] : run.recorded->readings(frame))
      trace.entries.push_back({run.log().frames[frame].time, 0, landmark, value, innovation});
  }
  if (run.recorded) return sightings_.emplace(std::move(trace));
  Stepper stepper(run.experiment);
  InnovationWatch watch;
  for (std::size_t frame = 0; frame < run.frames.size(); ++frame) {
    if (frame % 256 == 0)
      progress.report(static_cast<double>(frame) / static_cast<double>(run.frames.size()));
    watch.innovations.clear();
    stepper.step(&watch);
    const std::size_t first = trace.entries.size();
    for (std::size_t i = 0; i < stepper.sightings().size(); ++i) {
      const Sighting& sighting = stepper.sightings()[i];
      const Decision& decision = stepper.decisions()[i];
      const SensorSetup& sensor = stepper.setup().sensor(sighting.stream);
      const int unmatched = sensor.associator.uses_ids() ? sighting.id : no_id;
      trace.entries.push_back({run.log().frames[frame].time, sighting.stream,
                               decision.outcome == Outcome::discarded ? unmatched : decision.landmark,
                               sensor.parts.sensor->measure(sighting).value});
    }
    for (const auto& [sighting, innovation] : watch.innovations)
      trace.entries[first + sighting].innovation = innovation;
  }
  return sightings_.emplace(std::move(trace));
}

void add_reading_signals(const Run& run, std::vector<Entry>& entries) {
  add_aid_signals(run, true, entries);
  add_aid_signals(run, false, entries);
  add_gyro_signals(run, entries);
  add_learned_signals(run, entries);
  for (int stream = 0; stream < run.log().stream_count(); ++stream) add_stream_signals(run, stream, entries);
}

}  // namespace slamscope::signal_sources
