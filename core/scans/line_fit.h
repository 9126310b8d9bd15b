#pragma once

#include <optional>
#include <span>

#include "core/scans/beams.h"

namespace slamscope::features {

/// Sums that give a line's misfit in constant time, for trying many cuts of a scan.
///
/// With n = (cos α, sin α)/r, a beam along u meets the line at ρ = 1/(n·u). About a smoothed range s this is
/// 2s − s² n·u, which is linear in n; so the residuals stay along the beams, where the noise is.
class LineSums {
 public:
  LineSums() = default;
  explicit LineSums(std::span<const Return> returns);

  void add(const Return& hit);
  [[nodiscard]] LineSums operator+(const LineSums& other) const;

  /// The best n; nothing for fewer than two directions.
  [[nodiscard]] std::optional<Point> inverse_normal() const;
  /// The sum of squared range residuals for that n [m²].
  [[nodiscard]] double misfit() const;

 private:
  Matrix2 xx_ = Matrix2::Zero();
  Point xy_ = Point::Zero();
  double yy_ = 0;
};

struct LineFit {
  Line line;                             ///< in the sensor's frame, r > 0
  Matrix2 covariance = Matrix2::Zero();  ///< of (r, α): (JᵀJ)⁻¹·RSS/(n − 2)
  double scatter = 0;                    ///< √(RSS/(n − 2)) [m]
  double from = 0;                       ///< where the outermost beams meet the line (Line::along) [m]
  double to = 0;
};

/// Least squares on ρᵢ = r / cos(φᵢ − α). Nothing for under three points, or if no line lies ahead of them
/// all.
[[nodiscard]] std::optional<LineFit> fit_line(std::span<const Return> returns);

}  // namespace slamscope::features
