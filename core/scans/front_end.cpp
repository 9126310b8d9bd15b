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

std::shared_ptr<const FrontEnd> make_finder(const Parameters& parameters) {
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
