#include "widgets/common/line_raster.h"

#include <QImage>
#include <QPaintEngine>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <cstdint>

namespace slamscope {
namespace {

constexpr double widest_rasterized = 7;  // [device pixels]; wider lines need proper joins

/// One of the image's two directions, within the clip.
struct PixelAxis {
  int begin = 0;
  int end = 0;
  std::ptrdiff_t stride = 0;
};

class LineRaster {
 public:
  LineRaster(QImage& image, const QRect& clip, const QColor& colour, double width)
      : pixels_(reinterpret_cast<std::uint32_t*>(image.bits())),
        x_{clip.left(), clip.right() + 1, 1},
        y_{clip.top(), clip.bottom() + 1, image.bytesPerLine() / 4},
        colour_(colour.rgb()),
        strength_(256 * colour.alphaF()),
        half_width_(width / 2),
        // Opaque lines overlap at their corners, which would else have a notch.
        overlap_(colour.alpha() == 255 && width > 1.2 ? 0.2 * width : 0) {}

  void line(const QPointF& from, const QPointF& to) {
    if (std::abs(to.x() - from.x()) >= std::abs(to.y() - from.y())) {
      sweep(from, to, x_, y_);
    } else {
      sweep(from.transposed(), to.transposed(), y_, x_);
    }
  }

 private:
  /// Steps along the axis on which the line is longer (x of the points), and covers a short run across it.
  void sweep(QPointF from, QPointF to, const PixelAxis& along, const PixelAxis& across) {
    if (from.x() > to.x()) std::swap(from, to);
    const double slope = (to.y() - from.y()) / (to.x() - from.x());
    if (!std::isfinite(slope)) return;
    const double reach = half_width_ * std::sqrt(1 + slope * slope);
    const auto pixel_at = [&](double x) {
      return static_cast<int>(std::clamp<double>(std::ceil(x - 0.5), along.begin, along.end));
    };
    const int last = pixel_at(to.x() + overlap_);
    for (int i = pixel_at(from.x() - overlap_); i < last; ++i) {
      const double middle = from.y() + slope * (i + 0.5 - from.x());
      const double low = std::max<double>(middle - reach, across.begin);
      const double high = std::min<double>(middle + reach, across.end);
      if (low >= high) continue;
      std::uint32_t* row = pixels_ + i * along.stride;
      for (int j = static_cast<int>(low); j < high; ++j) {
        mix(row[j * across.stride], std::min<double>(j + 1, high) - std::max<double>(j, low));
      }
    }
  }

  /// Two channels in each multiplication.
  void mix(std::uint32_t& pixel, double coverage) const {
    constexpr std::uint32_t even = 0x00ff00ff;
    const auto share = static_cast<std::uint32_t>(coverage * strength_);
    const auto mixed = [&](unsigned shift) {
      return ((colour_ >> shift) & even) * share + ((pixel >> shift) & even) * (256 - share) + 0x00800080;
    };
    pixel = ((mixed(0) >> 8U) & even) | (mixed(8) & ~even);
  }

  std::uint32_t* pixels_;
  PixelAxis x_;
  PixelAxis y_;
  std::uint32_t colour_;
  double strength_;
  double half_width_;
  double overlap_;
};

}  // namespace

bool rasterize_polyline(QPainter& painter, const QPolygonF& points) {
  const QPaintEngine& engine = *painter.paintEngine();
  auto* image = engine.type() == QPaintEngine::Raster ? dynamic_cast<QImage*>(engine.paintDevice()) : nullptr;
  const QTransform to_device = painter.deviceTransform();
  const QPen& pen = painter.pen();
  const double width = pen.widthF() * to_device.m11();
  if (image == nullptr ||
      (image->format() != QImage::Format_RGB32 && image->format() != QImage::Format_ARGB32_Premultiplied) ||
      pen.style() != Qt::SolidLine || to_device.isRotating() || width <= 0 || width > widest_rasterized ||
      painter.opacity() < 1) {
    return false;
  }
  QRegion clip = image->rect();
  if (!engine.systemClip().isEmpty()) clip &= engine.systemClip();
  if (painter.hasClipping()) clip &= to_device.mapRect(painter.clipBoundingRect()).toRect();
  const QPolygonF corners = to_device.map(points);
  for (const QRect& rect : clip) {
    LineRaster raster(*image, rect, pen.color(), width);
    for (qsizetype i = 1; i < corners.size(); ++i) raster.line(corners[i - 1], corners[i]);
  }
  return true;
}

}  // namespace slamscope
