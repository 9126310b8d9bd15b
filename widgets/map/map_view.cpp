#include "widgets/map/map_view.h"

#include <QApplication>
#include <QHelpEvent>
#include <QToolTip>
#include <cmath>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"
#include "widgets/map/map_furniture.h"
#include "widgets/map/map_probe.h"

namespace slamscope {

MapView::MapView(QWidget* parent) : QWidget(parent) {
  setObjectName("map");
  setAccessibleName("Map");
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
  setMinimumSize(240, 160);
}

void MapView::set_scene(MapScene scene) {
  const bool was_partial = scene_.run && scene_.run->partial;
  scene_ = std::move(scene);
  if (scene_.drawing && (was_partial || needs_refit(fitted_, scene_.drawing->bounds))) {
    fitted_ = scene_.drawing->bounds;
  }
  update();
}

void MapView::set_placeholder(const QString& text) {
  placeholder_ = text;
  if (scene_.empty()) update();
}

void MapView::set_layers(const Layers& layers) {
  if (layers == layers_) return;
  layers_ = layers;
  update();
  emit layers_changed();
}

void MapView::toggle(Layer layer) {
  Layers layers = layers_;
  layers.set(layer, !layers[layer]);
  set_layers(layers);
}

Legend MapView::legend() const { return {scene_, layers_, !presenting_, overlay_path_}; }

void MapView::set_presenting(bool presenting) {
  presenting_ = presenting;
  update();
}

Viewport MapView::viewport_for(const QSizeF& size) const {
  if (area_) {
    const double zoom = Point(size.width(), size.height()).cwiseQuotient(area_->size()).minCoeff();
    return zoom_viewport({area_->centre(), 1, size}, QRectF(QPointF(), size).center(), zoom);
  }
  if (fits_all_) return fit_viewport(fitted_, size, legend().rect());
  const double enlargement = std::min(size.width() / width(), size.height() / height());
  const Point centre = following_ && !scene_.empty() ? Point(scene_.belief().pose.head<2>()) : view_.centre;
  return {centre, view_.pixels_per_metre * enlargement, size};
}

void MapView::fit_all() {
  set_following(false);
  fits_all_ = true;
  area_.reset();
  if (scene_.drawing) fitted_ = scene_.drawing->bounds;
  update();
}

void MapView::move_view(const Viewport& view) {
  view_ = view;
  fits_all_ = false;
  area_.reset();
  update();
}

void MapView::look_at(const Point& centre, double pixels_per_metre) {
  move_view(zoom_viewport({centre, 1, size()}, QRectF(rect()).center(), pixels_per_metre));
}

void MapView::look_at(const Bounds& area) {
  set_following(false);
  move_view(viewport());
  area_ = area;
}

Bounds MapView::area() const {
  const Viewport view = viewport();
  return {view.to_world(view.rect().bottomLeft()), view.to_world(view.rect().topRight())};
}

void MapView::zoom(double factor) { move_view(zoom_viewport(viewport(), QRectF(rect()).center(), factor)); }

void MapView::pan(const QPointF& pixels) {
  set_following(false);
  Viewport view = viewport();
  view.centre = view.to_world(view.rect().center() - pixels);
  move_view(view);
}

void MapView::set_following(bool following) {
  if (following == following_) return;
  zoom(following && fits_all_ ? 2.5 : 1);  // following is of little use with everything in view
  following_ = following;
  emit following_changed(following);
}

void MapView::set_tool(MapTool* tool) {
  if (tool == tool_) return;
  if (MapTool* old = std::exchange(tool_, tool)) old->deactivated();
  setCursor(tool_ != nullptr ? tool_->cursor() : Qt::ArrowCursor);
  if (tool_ != nullptr) {
    move_view(viewport());
    setFocus();
  }
  update();
}

void MapView::paint_map(MapPainter& painter) const {
  Layers layers = layers_;
  if (presenting_) layers.set(Layer::ahead, false);
  paint_scene(painter, scene_, layers);
  if (scene_.empty()) return;
  for (const MapOverlay& overlay : overlays_) {
    painter.screen().save();
    overlay(painter);
    painter.screen().restore();
  }
  paint_scale(painter, layers_[Layer::grid]);
  if (layers_[Layer::legend] && scene_.selected != no_id && !scene_.is_mid_frame() &&
      !scene_.snapshot->correlation.empty())
    paint_correlation_key(painter, scene_.selected);
}

void MapView::paint_picture(QPainter& painter, const QSizeF& size) const {
  MapPainter map(painter, viewport_for(size));
  paint_map(map);
  Legend(scene_, layers_, false, overlay_path_).paint(painter);
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  MapPainter map(painter, viewport());
  paint_map(map);
  if (scene_.empty()) {
    painter.setPen(theme().muted);
    painter.setFont(theme().font(1.3));
    painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
    return;
  }
  if (tool_ != nullptr) tool_->paint(map);
  legend().paint(painter, hovered_);
  if (tool_ != nullptr && !tool_->hint().isEmpty()) paint_caption(map, tool_->hint());
  emit painted();
}

double MapView::reach() const { return 9 * theme().scale / viewport().pixels_per_metre; }

bool MapView::offer_to_tool(bool (MapTool::*handler)(const MapPointer&), const QMouseEvent& event) {
  if (tool_ == nullptr) return false;
  update();
  return (tool_->*handler)(
      {viewport().to_world(event.position()), reach(), event.button(), event.buttons(), event.modifiers()});
}

void MapView::hover(std::optional<Layer> layer) {
  if (std::exchange(hovered_, layer) != layer) update();
  setCursor(layer ? Qt::PointingHandCursor : tool_ != nullptr ? tool_->cursor() : Qt::ArrowCursor);
}

void MapView::mousePressEvent(QMouseEvent* event) {
  if (const auto layer = legend().layer_at(event->position())) {
    if (event->button() == Qt::LeftButton) toggle(*layer);
  } else if (!offer_to_tool(&MapTool::press, *event) && event->button() != Qt::RightButton) {
    grab_ = event->position();
    dragged_ = false;
  }
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
  if (!grab_) {
    hover(legend().layer_at(event->position()));
    offer_to_tool(&MapTool::move, *event);
    return;
  }
  const QPointF moved = event->position() - *grab_;
  if (!dragged_ && moved.manhattanLength() < 4) return;
  dragged_ = true;
  grab_ = event->position();
  setCursor(Qt::ClosedHandCursor);
  pan(moved);
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
  if (!std::exchange(grab_, std::nullopt)) {
    offer_to_tool(&MapTool::release, *event);
    return;
  }
  hover(std::nullopt);
  if (dragged_ || event->button() != Qt::LeftButton) return;
  const LandmarkEstimate* landmark = landmark_near(scene_, viewport().to_world(event->position()), reach());
  emit landmark_clicked(landmark != nullptr ? landmark->id : no_id);
}

void MapView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (offer_to_tool(&MapTool::double_click, *event)) return;
  if (tool_ != nullptr || legend().rect().contains(event->position())) {
    mousePressEvent(event);
  } else if (const auto frame = frame_near(scene_, viewport().to_world(event->position()), reach())) {
    emit frame_chosen(*frame);
  }
}

