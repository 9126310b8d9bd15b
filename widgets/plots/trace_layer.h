#pragma once

#include <qcustomplot.h>

#include "widgets/plots/histogram.h"

namespace slamscope {

/// Draws one panel's title and traces in an axis rect, thinned to its pixels. QCPGraph would copy every
/// sample on each slider move.
class TraceLayer : public QCPLayerable {
 public:
  explicit TraceLayer(QCPAxisRect& axes);

  [[nodiscard]] QCPAxisRect& axes() const { return axes_; }
  [[nodiscard]] const PlotPanel& panel() const { return panel_; }
  void set_panel(PlotPanel panel);
  /// Shows this stretch of time, and fits the value axis to it.
  void show_times(const QCPRange& times);
  /// The cursor and the values there. It goes over the buffered plot, so that playing never replots.
  void paint_cursor(QPainter& painter, double time) const;
  /// Paints over all that comes after a time.
  void cover_after(QPainter& painter, double time) const;

 protected:
  void applyDefaultAntialiasingHint(QCPPainter* painter) const override { painter->setAntialiasing(true); }
  void draw(QCPPainter* painter) override;

 private:
  [[nodiscard]] std::vector<TraceColumn> thin(const Trace& trace, std::span<const double> values,
                                              int columns) const;
  [[nodiscard]] QCPRange value_range() const;
  [[nodiscard]] QCPRange tight_range(std::span<const double> Trace::*values) const;
  [[nodiscard]] QPointF to_pixels(double time, double value) const;
  void draw_title(QPainter& painter) const;
  void draw_band(QPainter& painter, const Trace& trace) const;
  void draw_curve(QPainter& painter, const Trace& trace) const;
  void draw_dots(QPainter& painter, const Trace& trace) const;
  void draw_histogram(QPainter& painter) const;

  QCPAxisRect& axes_;
  PlotPanel panel_;
  QCPRange times_{0, 1};
  Histogram histogram_;
};

}  // namespace slamscope
