#pragma once

#include <QWidget>

#include "core/filter/linearization.h"

class QTableWidget;

namespace slamscope {

class CurvePlot;

/// Where a robot that is unsure of its heading ends up after a drive, and what the EKF and the UKF make of
/// it.
class BananaView : public QWidget {
  Q_OBJECT

 public:
  explicit BananaView(QWidget* parent = nullptr);

 private:
  void refresh();

  linearization::Drive drive_;
  linearization::Unscented unscented_;
  CurvePlot* plot_;
  QTableWidget* figures_;
};

}  // namespace slamscope
