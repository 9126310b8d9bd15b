#include "widgets/plots/spaced_ticker.h"

#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

QString tick_text(double tick) { return QString::number(tick + 0.0, 'g', 10); }

}  // namespace

double SpacedTicker::getTickStep(const QCPRange& range) {
  const QFontMetricsF metrics(axis_.tickLabelFont());
  const double pixels = std::max(axis_.axisRect()->width(), 20) / range.size();
  for (double decade = std::pow(10, std::floor(std::log10(range.size() / 12)));; decade *= 10) {
    for (const double step : {decade, 2 * decade, 5 * decade}) {
      double widest = 0;
      for (const double tick :
           {std::ceil(range.lower / step), std::ceil(range.lower / step) + 1, std::floor(range.upper / step)})
        widest = std::max(widest, metrics.horizontalAdvance(tick_text(tick * step)));
      const double needed = widest + metrics.horizontalAdvance(unit_) / 2 + 0.5 * metrics.height();
      if ((step * pixels >= needed && range.size() / step <= 10) || !(step < range.size())) return step;
    }
  }
}

double ValueTicker::getTickStep(const QCPRange& range) {
  const double lines = axis_.axisRect()->height() / QFontMetricsF(axis_.tickLabelFont()).height();
  setTickCount(std::clamp(static_cast<int>(lines / 1.2), 1, 4));
  return QCPAxisTicker::getTickStep(range);
}

QString SpacedTicker::getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/,
                                   int /*precision*/) {
  return tick_text(tick);
}

QVector<QString> SpacedTicker::createLabelVector(const QVector<double>& ticks, const QLocale& locale,
                                                 QChar format, int precision) {
  QVector<QString> labels = QCPAxisTicker::createLabelVector(ticks, locale, format, precision);
  const QFontMetricsF metrics(axis_.tickLabelFont());
  for (qsizetype i = labels.size() - 1; i >= 0; --i) {
    const double right = axis_.coordToPixel(ticks[i]) + metrics.horizontalAdvance(labels[i] + unit_) / 2;
    if (right > axis_.axisRect()->outerRect().right()) {
      labels[i].clear();
    } else {
      labels[i] += unit_;
      break;
    }
  }
  return labels;
}

}  // namespace slamscope