void MapView::wheelEvent(QWheelEvent* event) {
  move_view(zoom_viewport(viewport(), event->position(), std::pow(1.25, event->angleDelta().y() / 120.0)));
}

void MapView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  if (tool_ != nullptr && tool_->wants_key(key)) {
    tool_->key_press(*event);
    update();
  } else if (key >= Qt::Key_Left && key <= Qt::Key_Down && event->modifiers().testFlag(Qt::AltModifier)) {
    pan(60 *
        QPointF((key == Qt::Key_Left) - (key == Qt::Key_Right), (key == Qt::Key_Up) - (key == Qt::Key_Down)));
  } else {
    event->ignore();
  }
}

void MapView::keyReleaseEvent(QKeyEvent* event) {
  if (tool_ == nullptr || !tool_->wants_key(event->key())) return event->ignore();
  tool_->key_release(*event);
  update();
}

void MapView::show_tooltip(const QHelpEvent& event) {
  const QString text = legend().layer_at(event.pos())
                           ? "Click to show or hide"
                           : describe_near(scene_, layers_, viewport().to_world(event.pos()), reach());
  QToolTip::showText(event.globalPos(), text.isEmpty() ? text : "<nobr>" + as_rich_text(text) + "</nobr>",
                     this, QRect(event.pos() - QPoint(6, 6), QSize(12, 12)));
}

bool MapView::event(QEvent* event) {
  if (event->type() == QEvent::ToolTip) {
    show_tooltip(*static_cast<QHelpEvent*>(event));
    return true;
  }
  if (event->type() == QEvent::ShortcutOverride && tool_ != nullptr) {
    const auto* key = static_cast<QKeyEvent*>(event);
    if (tool_->wants_key(key->key()) && !key->modifiers().testFlag(Qt::ControlModifier)) {
      event->accept();
      return true;
    }
  }
  if (event->type() == QEvent::FocusOut && tool_ != nullptr) tool_->focus_lost();
  if (event->type() == QEvent::Leave) hover(std::nullopt);
  return QWidget::event(event);
}

}  // namespace slamscope
