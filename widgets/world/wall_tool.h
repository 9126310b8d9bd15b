#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/math/line.h"
#include "widgets/world/world_tool.h"

namespace slamscope {

/// Draws chains of walls corner by corner, or one wall in a stroke; drags corners; deletes walls.
class WallTool : public WorldTool {
  Q_OBJECT

 public:
  using WorldTool::WorldTool;

  void show(std::vector<Segment> walls) { walls_ = std::move(walls); }

  bool press(const MapPointer& pointer) override;
  bool move(const MapPointer& pointer) override;
  bool release(const MapPointer& pointer) override;
  bool double_click(const MapPointer& pointer) override;
  [[nodiscard]] bool wants_key(int key) const override;
  void key_press(const QKeyEvent& event) override;
  void focus_lost() override;
  void paint(MapPainter& painter) override;
  [[nodiscard]] QString hint() const override;

 signals:
  void edited(const std::vector<slamscope::Segment>& walls, const QString& label);

 private:
  [[nodiscard]] std::optional<Point> corner_under(const MapPointer& pointer) const;
  [[nodiscard]] std::optional<std::size_t> wall_under(const MapPointer& pointer) const;
  /// Where a click would put a corner: on one that is there, or with Shift at a multiple of 45°.
  [[nodiscard]] Point next_corner(const MapPointer& pointer) const;
  void add_corner(const MapPointer& pointer);
  void move_held_corner(const Point& to);
  bool remove_hovered();

  std::vector<Segment> walls_;
  std::optional<MapPointer> pointer_;
  std::optional<Point> chain_end_;    ///< while a chain is being drawn
  std::optional<Point> pressed_at_;   ///< while the button is down, outside a chain
  std::optional<Point> held_corner_;  ///< under that press
  bool dragging_ = false;
};

}  // namespace slamscope
