#pragma once

#include <qcustomplot.h>

#include "widgets/plots/trace.h"

namespace slamscope {

/// Draws one panel's title and traces in an axis rect, thinned to its pixels. QCPGraph would copy every
/// sample on each slider move.
class TraceLayer : public QCPLayerable {
 public:
  explicit TraceLayer(QCPAxisRect& axes);

  [[nodiscard]] QCPAxisRect& axes() const { return axes_; }
  void set_panel(PlotPanel panel);
  /// Shows this stretch of time, and fits the value axis to it.
  void show_times(const QCPRange& times);

 protected:
  void applyDefaultAntialiasingHint(QCPPainter* painter) const override { painter->setAntialiasing(true); }
  void draw(QCPPainter* painter) override;

 private:
  [[nodiscard]] std::vector<TraceColumn> thin(const Trace& trace, std::span<const float> values,
                                              int columns) const;
  [[nodiscard]] QCPRange value_range() const;
  [[nodiscard]] QPointF to_pixels(double time, double value) const;
  void draw_title(QPainter& painter) const;
  void draw_band(QPainter& painter, const Trace& trace) const;
  void draw_curve(QPainter& painter, const Trace& trace) const;

  QCPAxisRect& axes_;
  PlotPanel panel_;
};

}  // namespace slamscope
