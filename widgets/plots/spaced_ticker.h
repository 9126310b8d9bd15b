#pragma once

#include <qcustomplot.h>

namespace slamscope {

/// As many ticks along a horizontal axis as leave their labels apart, and none whose label would be cut.
class SpacedTicker : public QCPAxisTicker {
 public:
  SpacedTicker(const QCPAxis& axis, QString unit) : axis_(axis), unit_(std::move(unit)) {}

 protected:
  double getTickStep(const QCPRange& range) override;
  QString getTickLabel(double tick, const QLocale& locale, QChar format, int precision) override;
  QVector<QString> createLabelVector(const QVector<double>& ticks, const QLocale& locale, QChar format,
                                     int precision) override;

 private:
  const QCPAxis& axis_;
  QString unit_;  ///< follows the last label alone
};

/// Up to four ticks along a vertical axis, and fewer where their labels would touch.
class ValueTicker : public QCPAxisTicker {
 public:
  explicit ValueTicker(const QCPAxis& axis) : axis_(axis) {}

 protected:
  double getTickStep(const QCPRange& range) override;

 private:
  const QCPAxis& axis_;
};

}  // namespace slamscope
