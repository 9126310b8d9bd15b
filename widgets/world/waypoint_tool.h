#pragma once

#include <utility>

#include "widgets/world/handle_tool.h"

namespace slamscope {

class WaypointTool : public HandleTool {
  Q_OBJECT

 public:
  using HandleTool::HandleTool;

  void show(const Point& start, std::vector<Point> waypoints) {
    start_ = start;
    waypoints_ = std::move(waypoints);
  }
  void paint(MapPainter& painter) override;
  [[nodiscard]] QString hint() const override;

 signals:
  void edited(const std::vector<slamscope::Point>& waypoints, const QString& label);

 private:
  [[nodiscard]] std::vector<Point> handles() const override { return waypoints_; }
  std::size_t add(const MapPointer& pointer) override;
  void drag(std::size_t index, const MapPointer& pointer) override;
  void remove(std::size_t index) override;
  [[nodiscard]] const Point& before(std::size_t index) const {
    return index == 0 ? start_ : waypoints_[index - 1];
  }

  Point start_ = Point::Zero();
  std::vector<Point> waypoints_;
};

}  // namespace slamscope
