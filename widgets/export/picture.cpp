#include "widgets/export/picture.h"

#include <QBuffer>
#include <QFileInfo>
#include <QPdfWriter>
#include <QRegularExpression>
#include <QSvgGenerator>

#include <qcustomplot.h>

#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

/// Type is sized in points, so every device must have the screen's resolution to lay it out alike.
int layout_dpi() { return QImage(1, 1, QImage::Format_RGB32).logicalDpiY(); }

void paint_on(QPaintDevice& device, const Picture& picture) {
  QCPPainter painter(&device);  // a QPainter, which plots can use too
  picture.paint(painter);
}

void write_svg(const Picture& picture, QIODevice& out) {
  QBuffer drawing;
  QSvgGenerator svg;
  svg.setOutputDevice(&drawing);
  svg.setSize(picture.size);
  svg.setViewBox(QRect(QPoint(), picture.size));
  svg.setResolution(layout_dpi());
  svg.setTitle("Slamscope");
  paint_on(svg, picture);
  // A name may hold characters that XML has no way to write.
  static const QRegularExpression forbidden(R"([\x00-\x08\x0B\x0C\x0E-\x1F\x{FFFE}\x{FFFF}])");
  out.write(
      QString::fromUtf8(drawing.data()).replace(forbidden, QChar(QChar::ReplacementCharacter)).toUtf8());
}

void write_pdf(const Picture& picture, QIODevice& out) {
  QPdfWriter pdf(&out);
  pdf.setCreator("Slamscope");
  pdf.setResolution(layout_dpi());
  pdf.setPageSize(QPageSize(QSizeF(picture.size) / layout_dpi(), QPageSize::Inch, {}, QPageSize::ExactMatch));
  pdf.setPageMargins({0, 0, 0, 0});
  paint_on(pdf, picture);
}

}  // namespace

Picture widget_picture(QWidget& widget) {
  return {widget.size(), [&widget](QPainter& painter) { widget.render(&painter); }};
}

Picture map_picture(const MapView& map, const QSize& size) {
  return {size, [&map, size](QPainter& painter) { map.paint_picture(painter, size); }};
}

Picture plot_picture(QCustomPlot& plot, const QSize& size) {
  return {size, [&plot, size](QPainter& painter) {
            auto& plot_painter = static_cast<QCPPainter&>(painter);
            plot_painter.setMode(QCPPainter::pmVectorized,
                                 painter.paintEngine()->type() != QPaintEngine::Raster);
            plot_painter.setMode(QCPPainter::pmNonCosmetic);
            plot.toPainter(&plot_painter, size.width(), size.height());
            plot.replot(QCustomPlot::rpQueuedReplot);  // lays it out for the screen again
          }};
}

Picture scaled_picture(Picture picture, const QSize& size) {
  return {size, [size, picture = std::move(picture)](QPainter& painter) {
            painter.scale(1.0 * size.width() / picture.size.width(),
                          1.0 * size.height() / picture.size.height());
            picture.paint(painter);
          }};
}

QCustomPlot* find_plot(QWidget& widget) {
  if (auto* plot = qobject_cast<QCustomPlot*>(&widget)) return plot;
  return widget.findChild<QCustomPlot*>();
}

QImage to_image(const Picture& picture, double density) {
  QImage image(picture.size * density, QImage::Format_RGB32);
  if (image.isNull()) throw InputError("there is not enough memory for a picture of this size");
  image.setDevicePixelRatio(density);
  image.fill(theme().canvas);
  paint_on(image, picture);
  return image;
}

bool is_picture_path(const QString& path) {
  return QStringList{"png", "svg", "pdf"}.contains(QFileInfo(path).suffix(), Qt::CaseInsensitive);
}

void save_picture(const Picture& picture, const QString& path, double density) {
  if (!is_picture_path(path))
    throw InputError(in_quotes(path.toStdString()) + " must end in .png, .svg or .pdf");
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  const QString format = QFileInfo(path).suffix().toLower();
  if (format == "svg") write_svg(picture, buffer);
  if (format == "pdf") write_pdf(picture, buffer);
  if (format == "png") to_image(picture, density).save(&buffer, "png");
  write_atomically(path_from_qt(path), {buffer.data().constData(), static_cast<std::size_t>(buffer.size())});
}

}  // namespace slamscope
