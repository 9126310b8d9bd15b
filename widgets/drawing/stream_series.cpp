#include "widgets/drawing/stream_series.h"

#include <algorithm>
#include <map>

#include "core/experiment/setup.h"
#include "core/math/chi_square.h"
#include "core/models/mounting.h"
#include "core/models/sensor_calibration.h"
#include "core/parameters/learned.h"
#include "core/parameters/stream_parameters.h"
#include "core/run/run.h"

namespace slamscope {
namespace {

class NisCollector {
 public:
  explicit NisCollector(std::string name) : series_{std::move(name)} {}

  void add(double time, double nis, int dof) {
    if (dof == 0) return;
    const auto [band, is_new] = bands_.try_emplace(dof);
    if (is_new) band->second = chi_square_band(dof);
    series_.times.push_back(time);
    series_.nis.push_back(nis / dof);
    series_.low.push_back(band->second.low / dof);
    series_.high.push_back(band->second.high / dof);
    total_nis_ += nis;
    total_dof_ += dof;
  }

  /// Unless it is empty.
  void move_into(std::vector<NisSeries>& all) {
    if (series_.times.empty()) return;
    series_.mean = total_nis_ / total_dof_;
    all.push_back(std::move(series_));
  }

 private:
  NisSeries series_;
  std::map<int, Interval> bands_;
  double total_nis_ = 0;
  double total_dof_ = 0;
};

}  // namespace

std::vector<SensorDrawing> sensor_drawings(const Run& run) {
  const LogTraits& traits = run.experiment.traits;
  const Parameters actual = traits.simulated ? actual_parameters(run.parameters()) : run.parameters();
  std::vector<SensorDrawing> sensors;
  for (int i = 0; i < run.log().stream_count(); ++i) {
    const SensorSetup& setup = run.setup().sensor(i);
    const Parameters own = stream_parameters(run.parameters(), run.log(), i);
    SensorDrawing& sensor = sensors.emplace_back();
    sensor.name = setup.name;
    sensor.is_used = setup.enabled && traits.of_stream(i).has_sightings;
    sensor.kind = setup.landmark_kind;
    sensor.mount = sensor_mount(own);
    if (const Pose mount = sensor_mount(stream_parameters(actual, run.log(), i)); mount != sensor.mount)
      sensor.true_mount = mount;
    const double limit = own[key::sensor::max_range];  // of a recorded log's ranges, as they were read
    sensor.range = traits.simulated ? limit : SensorCalibration(own).corrected_range(limit);
    sensor.fov = std::min(own[key::sensor::fov], 2 * pi);
    sensor.has_scans = setup.front_end != nullptr;
    sensor.guesses_ids = setup.matches_scans() || !setup.associator.uses_ids();
    sensor.downweights = !setup.matches_scans() && setup.associator.resists_outliers();
    sensor.has_gates = sensor.kind == LandmarkKind::point && std::isfinite(setup.associator.match_gate());
  }
  return sensors;
}

std::vector<NisSeries> nis_series(const Run& run) {
  const std::vector<Frame>& frames = run.log().frames;
  std::vector<NisSeries> all;
  for (int stream = 0; stream < run.log().stream_count(); ++stream) {
    NisCollector sightings(run.log().streams.empty() ? "Sensor" : run.log().streams[stream].name);
    const int size = run.setup().sensor(stream).parts.sensor->size();
    for (std::size_t i = 0; i < run.frames.size(); ++i) {
      double nis = 0;
      int dof = 0;
      for (const Decision& decision : run.decisions_at(i)) {
        if (decision.stream != stream || decision.outcome != Outcome::matched) continue;
        nis += decision.nis;
        dof += size;
      }
      sightings.add(frames[i].time, nis, dof);
    }
    sightings.move_into(all);
  }
  NisCollector fixes("GPS");
  NisCollector headings("Compass");
  NisCollector turns("Gyro");
  for (const AidRecord& aid : run.aids)
    (aid.is_fix ? fixes : headings).add(frames[aid.frame].time, aid.nis, aid.used ? aid.size() : 0);
  for (const GyroRecord& turn : run.gyro) turns.add(frames[turn.frame].time, turn.nis(), 1);
  for (NisCollector* collector : {&fixes, &headings, &turns}) collector->move_into(all);
  return all;
}

std::vector<LearnedSeries> learned_series(const Run& run) {
  std::vector<LearnedSeries> all;
  for (const LearnedEstimate& learned : run.last.learned) {
    LearnedSeries& series = all.emplace_back(LearnedSeries{learned.parameter});
    const int row = learned_row(learned.parameter);
    const double unit = parameter(learned.parameter).is_angle() ? degrees(1) : 1;
    for (const CalibrationRecord& record : run.calibration) {
      series.value.push_back(unit * record.value[row]);
      series.low.push_back(unit * (record.value[row] - 3 * record.sigma[row]));
      series.high.push_back(unit * (record.value[row] + 3 * record.sigma[row]));
    }
    if (run.experiment.traits.simulated)
      series.truth.assign(series.value.size(),
                          unit * actual_parameters(run.parameters()).number(learned.parameter));
  }
  return all;
}

}  // namespace slamscope
