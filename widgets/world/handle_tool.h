#pragma once

#include <optional>
#include <vector>

#include "widgets/world/world_tool.h"

namespace slamscope {

/// Edits a set of points: a click adds one, a drag moves one, and a right click or Delete removes one.
class HandleTool : public WorldTool {
 public:
  using WorldTool::WorldTool;

  bool press(const MapPointer& pointer) override;
  bool move(const MapPointer& pointer) override;
  bool release(const MapPointer& pointer) override;
  bool double_click(const MapPointer& pointer) override { return press(pointer); }
  [[nodiscard]] bool wants_key(int key) const override;
  void key_press(const QKeyEvent& event) override;
  void focus_lost() override;
  void paint(MapPainter& painter) override;

 protected:
  [[nodiscard]] virtual std::vector<Point> handles() const = 0;
  /// Returns the new point's index.
  virtual std::size_t add(const MapPointer& pointer) = 0;
  virtual void drag(std::size_t index, const MapPointer& pointer) = 0;
  virtual void remove(std::size_t index) = 0;

 private:
  bool remove_hovered();

  std::optional<MapPointer> pointer_;
  std::optional<std::size_t> held_;
  Point pressed_at_ = Point::Zero();
  bool dragging_ = false;
};

/// The pointer's place, rounded to a power of ten below a pixel, so that scenario files stay readable.
[[nodiscard]] Point rounded_place(const MapPointer& pointer);

/// The nearest of the points that are within the pointer's reach.
[[nodiscard]] std::optional<std::size_t> point_under(const std::vector<Point>& points,
                                                     const MapPointer& pointer);

[[nodiscard]] double distance_to_segment(const Point& point, const Point& from, const Point& to);

}  // namespace slamscope
