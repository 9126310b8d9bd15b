#pragma once

#include <QWidget>
#include <vector>

#include "core/math/types.h"

class QCPItemStraightLine;
class QCustomPlot;

namespace slamscope {

struct PlotCurve {
  enum class Look { line, dashed, area, cloud, dots, marks };

  QString name = {};  ///< empty: not in the legend
  QColor colour = {};
  Look look = Look::line;
  std::vector<Point> points = {};
};

/// A small themed plot of a few curves, with its legend above them, that fits its axes to the data.
class CurvePlot : public QWidget {
  Q_OBJECT

 public:
  explicit CurvePlot(QWidget* parent = nullptr);

  void set_labels(const QString& x, const QString& y);
  void use_log_y();
  void use_equal_axes();
  void set_curves(const std::vector<PlotCurve>& curves);
  /// A vertical line.
  void set_cursor(double x);

 signals:
  void clicked(double x);

 private:
  void fit_axes();

  QCustomPlot* plot_;
  QCPItemStraightLine* cursor_;
  bool equal_axes_ = false;
};

}  // namespace slamscope
