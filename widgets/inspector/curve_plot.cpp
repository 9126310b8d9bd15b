#include "widgets/inspector/curve_plot.h"

#include <QVBoxLayout>
#include <algorithm>

#include <qcustomplot.h>

#include "widgets/theme/plot_style.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

void dress_curve(QCPCurve& drawn, const PlotCurve& curve) {
  using Look = PlotCurve::Look;
  drawn.setPen(theme().pen(curve.colour, curve.look == Look::area ? 1 : 1.8,
                           curve.look == Look::dashed ? Qt::DashLine : Qt::SolidLine));
  if (curve.look == Look::area) drawn.setBrush(with_alpha(curve.colour, 0.3));
  const auto scatter = [&](double alpha, double size) {
    drawn.setLineStyle(QCPCurve::lsNone);
    const QColor colour = with_alpha(curve.colour, alpha);
    drawn.setScatterStyle({QCPScatterStyle::ssCircle, colour, colour, size * theme().scale});
  };
  if (curve.look == Look::cloud) scatter(0.25, 2.5);
  if (curve.look == Look::dots) scatter(0.6, 3);
  if (curve.look == Look::marks) scatter(1, 8);
}

}  // namespace

CurvePlot::CurvePlot(QWidget* parent)
    : QWidget(parent), plot_(new QCustomPlot), cursor_(new QCPItemStraightLine(plot_)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(plot_);
  setMinimumSize(200, 150);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  cursor_->setVisible(false);

  auto* legend_row = new QCPLayoutGrid;
  plot_->plotLayout()->insertRow(0);
  plot_->plotLayout()->addElement(0, 0, legend_row);
  plot_->plotLayout()->setRowStretchFactor(0, 0.001);
  plot_->plotLayout()->setRowSpacing(0);
  legend_row->addElement(0, 0, new QCPLayoutElement(plot_));
  legend_row->addElement(0, 1, plot_->legend);
  legend_row->setColumnStretchFactor(1, 0.001);
  plot_->legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
  plot_->legend->setVisible(true);
  plot_->axisRect()->setMinimumMargins({4, 4, 10, 4});

  connect(plot_, &QCustomPlot::afterLayout, this, &CurvePlot::fit_axes);
  connect(plot_, &QCustomPlot::mousePress, this,
          [this](QMouseEvent* event) { emit clicked(plot_->xAxis->pixelToCoord(event->position().x())); });
  follow_theme(this, [this] {
    style_plot(*plot_);
    plot_->legend->setBorderPen(Qt::NoPen);
    plot_->legend->setIconSize(16, 10);
    cursor_->setPen(theme().pen(theme().text));
    plot_->replot(QCustomPlot::rpQueuedReplot);
  });
}

void CurvePlot::set_labels(const QString& x, const QString& y) {
  plot_->xAxis->setLabel(x);
  plot_->yAxis->setLabel(y);
}

void CurvePlot::use_log_y() {
  plot_->yAxis->setScaleType(QCPAxis::stLogarithmic);
  auto ticker = QSharedPointer<QCPAxisTickerLog>::create();
  plot_->yAxis->setTicker(ticker);
}

void CurvePlot::use_equal_axes() { equal_axes_ = true; }

void CurvePlot::set_curves(const std::vector<PlotCurve>& curves) {
  plot_->clearPlottables();
  for (const PlotCurve& curve : curves) {
    auto* drawn = new QCPCurve(plot_->xAxis, plot_->yAxis);
    for (const Point& point : curve.points) drawn->addData(point.x(), point.y());
    drawn->setName(curve.name);
    if (curve.name.isEmpty()) drawn->removeFromLegend();
    dress_curve(*drawn, curve);
  }
  plot_->legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);  // closes the gaps that removed entries leave
  fit_axes();
  plot_->replot(QCustomPlot::rpQueuedReplot);
}

void CurvePlot::fit_axes() {
  if (plot_->plottableCount() == 0) return;
  plot_->rescaleAxes();
  plot_->yAxis->scaleRange(1.1);
  const QRect box = plot_->axisRect()->rect();
  if (!equal_axes_ || box.isEmpty()) return;
  const double per_pixel =
      std::max(1.1 * plot_->xAxis->range().size() / box.width(), plot_->yAxis->range().size() / box.height());
  plot_->xAxis->setRange(plot_->xAxis->range().center(), per_pixel * box.width(), Qt::AlignCenter);
  plot_->yAxis->setRange(plot_->yAxis->range().center(), per_pixel * box.height(), Qt::AlignCenter);
}

void CurvePlot::set_cursor(double x) {
  cursor_->point1->setCoords(x, 1);
  cursor_->point2->setCoords(x, 2);
  cursor_->setVisible(true);
  plot_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace slamscope
