#include "core/scans/front_end.h"

#include <algorithm>

#include "core/models/sensor_calibration.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/scans/pillar_finder.h"
#include "core/scans/room_finder.h"
#include "core/scans/tree_finder.h"
#include "core/scans/wall_finder.h"

namespace slamscope {
namespace {

/// For scan matching, which takes every return in view and makes its sightings later.
class WholeScan final : public FrontEnd {
 public:
  explicit WholeScan(const Parameters& parameters)
      : view_{parameters[key::sensor::max_range], parameters[key::sensor::fov]} {}

  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override {
    ScanAnalysis analysis{{{{}, true, "matched as a whole", std::nullopt}}};
    for (std::size_t i = 0; scan.angles && i < std::min(scan.angles->size(), scan.ranges.size()); ++i) {
      if (scan.ranges[i] > 0 && scan.ranges[i] <= view_.max_range && view_.covers((*scan.angles)[i]))
        analysis.segments.front().beams.push_back(static_cast<int>(i));
    }
    return analysis;
  }

 private:
  features::View view_;
};

std::shared_ptr<const FrontEnd> make_finder(const Parameters& parameters) {
  if (table::matches_scans(parameters)) return std::make_shared<WholeScan>(parameters);
  if (table::sighted(parameters) != SightingKind::wall) {
    if (parameters[key::trees::pillars]) return std::make_shared<features::PillarFinder>(parameters);
    return std::make_shared<features::TreeFinder>(parameters);
  }
  if (parameters[key::walls::method] == WallMethod::grow &&
      parameters[key::walls::partition] == PartitionSource::auto_)
    return std::make_shared<features::RoomFinder>(parameters);
  return std::make_shared<features::WallFinder>(parameters);
}

/// A range bias bends every wall, so it is each beam that is corrected, before anything is fitted.
class CalibratedFrontEnd final : public FrontEnd {
 public:
  CalibratedFrontEnd(const SensorCalibration& calibration, Parameters parameters)
      : calibration_(calibration) {
    const Range valid = parameter(key::sensor::max_range).valid;
    const double reach = calibration.corrected_range(parameters[key::sensor::max_range]);
    parameters.set(key::sensor::max_range, std::clamp(reach, valid.low, valid.high));
    finder_ = make_finder(parameters);
  }

  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override {
    auto corrected = std::make_shared<const Scan>(calibration_.corrected(scan));
    ScanAnalysis analysis = finder_->analyse(*corrected);
    analysis.corrected = std::move(corrected);
    return analysis;
  }

 private:
  SensorCalibration calibration_;
  std::shared_ptr<const FrontEnd> finder_;
};

}  // namespace

std::shared_ptr<const FrontEnd> make_front_end(const Parameters& parameters) {
  const SensorCalibration calibration(parameters);
  if (calibration.changes_nothing()) return make_finder(parameters);
  return std::make_shared<CalibratedFrontEnd>(calibration, parameters);
}

}  // namespace slamscope
