#include "widgets/plots/trace_layer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/statistics.h"
#include "widgets/common/stroke.h"
#include "widgets/plots/spaced_ticker.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// SVG ignores a painter's clip, so a line is cut at the axes here.
void stroke_within(QPainter& painter, const QPolygonF& points, const QRectF& rect) {
  if (rect.contains(points.boundingRect())) return stroke(painter, points);
  QPolygonF piece;
  for (qsizetype i = 1; i < points.size(); ++i) {
    const std::optional<QLineF> line = clip_line({points[i - 1], points[i]}, rect);
    if (!line) continue;
    if (!piece.isEmpty() && piece.back() != line->p1()) stroke(painter, std::exchange(piece, {}));
    if (piece.isEmpty()) piece.append(line->p1());
    piece.append(line->p2());
  }
  if (!piece.isEmpty()) stroke(painter, piece);
}

QPointF clamped_to(const QPointF& point, const QRectF& rect) {
  return {std::clamp(point.x(), rect.left(), rect.right()), std::clamp(point.y(), rect.top(), rect.bottom())};
}

}  // namespace

TraceLayer::TraceLayer(QCPAxisRect& axes) : QCPLayerable(axes.parentPlot(), "main"), axes_(axes) {}

void TraceLayer::set_panel(PlotPanel panel) {
  panel_ = std::move(panel);
  QCPAxis* axis = axes_.axis(QCPAxis::atLeft);
  axis->setScaleType(panel_.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
  if (panel_.logarithmic) {
    axis->setTicker(QSharedPointer<QCPAxisTickerLog>::create());
  } else {
    axis->setTicker(QSharedPointer<ValueTicker>::create(*axis));
  }
  axis->ticker()->setTickCount(4);
  axis->setNumberFormat("g");
  axis->setTickLabels(panel_.form != PlotPanel::Form::histogram);
  QCPAxis* across = axes_.axis(QCPAxis::atBottom);
  across->setTicker(
      QSharedPointer<SpacedTicker>::create(*across, panel_.form == PlotPanel::Form::over_time ? " s" : ""));
  across->setLabel(panel_.across);
}

std::vector<TraceColumn> TraceLayer::thin(const Trace& trace, std::span<const double> values,
                                          int columns) const {
  return thin_series(trace.times, values, times_.lower, times_.upper, columns);
}

/// A short spike, such as a wide first covariance, runs off the top instead of flattening all the rest.
QCPRange TraceLayer::value_range() const {
  double low = std::numeric_limits<double>::infinity();
  double high = 0;
  for (const Trace& trace : panel_.traces) {
    std::vector<double> peaks;
    std::vector<double> troughs;
    for (const auto& edge : {trace.values, trace.lower}) {
      for (const TraceColumn& column : thin(trace, edge, 200)) {
        peaks.push_back(std::max(std::abs(column.least), std::abs(column.most)));
        if (column.mean > 0) troughs.push_back(column.mean);
      }
    }
    if (!peaks.empty()) high = std::max(high, std::min(*quantile(peaks, 1), 2 * *quantile(peaks, 0.96)));
    if (!troughs.empty()) low = std::min(low, *quantile(troughs, 0.02));
  }
  if (!(high > 0)) return panel_.logarithmic ? QCPRange(0.1, 10) : QCPRange(-1, 1);
  if (!panel_.logarithmic) return {-1.1 * high, 1.1 * high};
  // At least two powers of ten, or the axis would have too few to label.
  return {std::clamp(low / 2, high * 1e-9, high / 64), high * 1.6};
}

QCPRange TraceLayer::tight_range(std::span<const double> Trace::*values) const {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const Trace& trace : panel_.traces) {
    for (const TraceColumn& column : thin(trace, trace.*values, 1)) {
      low = std::min<double>(low, column.least);
      high = std::max<double>(high, column.most);
    }
  }
  if (low > high) return {-1, 1};
  const double margin =
      high > low ? std::max((high - low) / 16, 1e-5 * std::abs(high)) : std::max(std::abs(high) / 10, 1e-3);
  return {low - margin, high + margin};
}

void TraceLayer::show_times(const QCPRange& times) {
  times_ = times;
  QCPAxis& across = *axes_.axis(QCPAxis::atBottom);
  QCPAxis& up = *axes_.axis(QCPAxis::atLeft);
  if (panel_.form == PlotPanel::Form::histogram) {
    histogram_ = Histogram(panel_, times.lower, times.upper);
    across.setRange(histogram_.range.low, histogram_.range.high);
    return up.setRange(0, 1.1 * histogram_.highest);
  }
  across.setRange(panel_.form == PlotPanel::Form::scatter ? tight_range(&Trace::against) : times);
  up.setRange(panel_.about_zero ? value_range() : tight_range(&Trace::values));
}

