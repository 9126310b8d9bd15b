// Signals with a value for each sighting, fix or compass reading.
#include <algorithm>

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
Entry traced_signal(const std::string& name, const Quantity& quantity, std::string meaning, int landmark,
                    int row, Vector3 SightingTrace::Entry::*part) {
  const auto [unit, factor] = shown_unit_of(quantity.unit);
  return {{name, unit, std::move(meaning)}, [=, scale = factor](Context& context, Signal& signal) {
            for (const SightingTrace::Entry& entry : context.sightings().entries) {
              if (landmark == no_id || entry.landmark == landmark)
                signal.add(entry.time, scale * (entry.*part)[row]);
            }
          }};
}

Entry match_signal(SignalInfo info, std::function<double(const Decision&)> value_of) {
  return {std::move(info), [value_of = std::move(value_of)](Context& context, Signal& signal) {
            for (std::size_t frame = 0; frame < context.run.frames.size(); ++frame) {
              for (const Decision& decision : context.run.decisions_at(frame)) {
                if (decision.outcome == Outcome::matched)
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
  const char* const meaning = "the reading less what was expected, in sigmas";
  add({is_fix ? "innovation.gps_x" : "innovation.compass", "σ", meaning, in_sigmas}, 0);
  if (is_fix) add({"innovation.gps_y", "σ", meaning, in_sigmas}, 1);
  add({is_fix ? "gps.nis" : "compass.nis",
       "",
       "each innovation, squared, in its own sigmas",
       {Distribution::Kind::chi_square, is_fix ? 2 : 1}},
      -1);
}

std::string word_for(const Quantity& quantity) {
  return quantity.name == "ρ" ? "distance" : quantity.name == "α" ? "angle" : as_name(quantity.name);
}

}  // namespace

const SightingTrace& Context::sightings() {
  if (sightings_) return *sightings_;
  SightingTrace trace;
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
      const int unmatched = stepper.setup().associator.uses_ids() ? sighting.id : no_id;
      trace.entries.push_back({run.log().frames[frame].time,
                               decision.outcome == Outcome::discarded ? unmatched : decision.landmark,
                               stepper.setup().parts.sensor->measure(sighting).value});
    }
    for (const auto& [sighting, innovation] : watch.innovations)
      trace.entries[first + sighting].innovation = innovation;
  }
  return sightings_.emplace(std::move(trace));
}

void add_reading_signals(const Run& run, std::vector<Entry>& entries) {
  add_aid_signals(run, true, entries);
  add_aid_signals(run, false, entries);
  if (run.decisions.empty()) return;
  const std::vector<Quantity> quantities = make_sensor_model(run.parameters())->reading_quantities();
  const int rows = std::min(run.reading_size, static_cast<int>(quantities.size()));
  entries.push_back(match_signal({"nis",
                                  "",
                                  "each match's innovation, squared, in its own sigmas",
                                  {Distribution::Kind::chi_square, rows}},
                                 [](const Decision& decision) { return decision.nis; }));
  for (int row = 0; row < rows; ++row) {
    entries.push_back(match_signal({"innovation." + word_for(quantities[row]), "σ",
                                    "each match less what was expected, in sigmas", in_sigmas},
                                   [row](const Decision& decision) { return decision.whitened[row]; }));
  }
  const auto add_group = [&](const std::string& prefix, int landmark) {
    for (int row = 0; row < rows; ++row) {
      const std::string name = prefix + word_for(quantities[row]);
      entries.push_back(traced_signal(name, quantities[row], "as the filter took it", landmark, row,
                                      &SightingTrace::Entry::value));
      entries.push_back(traced_signal(name + "_residual", quantities[row],
                                      "the reading less what was expected", landmark, row,
                                      &SightingTrace::Entry::innovation));
    }
  };
  add_group("sighting.", no_id);
  for (const LandmarkEstimate& landmark : run.last.landmarks)
    add_group("landmark." + as_name(run.last.name_of(landmark.id)) + ".", landmark.id);
}

}  // namespace slamscope::signal_sources
