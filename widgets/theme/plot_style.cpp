#include "widgets/theme/plot_style.h"

#include <qcustomplot.h>

#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

void style_axis(QCPAxis& axis) {
  const Theme& t = theme();
  axis.setBasePen(QPen(t.border));
  axis.setTickPen(QPen(t.border));
  axis.setSubTickPen(Qt::NoPen);
  axis.setTickLength(0, 3);
  axis.setTickLabelPadding(2);
  axis.setTickLabelColor(t.muted);
  axis.setTickLabelFont(t.font(0.85));
  axis.setLabelColor(t.muted);
  axis.setLabelFont(t.font(0.9));
  axis.setLabelPadding(2);
  axis.grid()->setPen(QPen(t.grid));
  axis.grid()->setZeroLinePen(QPen(t.border));
}

}  // namespace

void style_plot(QCustomPlot& plot) {
  const Theme& t = theme();
  plot.setBackground(t.canvas);
  plot.setLocale(QLocale::c());
  plot.setPlottingHint(QCP::phImmediateRefresh, false);  // it would repaint the whole window once more
  for (QCPLayoutElement* element : plot.plotLayout()->elements(true)) {
    if (auto* scale = qobject_cast<QCPColorScale*>(element)) {
      style_axis(*scale->axis());
    } else if (auto* rect = qobject_cast<QCPAxisRect*>(element)) {
      for (QCPAxis* axis : rect->axes()) style_axis(*axis);
    } else if (auto* title = qobject_cast<QCPTextElement*>(element)) {
      title->setTextColor(t.text);
      title->setFont(t.font());
    } else if (auto* legend = qobject_cast<QCPLegend*>(element)) {
      legend->setBrush(with_alpha(t.canvas, 0.85));
      legend->setBorderPen(Qt::NoPen);
      legend->setTextColor(t.text);
      legend->setFont(t.font(0.85));
    }
  }
}

}  // namespace slamscope
