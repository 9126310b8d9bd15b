#pragma once

#include <string>
#include <vector>

#include "core/scans/line_fit.h"

namespace slamscope::features {

/// Partitions a scan, prunes, fits a line to each segment, and prunes again.
class WallFinder final : public FrontEnd {
 public:
  explicit WallFinder(const Parameters& parameters);
  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override;

 private:
  [[nodiscard]] std::vector<Returns> partition(const Scan& scan, const Returns& returns, double sigma) const;
  [[nodiscard]] ScanSegment fit_segment(const Scan& scan, const Returns& points, double sigma) const;
  /// Why a line is not good enough; empty if it is.
  [[nodiscard]] std::string objection(const Returns& points, const LineFit& fit, double sigma) const;

  View view_;
  bool given_;
  bool by_hough_;
  bool merges_;
  bool prunes_after_;
  double sigma_;  ///< 0: from each scan
  double gap_;
  double split_;
  double doubt_;
  double hough_band_;
  std::size_t min_points_;
  double min_length_;
  double max_residual_;
  double max_sigma_angle_;
};

}  // namespace slamscope::features