void TraceLayer::paint_cursor(QPainter& painter, double time) const {
  if (panel_.form == PlotPanel::Form::histogram || !times_.contains(time)) return;
  const Theme& t = theme();
  const QRectF frame = axes_.rect();
  const double x = to_pixels(time, 1).x();
  if (panel_.form == PlotPanel::Form::over_time)
    painter.fillRect(QRectF(x, frame.top(), t.scale, frame.height()), t.accent);
  painter.setFont(t.font(0.85));
  const QFontMetricsF metrics(painter.font());
  double top = frame.top();
  for (const Trace& trace : panel_.traces) {
    const auto sample =
        trace.band || panel_.traces.size() > 8 ? std::nullopt : sample_at(trace, time, times_.size() / 40);
    if (!sample) continue;
    if (panel_.form == PlotPanel::Form::scatter && std::isfinite(trace.against[*sample])) {
      painter.setPen(t.pen(t.accent, 1.5));
      painter.drawEllipse(to_pixels(trace.against[*sample], trace.values[*sample]), 4 * t.scale, 4 * t.scale);
    }
    const QString text = QString::number(trace.values[*sample], 'g', 4);
    QRectF box(frame.left() + 2, top, metrics.horizontalAdvance(text) + 6, metrics.height());
    if (panel_.form != PlotPanel::Form::over_time || x < frame.center().x())
      box.moveRight(frame.right());  // away from the cursor
    if (box.bottom() > frame.bottom()) break;
    painter.fillRect(box, with_alpha(t.canvas, 0.85));
    painter.setPen(with_alpha(trace.colour, 1));
    painter.drawText(box, Qt::AlignCenter, text);
    top = box.bottom();
  }
}

void TraceLayer::cover_after(QPainter& painter, double time) const {
  if (panel_.form != PlotPanel::Form::over_time) return;
  QRectF rest = axes_.rect();
  rest.setLeft(std::clamp(to_pixels(time, 1).x(), rest.left(), rest.right()));
  painter.fillRect(rest.adjusted(0, -1, 1, 0), theme().canvas);
}

QPointF TraceLayer::to_pixels(double time, double value) const {
  const double y = axes_.axis(QCPAxis::atLeft)->coordToPixel(value);
  return {std::clamp(axes_.axis(QCPAxis::atBottom)->coordToPixel(time), -1e4, 2e4),
          std::clamp(y, axes_.top() - 200.0, axes_.bottom() + 200.0)};
}

void TraceLayer::draw_title(QPainter& painter) const {
  const Theme& t = theme();
  const QRect outer = axes_.outerRect();
  QRectF room(outer.left() + 8, outer.top(), outer.width() - 12, axes_.top() - outer.top());
  const auto write = [&](const QString& text, const QColor& colour, const QFont& font, bool elide) {
    const QFontMetricsF metrics(font);
    if (!elide && metrics.horizontalAdvance(text) > room.width()) return;
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(room, Qt::AlignVCenter, metrics.elidedText(text, Qt::ElideRight, room.width()));
    room.setLeft(room.left() + metrics.horizontalAdvance(text) + 8 * t.scale);
  };
  // With no title, the traces' names stand for one, and share the room.
  const QFont title_font = t.font(0.9, true);
  const QFont font = panel_.title.isEmpty() ? title_font : t.font(0.85);
  const QFontMetricsF metrics(font);
  double left = 0;
  double needed = 0;
  for (const Trace& trace : panel_.traces) {
    left += trace.name.isEmpty() ? 0 : 1;
    needed += trace.name.isEmpty() ? 0 : metrics.horizontalAdvance(trace.name) + 8 * t.scale;
  }
  // Clear of the topmost tick's label, where there is room.
  if (axes_.left() + QFontMetricsF(title_font).horizontalAdvance(panel_.title) + 8 * t.scale + needed <=
      room.right())
    room.setLeft(axes_.left());
  if (!panel_.title.isEmpty()) write(panel_.title, t.text, title_font, true);
  const bool all_fit = needed <= room.width();
  for (const Trace& trace : panel_.traces) {
    if (trace.name.isEmpty()) continue;
    const double share = all_fit ? room.width() : room.width() / left-- - 4 * t.scale;
    QString name = trace.name;
    // A name with a number in it must not be cut, so it gives way to a plainer one.
    if (metrics.horizontalAdvance(name) > share)
      name = name.contains("(pinned)") ? "pinned" : name.section(" [", 0, 0);
    write(panel_.title.isEmpty() ? metrics.elidedText(name, Qt::ElideMiddle, share) : name,
          with_alpha(trace.colour, 1), font, false);
  }
}

void TraceLayer::draw_band(QPainter& painter, const Trace& trace) const {
  const auto upper = thin(trace, trace.values, axes_.width());
  const auto lower = trace.lower.empty() ? upper : thin(trace, trace.lower, axes_.width());
  QPolygonF top;
  QPolygonF outline;
  for (const TraceColumn& column : upper) top.append(to_pixels(column.time, column.mean));
  for (const TraceColumn& column : lower)
    outline.append(to_pixels(column.time, trace.lower.empty() ? -column.mean : column.mean));
  std::reverse(outline.begin(), outline.end());
  painter.setRenderHint(QPainter::Antialiasing, false);
  painter.setPen(Qt::NoPen);
  painter.setBrush(with_alpha(trace.colour, 0.15));
  QPolygonF area = top + outline;
  for (QPointF& corner : area) corner = clamped_to(corner, axes_.rect());
  painter.drawPolygon(area);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(theme().pen(with_alpha(trace.colour, 0.45)));
  stroke_within(painter, top, axes_.rect());
  stroke_within(painter, outline, axes_.rect());
}

