#pragma once

#include "core/scans/tree_finder.h"

namespace slamscope::features {

/// Finds trunks indoors, where most small clusters are pieces of something else: a pillar must also be round
/// and stand free. It may lie across the seam of an all-round scan.
class PillarFinder final : public FrontEnd {
 public:
  explicit PillarFinder(const Parameters& parameters);
  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override;

 private:
  /// Why a trunk is no pillar; empty if it is one.
  [[nodiscard]] std::string objection(const Scan& scan, const ScanSegment& trunk) const;

  TreeFinder trunks_;
  double min_diameter_;
  double sigma_;
  double jump_;
};

}  // namespace slamscope::features
