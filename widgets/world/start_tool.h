#pragma once

#include <optional>

#include "widgets/world/world_tool.h"

namespace slamscope {

/// Says roughly where the robot starts on a known map: a press gives the place, and the drag the heading.
class StartTool : public WorldTool {
  Q_OBJECT

 public:
  using WorldTool::WorldTool;

  bool press(const MapPointer& pointer) override;
  bool move(const MapPointer& pointer) override;
  bool release(const MapPointer& pointer) override;
  void focus_lost() override { from_.reset(); }
  void paint(MapPainter& painter) override;
  [[nodiscard]] QString hint() const override;

 signals:
  void placed(const slamscope::Pose& start);

 private:
  [[nodiscard]] Pose dragged_pose() const;

  std::optional<Point> from_;
  Point to_ = Point::Zero();
};

}  // namespace slamscope
