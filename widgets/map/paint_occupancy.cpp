#include <QImage>
#include <QPainter>

#include "widgets/drawing/live_grid.h"
#include "widgets/map/map_scene.h"
#include "widgets/theme/theme.h"

namespace slamscope {

void paint_occupancy(MapPainter& painter, const GridDrawing& drawing) {
  const OccupancyGrid& grid = *drawing.grid;
  const Viewport& view = painter.viewport();
  // From cells to the screen. Its y points down.
  const Matrix2 axes =
      Point(1, -1).asDiagonal() * rotation(grid.origin.z()) * (grid.resolution * view.pixels_per_metre);
  const QPointF corner = view.to_screen(grid.origin.head<2>());
  const QTransform to_screen(axes(0, 0), axes(1, 0), axes(0, 1), axes(1, 1), corner.x(), corner.y());

  // The picture only borrows the cells. It is not const, or giving it colours would copy them.
  QImage picture(reinterpret_cast<uchar*>(const_cast<Occupancy*>(grid.cells.data())), grid.width, grid.height,
                 grid.width, QImage::Format_Indexed8);
  const QColor wall = blend(theme().canvas, theme().text, 0.85);
  picture.setColorTable({qRgba(0, 0, 0, 0), with_alpha(theme().text, 0.085).rgba(), wall.rgba()});
  QPainter& screen = painter.screen();
  screen.save();
  screen.setTransform(to_screen, true);
  screen.drawImage(0, 0, picture);
  screen.restore();

  // Where a cell is smaller than a pixel, sampling would leave gaps in the walls.
  if (grid.resolution * view.pixels_per_metre >= 1) return;
  QPolygonF cells;
  cells.reserve(std::ssize(drawing.occupied));
  for (const Eigen::Vector2f& cell : drawing.occupied)
    cells.append(to_screen.map(QPointF(cell.x(), cell.y())));
  screen.setPen(QPen(wall, 0));
  screen.drawPoints(cells);
}

}  // namespace slamscope
