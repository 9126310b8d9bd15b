#pragma once

#include "core/scans/matching/surfels.h"

namespace slamscope::scan_match {

/// The surfels of several scans in one frame, sorted into cells to find the nearest quickly.
class Submap {
 public:
  /// Surfels of one surface that are closer than the spacing are averaged.
  Submap(const Surfels& surfels, const Constants& constants);

  [[nodiscard]] std::span<const Surfel> surfels() const { return surfels_; }

  /// The nearest within `reach` [m] that faces the same way; null if there is none.
  [[nodiscard]] const Surfel* nearest(const Surfel& to, float reach) const;

 private:
  [[nodiscard]] const Surfel* nearest_in_box(const Surfel& to, float reach) const;
  void add_averaged(std::span<const Surfel> of_one_cell, float spacing);

  Surfels surfels_;
  std::vector<std::uint32_t> starts_;  ///< of each cell's surfels, row by row
  Vector2f corner_ = Vector2f::Zero();
  float cells_per_metre_ = 4;
  int width_ = 1;
  int height_ = 1;
  float least_cosine_;  ///< between the normals of one surface
};

}  // namespace slamscope::scan_match
