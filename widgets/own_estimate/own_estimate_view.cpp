#include "widgets/own_estimate/own_estimate_view.h"

#include <QListWidget>
#include <algorithm>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/map/map_painter.h"
#include "widgets/notices/remedy.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

/// Colours that no path of Slamscope's own has.
QColor own_estimate_colour(std::size_t index) {
  return std::array{theme().selected, theme().accent, theme().text}[index % 3];
}

}  // namespace

struct OwnEstimateView::Shown {
  explicit Shown(EstimateReview of) : review(std::move(of)) {
    for (std::size_t i = 0; i < review.poses.size(); ++i) {
      times.push_back(review.poses[i].time);
      positions.emplace_back(review.poses[i].pose.head<2>());
      gaps.push_back(review.gaps[i].head<2>().norm());
    }
  }

  EstimateReview review;
  std::vector<double> times;
  std::vector<Point> positions;
  std::vector<double> gaps;
};

OwnEstimateView::OwnEstimateView(QWidget* parent)
    : QSplitter(parent),
      events_(make_list("estimate_events", "Events of the robot's own estimate")),
      plot_(new TimePlot) {
  addWidget(events_);
  addWidget(plot_);
  setSizes({1100, 900});
  const auto go_to = [this](const QListWidgetItem* item) {
    if (item != nullptr && item->data(Qt::UserRole).isValid())
      emit time_chosen(item->data(Qt::UserRole).toDouble());
  };
  connect(events_, &QListWidget::itemClicked, this, go_to);
  connect(events_, &QListWidget::itemActivated, this, go_to);
  connect(plot_, &TimePlot::time_chosen, this, &OwnEstimateView::time_chosen);
  connect(plot_, &TimePlot::zoomed, this, [this](const Interval& shown) { plot_->set_times(times_, shown); });
  follow_theme(this, [this] { show_gaps(); });
}

void OwnEstimateView::show_reviews(std::vector<EstimateReview> reviews, const Interval& times) {
  events_->clear();
  shown_.clear();
  const auto add = [this](const std::string& text) {
    return new QListWidgetItem(without_remedies(to_qt(text)), events_);
  };
  for (EstimateReview& review : reviews) {
    QListWidgetItem* const summary = add(review.summary());
    summary->setFlags(Qt::ItemIsEnabled);
    summary->setFont(theme().font(1, true));
    for (const EstimateEvent& event : review.events) add(event.text())->setData(Qt::UserRole, event.time);
    for (const std::string& notice : review.notices) add(notice)->setFlags(Qt::NoItemFlags);
    shown_.push_back(std::make_shared<const Shown>(std::move(review)));
  }
  plot_->set_times(times_ = times, times);
  show_gaps();
}

void OwnEstimateView::show_gaps() {
  PlotPanel panel{.title = "Gap from the best path [m]", .about_zero = false};
  for (std::size_t i = 0; i < shown_.size(); ++i)
    panel.traces.push_back({.times = shown_[i]->times,
                            .values = shown_[i]->gaps,
                            .colour = own_estimate_colour(i),
                            .name = to_qt(shown_[i]->review.name),
                            .width = 1.5});
  plot_->set_panels({panel}, {shown_.begin(), shown_.end()});
}

void OwnEstimateView::set_time(double time) { plot_->set_cursor(time); }

void OwnEstimateView::paint_on_map(MapPainter& painter, double time) const {
  constexpr std::size_t ellipses = 20;
  for (std::size_t i = 0; i < shown_.size(); ++i) {
    const Shown& shown = *shown_[i];
    if (shown.times.empty()) continue;
    const QColor colour = own_estimate_colour(i);
    const std::size_t count = std::ranges::upper_bound(shown.times, time) - shown.times.begin();
    const auto paint_ellipse = [&](std::size_t at, double alpha) {
      if (const auto& covariance = shown.review.poses[at].covariance)
        painter.ellipse(shown.positions[at], covariance->topLeftCorner<2, 2>(), with_alpha(colour, alpha));
    };
    painter.path(shown.positions, with_alpha(colour, 0.3));
    painter.path(std::span(shown.positions).first(count), colour, 1.6);
    for (std::size_t at = 0; at < count; at += shown.times.size() / ellipses + 1) paint_ellipse(at, 0.35);
    const std::size_t now = std::max<std::size_t>(count, 1) - 1;
    paint_ellipse(now, 1);
    painter.robot(shown.review.poses[now].pose, colour, false);
    // Half way along, where the robots' markers seldom hide it.
    painter.label(shown.positions[shown.positions.size() / 2], to_qt(shown.review.name), colour);
  }
}

}  // namespace slamscope
