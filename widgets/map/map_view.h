#pragma once

#include <QWidget>
#include <vector>

#include "widgets/map/legend.h"
#include "widgets/map/map_scene.h"
#include "widgets/map/map_tool.h"

class QHelpEvent;

namespace slamscope {

/// The map: it paints a scene, and lets the user pan, zoom, switch layers and pick things.
class MapView : public QWidget {
  Q_OBJECT

 public:
  explicit MapView(QWidget* parent = nullptr);

  void set_scene(MapScene scene);
  [[nodiscard]] const MapScene& scene() const { return scene_; }
  /// Shown while there is no scene.
  void set_placeholder(const QString& text);

  [[nodiscard]] const Layers& layers() const { return layers_; }
  void set_layers(const Layers& layers);
  void toggle(Layer layer);

  [[nodiscard]] Viewport viewport() const { return viewport_for(size()); }
  /// Shows everything, and goes on doing so until the user pans or zooms.
  void fit_all();
  [[nodiscard]] bool fits_all() const { return fits_all_; }
  void look_at(const Point& centre, double pixels_per_metre);
  /// Shows this part of the world at any size of the map, until the user pans or zooms.
  void look_at(const Bounds& area);
  [[nodiscard]] Bounds area() const;
  void zoom(double factor);
  void set_following(bool following);
  [[nodiscard]] bool following() const { return following_; }

  /// Hides the path ahead, and keeps the legend to what is on.
  void set_presenting(bool presenting);

  /// The map repaints whenever the session changes; for any other cause, call update().
  void add_overlay(MapOverlay overlay) { overlays_.push_back(std::move(overlay)); }
  /// See Legend.
  void name_overlay_path(const QString& label) { overlay_path_ = label; }
  /// Null for none. The caller keeps the tool alive. The map takes the keyboard focus, and holds its view
  /// still.
  void set_tool(MapTool* tool);
  [[nodiscard]] MapTool* tool() const { return tool_; }

  /// The same view as a picture of any size, on any paint device.
  void paint_picture(QPainter& painter, const QSizeF& size) const;

  [[nodiscard]] QSize sizeHint() const override { return {760, 480}; }

 signals:
  void layers_changed();
  void following_changed(bool following);
  void landmark_clicked(int id);  ///< no_id for empty ground
  void frame_chosen(std::size_t frame);
  void painted();

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void keyReleaseEvent(QKeyEvent* event) override;

 private:
  [[nodiscard]] Viewport viewport_for(const QSizeF& size) const;
  [[nodiscard]] double reach() const;
  [[nodiscard]] Legend legend() const;
  void paint_map(MapPainter& painter) const;
  void move_view(const Viewport& view);
  void pan(const QPointF& pixels);
  bool offer_to_tool(bool (MapTool::*handler)(const MapPointer&), const QMouseEvent& event);
  void hover(std::optional<Layer> layer);
  void show_tooltip(const QHelpEvent& event);

  MapScene scene_;
  QString placeholder_;
  Layers layers_;
  Viewport view_;
  Bounds fitted_;
  bool fits_all_ = true;
  std::optional<Bounds> area_;
  bool following_ = false;
  bool presenting_ = false;
  std::vector<MapOverlay> overlays_;
  QString overlay_path_;
  MapTool* tool_ = nullptr;
  std::optional<Layer> hovered_;
  std::optional<QPointF> grab_;  ///< where the mouse last was, while a button is down on the ground
  bool dragged_ = false;
};

}  // namespace slamscope
