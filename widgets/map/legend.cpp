#include "widgets/map/legend.h"

#include <algorithm>

#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

constexpr double legend_margin = 8;
constexpr double legend_padding = 4;
constexpr double swatch_width = 28;

LayerInfo for_walls(const LayerInfo& info) {
  const auto as = [&](const char* label, Swatch swatch) {
    return LayerInfo{info.layer, info.key, label, info.colour, swatch};
  };
  if (info.layer == Layer::landmarks) return as("Walls", Swatch::line);
  if (info.layer == Layer::ellipses) return as("Walls, 3σ", Swatch::area);
  if (info.layer == Layer::true_landmarks) return as("True walls", Swatch::line);
  return info.layer == Layer::prior ? as(info.label, Swatch::line) : info;
}

LayerInfo for_keyframes(LayerInfo info) {
  if (info.layer == Layer::landmarks) info.label = "Keyframes";
  if (info.layer == Layer::ellipses) info.label = "Keyframes, 3σ";
  return info.layer == Layer::true_landmarks ? for_walls(info) : info;
}

void paint_swatch(QPainter& painter, const LayerInfo& info, const QPointF& at) {
  const Theme& t = theme();
  const QColor colour = t.*info.colour;
  const QPointF half = QPointF(8, 4) * t.scale;
  painter.setPen(t.pen(colour, info.swatch == Swatch::line ? 2 : 1));
  painter.setBrush(with_alpha(colour, 0.12));
  if (info.swatch == Swatch::line) painter.drawLine(at - QPointF(half.x(), 0), at + QPointF(half.x(), 0));
  if (info.swatch == Swatch::ellipse) painter.drawEllipse(at, half.x(), half.y());
  if (info.swatch == Swatch::area) painter.fillRect(QRectF(at - half, at + half), with_alpha(colour, 0.2));
  for (int i = 0; info.swatch == Swatch::cloud && i < 7; ++i) {
    const QPointF speck = at + QPointF(2.4 * i - 8, (i * 2 % 3) * 2 - 3) * t.scale;
    painter.fillRect(QRectF(speck, QSizeF(1.8, 1.8) * t.scale), with_alpha(colour, 0.8));
  }
  if (info.swatch == Swatch::marker) {
    draw_marker(painter, at, info.marker, colour, (info.marker == Marker::plus ? 5 : 3.3) * t.scale);
  }
}

}  // namespace

Legend::Legend(const MapScene& scene, const Layers& layers, bool switches, QString overlay_path)
    : layers_(layers), overlay_path_(std::move(overlay_path)), names_(scene.names) {
  if (!layers[Layer::legend]) return;
  const QFontMetricsF metrics(theme().font(0.9));
  const auto sees_only = [&](LandmarkKind kind) {
    return std::ranges::all_of(
        scene.drawing ? std::span(scene.drawing->sensors) : std::span<const SensorDrawing>(),
        [kind](const SensorDrawing& sensor) { return sensor.kind == kind; });
  };
  double widest = metrics.horizontalAdvance(overlay_path_);
  for (const LayerInfo& info : layer_table()) {
    if (info.swatch == Swatch::none || !scene.has(info.layer) || !(switches || layers[info.layer])) continue;
    rows_.push_back(sees_only(LandmarkKind::wall)       ? for_walls(info)
                    : sees_only(LandmarkKind::keyframe) ? for_keyframes(info)
                                                        : info);
    widest = std::max(widest, metrics.horizontalAdvance(label_of(rows_.back())));
  }
  row_size_ = {widest + (swatch_width + 6) * theme().scale, std::round(metrics.height() + 3 * theme().scale)};
}

QString Legend::label_of(const LayerInfo& info) const {
  return info.layer == Layer::estimate ? names_.live
         : info.layer == Layer::pinned ? names_.pinned
                                       : info.label;
}

QRectF Legend::rect() const {
  if (rows_.empty()) return {};
  return {legend_margin, legend_margin, std::round(row_size_.width()) + 2 * legend_padding,
          row_size_.height() * static_cast<double>(rows_.size() + (overlay_path_.isEmpty() ? 0 : 1)) +
              2 * legend_padding};
}

QRectF Legend::row_rect(Layer layer) const {
  QRectF row(QPointF(1, 1) * (legend_margin + legend_padding), row_size_);
  for (const LayerInfo& info : rows_) {
    if (info.layer == layer) return row;
    row.translate(0, row.height());
  }
  return {};
}

std::optional<Layer> Legend::layer_at(const QPointF& position) const {
  for (const LayerInfo& info : rows_) {
    if (row_rect(info.layer).contains(position)) return info.layer;
  }
  return std::nullopt;
}

void Legend::paint(QPainter& painter, std::optional<Layer> hovered) const {
  if (rows_.empty()) return;
  const Theme& t = theme();
  painter.setPen(blend(t.border, t.canvas, 0.3));
  painter.setBrush(with_alpha(t.canvas, 0.9));
  painter.drawRoundedRect(rect().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
  painter.setFont(t.font(0.9));
  const auto paint_row = [&](const QRectF& row, const LayerInfo& info, const QString& label) {
    paint_swatch(painter, info, {row.left() + swatch_width / 2 * t.scale, row.center().y()});
    painter.setPen(t.text);
    painter.drawText(row.adjusted(swatch_width * t.scale, 0, 0, 0), Qt::AlignVCenter, label);
  };
  for (const LayerInfo& info : rows_) {
    const QRectF row = row_rect(info.layer);
    if (hovered == info.layer) painter.fillRect(row, with_alpha(t.accent, 0.12));
    painter.setOpacity(layers_[info.layer] ? 1 : 0.35);
    paint_row(row, info, label_of(info));
    painter.setOpacity(1);
  }
  if (overlay_path_.isEmpty()) return;
  paint_row(row_rect(rows_.back().layer).translated(0, row_size_.height()),
            {Layer::legend, "", "", &Theme::accent, Swatch::line}, overlay_path_);
}

}  // namespace slamscope
