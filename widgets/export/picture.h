#pragma once

#include <QImage>
#include <QString>
#include <functional>

class QCustomPlot;
class QWidget;

namespace slamscope {

class MapView;

/// Something that can be drawn on any paint device.
struct Picture {
  QSize size;
  std::function<void(QPainter&)> paint;
};

/// Each views its subject, which must outlive it.
[[nodiscard]] Picture widget_picture(QWidget& widget);
[[nodiscard]] Picture map_picture(const MapView& map, const QSize& size);
[[nodiscard]] Picture plot_picture(QCustomPlot& plot, const QSize& size);

/// The same picture at another size, type and lines included.
[[nodiscard]] Picture scaled_picture(Picture picture, const QSize& size);

/// The plot that a widget is or holds; null if none.
[[nodiscard]] QCustomPlot* find_plot(QWidget& widget);

/// `density` is pixels per unit of the picture's size.
[[nodiscard]] QImage to_image(const Picture& picture, double density = 1);

[[nodiscard]] bool is_picture_path(const QString& path);

/// As PNG, SVG or PDF, by the file's ending. Throws an InputError, and then leaves an existing file
/// untouched.
void save_picture(const Picture& picture, const QString& path, double density = 1);

}  // namespace slamscope
