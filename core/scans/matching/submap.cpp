#include "core/scans/matching/submap.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace slamscope::scan_match {

Submap::Submap(const Surfels& surfels, const Constants& constants)
    : least_cosine_(static_cast<float>(std::cos(constants.normal_tolerance))) {
  constexpr float most_cells_a_side = 2000;
  Vector2f far_corner = corner_ = surfels.empty() ? Vector2f::Zero() : surfels.front().point;
  for (const Surfel& surfel : surfels) {
    corner_ = corner_.cwiseMin(surfel.point);
    far_corner = far_corner.cwiseMax(surfel.point);
  }
  cells_per_metre_ = std::min(cells_per_metre_, most_cells_a_side / ((far_corner - corner_).maxCoeff() + 1));
  width_ = static_cast<int>((far_corner.x() - corner_.x()) * cells_per_metre_) + 1;
  height_ = static_cast<int>((far_corner.y() - corner_.y()) * cells_per_metre_) + 1;
  const auto cell_of = [&](const Surfel& surfel) {
    const Eigen::Vector2i cell = ((surfel.point - corner_) * cells_per_metre_).cast<int>();
    return cell.y() * width_ + cell.x();
  };

  // A counting sort, after which each entry is the end of its cell.
  starts_.assign(static_cast<std::size_t>(width_) * height_ + 1, 0);
  for (const Surfel& surfel : surfels) ++starts_[cell_of(surfel) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  Surfels sorted(surfels.size());
  for (const Surfel& surfel : surfels) sorted[starts_[cell_of(surfel)]++] = surfel;

  std::uint32_t begin = 0;
  for (std::uint32_t& start : starts_) {
    const std::uint32_t end = std::exchange(start, surfels_.size());
    if (end > begin)
      add_averaged(std::span(sorted).subspan(begin, end - begin),
                   static_cast<float>(constants.surfel_spacing));
    begin = end;
  }
}

void Submap::add_averaged(std::span<const Surfel> of_one_cell, float spacing) {
  thread_local std::vector<float> counts;
  counts.clear();
  const auto first = std::ssize(surfels_);
  for (const Surfel& surfel : of_one_cell) {
    const auto same = std::find_if(surfels_.begin() + first, surfels_.end(), [&](const Surfel& other) {
      return (other.point - surfel.point).squaredNorm() < spacing * spacing &&
             other.is_flat == surfel.is_flat && other.normal.dot(surfel.normal) > least_cosine_;
    });
    if (same == surfels_.end()) {
      surfels_.push_back(surfel);
      counts.push_back(1);
      continue;
    }
    const float share = 1 / ++counts[same - surfels_.begin() - first];
    same->point += share * (surfel.point - same->point);
    same->normal += share * (surfel.normal - same->normal);
  }
  for (Surfel& surfel : std::span(surfels_).subspan(first)) surfel.normal.normalize();
}

const Surfel* Submap::nearest(const Surfel& to, float reach) const {
  constexpr float usual_reach = 0.07F;  // most have a partner this near, in a cell or two [m]
  const Surfel* const close = nearest_in_box(to, std::min(usual_reach, reach));
  return close != nullptr ? close : nearest_in_box(to, reach);
}

const Surfel* Submap::nearest_in_box(const Surfel& to, float reach) const {
  const Vector2f low = (to.point - corner_ - Vector2f(reach, reach)) * cells_per_metre_;
  const Vector2f high = low + Vector2f::Constant(2 * reach * cells_per_metre_);
  if (!(high.x() >= 0 && high.y() >= 0 && low.x() < static_cast<float>(width_) &&
        low.y() < static_cast<float>(height_)))
    return nullptr;
  const int left = std::max(0, static_cast<int>(low.x()));
  const int right = std::min(width_ - 1, static_cast<int>(high.x()));
  const int top = std::min(height_ - 1, static_cast<int>(high.y()));
  const Surfel* best = nullptr;
  float least = reach * reach;
  for (int row = std::max(0, static_cast<int>(low.y())); row <= top; ++row) {
    const std::uint32_t end = starts_[row * width_ + right + 1];
    for (std::uint32_t i = starts_[row * width_ + left]; i < end; ++i) {
      const Surfel& other = surfels_[i];
      const float squared = (other.point - to.point).squaredNorm();
      if (squared >= least || other.normal.dot(to.normal) < (other.is_flat && to.is_flat ? least_cosine_ : 0))
        continue;
      least = squared;
      best = &other;
    }
  }
  return best;
}

}  // namespace slamscope::scan_match
