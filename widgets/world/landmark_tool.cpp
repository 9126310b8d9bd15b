#include "widgets/world/landmark_tool.h"

#include <algorithm>
#include <cmath>

#include "core/sim/world.h"

namespace slamscope {

QString LandmarkTool::hint() const {
  return oriented_
             ? tr("Click: place a tag · Drag: move · Shift+drag: turn · Right-click: delete · Esc: done")
             : tr("Click: place a landmark · Drag: move · Right-click: delete · Esc: done");
}

std::vector<Point> LandmarkTool::handles() const {
  std::vector<Point> points;
  points.reserve(landmarks_.size());
  for (const TrueLandmark& landmark : landmarks_) points.emplace_back(landmark.value.head<2>());
  return points;
}

std::size_t LandmarkTool::add(const MapPointer& pointer) {
  std::vector<TrueLandmark> landmarks = landmarks_;
  int id = 1;
  for (const TrueLandmark& landmark : landmarks) id = std::max(id, landmark.id + 1);
  landmarks.push_back(sim::landmark_at(id, rounded_place(pointer)));
  if (oriented_) landmarks.back().value.z() = 0;
  emit edited(landmarks, tr("Place landmark %1").arg(id));
  return landmarks.size() - 1;
}

void LandmarkTool::drag(std::size_t index, const MapPointer& pointer) {
  std::vector<TrueLandmark> landmarks = landmarks_;
  Vector3& value = landmarks[index].value;
  if (oriented_ && pointer.modifiers.testFlag(Qt::ShiftModifier)) {
    const Point towards = pointer.world - value.head<2>();
    value.z() = radians(std::round(degrees(std::atan2(towards.y(), towards.x()))));
  } else {
    value.head<2>() = rounded_place(pointer);
  }
  emit edited(landmarks, tr("Move landmark %1").arg(landmarks[index].id));
}

void LandmarkTool::remove(std::size_t index) {
  std::vector<TrueLandmark> landmarks = landmarks_;
  const int id = landmarks[index].id;
  landmarks.erase(landmarks.begin() + static_cast<std::ptrdiff_t>(index));
  emit edited(landmarks, tr("Delete landmark %1").arg(id));
}

}  // namespace slamscope
