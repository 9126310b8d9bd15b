#pragma once

#include <QSplitter>
#include <memory>

#include "core/math/chi_square.h"
#include "core/own_estimate/review.h"

class QListWidget;

namespace slamscope {

class MapPainter;
class TimePlot;

/// The robot's own estimates: their events, beside their gap from the best path over time.
class OwnEstimateView : public QSplitter {
  Q_OBJECT

 public:
  explicit OwnEstimateView(QWidget* parent = nullptr);

  /// `times` are those of the whole log.
  void show_reviews(std::vector<EstimateReview> reviews, const Interval& times);
  void set_time(double time);
  /// Each path, bold up to this time, with the ellipses that it states.
  void paint_on_map(MapPainter& painter, double time) const;

 signals:
  void time_chosen(double time);

 private:
  struct Shown;
  void show_gaps();

  QListWidget* events_;
  TimePlot* plot_;
  std::vector<std::shared_ptr<const Shown>> shown_;
  Interval times_;
};

}  // namespace slamscope
