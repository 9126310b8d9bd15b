#include "widgets/plots/trace_layer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/common/stroke.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

double quantile_of(std::vector<double>& values, double share) {
  const auto nth = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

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
  axis->setTicker(
      QSharedPointer<QCPAxisTicker>(panel_.logarithmic ? new QCPAxisTickerLog : new QCPAxisTicker));
  axis->ticker()->setTickCount(4);
  axis->setNumberFormat("g");
}

std::vector<TraceColumn> TraceLayer::thin(const Trace& trace, std::span<const float> values,
                                          int columns) const {
  const QCPRange times = axes_.axis(QCPAxis::atBottom)->range();
  return thin_series(trace.times, values, times.lower, times.upper, columns);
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
    if (!peaks.empty()) high = std::max(high, std::min(quantile_of(peaks, 1), 2 * quantile_of(peaks, 0.96)));
    if (!troughs.empty()) low = std::min(low, quantile_of(troughs, 0.02));
  }
  if (!(high > 0)) return panel_.logarithmic ? QCPRange(0.1, 10) : QCPRange(-1, 1);
  if (!panel_.logarithmic) return {-1.1 * high, 1.1 * high};
  // At least two powers of ten, or the axis would have too few to label.
  return {std::clamp(low / 2, high * 1e-9, high / 64), high * 1.6};
}

void TraceLayer::show_times(const QCPRange& times) {
  axes_.axis(QCPAxis::atBottom)->setRange(times);
  axes_.axis(QCPAxis::atLeft)->setRange(value_range());
}

QPointF TraceLayer::to_pixels(double time, double value) const {
  const double y = axes_.axis(QCPAxis::atLeft)->coordToPixel(value);
  return {std::clamp(axes_.axis(QCPAxis::atBottom)->coordToPixel(time), -1e4, 2e4),
          std::clamp(y, axes_.top() - 200.0, axes_.bottom() + 200.0)};
}

void TraceLayer::draw_title(QPainter& painter) const {
  const Theme& t = theme();
  QRectF room(axes_.left(), axes_.outerRect().top(), axes_.width(), axes_.top() - axes_.outerRect().top());
  const auto write = [&](const QString& text, const QColor& colour, const QFont& font, bool elide) {
    const QFontMetricsF metrics(font);
    if (!elide && metrics.horizontalAdvance(text) > room.width()) return;
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(room, Qt::AlignVCenter, metrics.elidedText(text, Qt::ElideRight, room.width()));
    room.setLeft(room.left() + metrics.horizontalAdvance(text) + 8 * t.scale);
  };
  write(panel_.title, t.text, t.font(0.9, true), true);
  for (const Trace& trace : panel_.traces) {
    if (!trace.name.isEmpty()) write(trace.name, with_alpha(trace.colour, 1), t.font(0.85), false);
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

void TraceLayer::draw(QCPPainter* painter) {
  draw_title(*painter);
  painter->setClipRect(axes_.rect());
  for (const Trace& trace : panel_.traces) {
    if (trace.band) draw_band(*painter, trace);
  }
  for (const Trace& trace : panel_.traces) {
    if (!trace.band) draw_curve(*painter, trace);
  }
}

}  // namespace slamscope
