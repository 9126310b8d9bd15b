#include <QImage>
#include <algorithm>
#include <cmath>

#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

/// Ink builds up where points fall together, so that a wall stands out from a passer-by.
void add_ink(QRgb& pixel, QRgb ink) {
  const QRgb keep = 256 - qAlpha(ink);
  pixel = ink + ((((pixel & 0xff00ffU) * keep) >> 8U) & 0xff00ffU) +
          ((((pixel >> 8U) & 0xff00ffU) * keep) & 0xff00ff00U);
}

/// QPainter takes too long over this many points, so they are put into a picture's pixels directly.
void paint_cloud(MapPainter& painter, const MapScene& scene, Pose FrameRecord::*path, const QColor& colour,
                 bool shows_ahead) {
  const Viewport& view = painter.viewport();
  const ScanCloud& cloud = scene.drawing->scans;
  const double speck = std::max(1.0, std::round(theme().scale));  // [pixels]
  const QSize size(static_cast<int>(std::ceil(view.size.width() / speck)),
                   static_cast<int>(std::ceil(view.size.height() / speck)));
  thread_local QImage picture;  // fresh memory for each frame would cost more than the points do
  if (picture.size() != size) picture = QImage(size, QImage::Format_ARGB32_Premultiplied);
  if (picture.isNull()) return;
  picture.fill(0);
  auto* const pixels = reinterpret_cast<QRgb*>(picture.bits());
  const std::ptrdiff_t width = picture.width();
  const double scale = view.pixels_per_metre / speck;
  const int side = scale > 50 ? 2 : 1;  // close up, single pixels would be too thinly spread to see
  const Point limit(picture.width() - side, picture.height() - side);

  const QRgb faint = qPremultiply(with_alpha(colour, 0.12).rgba());
  const QRgb full = qPremultiply(with_alpha(colour, 0.3).rgba());
  for (std::size_t k = 0; k < cloud.frames.size(); ++k) {
    const bool is_ahead = cloud.frames[k] + (scene.is_mid_frame() ? 1 : 0) > scene.frame();
    if (is_ahead && !shows_ahead) break;
    const Pose sensor = compose(scene.run->frames[cloud.frames[k]].*path, cloud.mounts[k]);
    const QPointF at = view.to_screen(sensor.head<2>()) / speck;
    const Point origin = Point(at.x(), at.y()) - Point::Constant((side - 1) / 2.0);
    const Matrix2 to_pixels = Point(scale, -scale).asDiagonal() * rotation(sensor.z());
    for (const Eigen::Vector2f& local : cloud.scan(k)) {
      const Point point = origin + to_pixels * local.cast<double>();
      if (!(point.x() >= 0 && point.y() >= 0 && point.x() < limit.x() && point.y() < limit.y())) continue;
      QRgb* const corner = pixels + static_cast<int>(point.y()) * width + static_cast<int>(point.x());
      for (int i = 0; i < side * side; ++i) {
        QRgb& pixel = corner[(i >> 1) * width + (i & 1)];
        if (!is_ahead) {
          add_ink(pixel, full);
        } else if (pixel == 0) {
          pixel = faint;
        }
      }
    }
  }
  painter.screen().drawImage(QRectF(QPointF(), QSizeF(picture.size()) * speck), picture);
}

}  // namespace

void paint_scan_clouds(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  if (layers[Layer::odometry_scans] && scene.has(Layer::odometry_scans))
    paint_cloud(painter, scene, &FrameRecord::odometry, theme().warning, layers[Layer::ahead]);
  if (layers[Layer::all_scans] && scene.has(Layer::all_scans))
    paint_cloud(painter, scene, &FrameRecord::pose, theme().text, layers[Layer::ahead]);
}

}  // namespace slamscope