void TraceLayer::draw_curve(QPainter& painter, const Trace& trace) const {
  // The mean of each column is the line; the spread within it, a paler bar behind.
  std::vector<QPolygonF> pieces;
  QList<QLineF> bars;
  for (const TraceColumn& column : thin(trace, trace.values, axes_.width())) {
    if (pieces.empty() || column.after_gap) pieces.emplace_back();
    pieces.back().append(to_pixels(column.time, column.mean));
    const QLineF bar(to_pixels(column.time, column.most), to_pixels(column.time, column.least));
    if (const auto shown = bar.dy() > 1.5 ? clip_line(bar, axes_.rect()) : std::nullopt) bars.append(*shown);
  }
  painter.setRenderHint(QPainter::Antialiasing, false);
  painter.setPen(QPen(with_alpha(trace.colour, 0.3), 1, Qt::SolidLine, Qt::FlatCap));
  painter.drawLines(bars);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(theme().pen(trace.colour, trace.width));
  for (const QPolygonF& piece : pieces) {
    if (piece.size() == 1 && QRectF(axes_.rect()).contains(piece[0]))
      painter.fillRect(QRectF(piece[0] - QPointF(1, 1), QSizeF(2, 2)), trace.colour);
    stroke_within(painter, piece, axes_.rect());
  }
}

void TraceLayer::draw_dots(QPainter& painter, const Trace& trace) const {
  constexpr std::size_t most_dots = 20'000;
  const auto [first, end] = samples_between(trace, times_.lower, times_.upper);
  const double size = (end - first > 3000 ? 1 : 2) * theme().scale;
  QList<QRectF> dots;
  for (std::size_t i = first; i < end; i += (end - first) / most_dots + 1) {
    const double across = trace.against.empty() ? trace.times[i] : trace.against[i];
    if (!std::isfinite(across) || !std::isfinite(trace.values[i])) continue;
    const QPointF at = to_pixels(across, trace.values[i]);
    if (QRectF(axes_.rect()).contains(at)) dots.append({at - QPointF(size, size) / 2, QSizeF(size, size)});
  }
  painter.setRenderHint(QPainter::Antialiasing, false);
  painter.setPen(Qt::NoPen);
  painter.setBrush(trace.colour);
  painter.drawRects(dots);
}

void TraceLayer::draw_histogram(QPainter& painter) const {
  if (histogram_.densities.empty()) return;
  const Theme& t = theme();
  const auto value_at = [&](double share) {
    return std::lerp(histogram_.range.low, histogram_.range.high, share);
  };
  for (std::size_t k = 0; k < histogram_.densities.size(); ++k) {
    const std::vector<double>& density = histogram_.densities[k];
    QPolygonF outline{to_pixels(value_at(0), 0)};
    for (std::size_t bin = 0; bin < density.size(); ++bin) {
      for (const std::size_t edge : {bin, bin + 1})
        outline.append(to_pixels(value_at(static_cast<double>(edge) / static_cast<double>(density.size())),
                                 density[bin]));
    }
    outline.append(to_pixels(value_at(1), 0));
    painter.setPen(t.pen(panel_.traces[k].colour));
    painter.setBrush(with_alpha(panel_.traces[k].colour, 0.25));
    painter.drawPolygon(outline);
  }
  QPolygonF curve;
  for (int i = 1; i <= 120; ++i)
    curve.append(to_pixels(value_at(i / 120.0), histogram_.expected_at(value_at(i / 120.0))));
  painter.setPen(t.pen(t.text, 1.5));
  stroke_within(painter, curve, axes_.rect());
  painter.setFont(t.font(0.85));
  const QString beyond =
      histogram_.outside >= 0.015 ? QString("\n%1% beyond").arg(qRound(100 * histogram_.outside)) : "";
  painter.drawText(axes_.rect(), Qt::AlignRight | Qt::AlignTop, histogram_.expected_name() + beyond);
}

void TraceLayer::draw(QCPPainter* painter) {
  draw_title(*painter);
  painter->setClipRect(axes_.rect());
  if (panel_.form == PlotPanel::Form::histogram) return draw_histogram(*painter);
  for (const Trace& trace : panel_.traces) {
    if (trace.band) draw_band(*painter, trace);
  }
  for (const Trace& trace : panel_.traces) {
    // Dots are thinned by skipping, which would lose the peaks of a long signal.
    const auto [first, end] = samples_between(trace, times_.lower, times_.upper);
    const bool as_dots = !trace.against.empty() || (trace.dotted && end - first < 20'000);
    if (!trace.band) as_dots ? draw_dots(*painter, trace) : draw_curve(*painter, trace);
  }
}

}  // namespace slamscope
