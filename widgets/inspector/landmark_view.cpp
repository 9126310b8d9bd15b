#include "widgets/inspector/landmark_view.h"

#include <QLabel>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/run/breakpoints.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {

LandmarkView::LandmarkView(QWidget* parent)
    : QWidget(parent),
      title_(make_paragraph()),
      details_(new QWidget),
      estimate_(make_figure_table({"State", "Estimate", "σ"})),
      previous_(new QPushButton("Previous sighting")),
      next_(new QPushButton("Next sighting")),
      sigmas_(new CurvePlot),
      offsets_(new CurvePlot) {
  title_->setObjectName("landmark_title");
  next_->setObjectName("next_sighting");
  sigmas_->setObjectName("landmark_sigmas");
  sigmas_->set_labels({}, "σ");
  sigmas_->use_log_y();
  offsets_->set_labels("time [s]", "estimate − final");

  auto* buttons = new QHBoxLayout;
  buttons->addWidget(previous_);
  buttons->addWidget(next_);
  auto* details = new QVBoxLayout(details_);
  details->setContentsMargins({});
  details->addWidget(estimate_);
  details->addLayout(buttons);
  details->addWidget(sigmas_, 1);
  details->addWidget(offsets_, 1);
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(title_, 0, Qt::AlignTop);
  layout->addWidget(details_, 1);

  connect(previous_, &QPushButton::clicked, this, [this] {
    emit frame_chosen(*std::prev(std::lower_bound(seen_in_.begin(), seen_in_.end(), frame_)));
  });
  connect(next_, &QPushButton::clicked, this,
          [this] { emit frame_chosen(*std::upper_bound(seen_in_.begin(), seen_in_.end(), frame_)); });
  for (CurvePlot* plot : {sigmas_, offsets_})
    connect(plot, &CurvePlot::clicked, this, &LandmarkView::choose_time);
  follow_theme(this, [this] { plot_history(); });
  show_landmark(nullptr, nullptr, no_id);
}

void LandmarkView::show_landmark(const std::shared_ptr<const Run>& run, const Snapshot* snapshot,
                                 int landmark) {
  const bool shown = run && snapshot != nullptr && landmark != no_id;
  details_->setVisible(shown);
  if (!shown) {
    run_.reset();
    title_->setText("Click a landmark on the map, in the heat map or among the matches to see its history.");
    return;
  }
  if (run != run_ || landmark != landmark_) {
    seen_in_ = breakpoint_hits(*run, {{BreakOn::landmark, static_cast<double>(landmark), true}});
  }
  run_ = run;
  landmark_ = landmark;
  frame_ = snapshot->frame;
  previous_->setEnabled(!seen_in_.empty() && seen_in_.front() < frame_);
  next_->setEnabled(!seen_in_.empty() && seen_in_.back() > frame_);
  for (CurvePlot* plot : {sigmas_, offsets_}) plot->set_cursor(run->log().frames[frame_].time);
  show_estimate(to_qt(snapshot->belief.name_of(landmark)), snapshot->belief.find(landmark));
}

void LandmarkView::show_estimate(const QString& name, const LandmarkEstimate* estimate) {
  QString title = "Landmark " + name;
  title += seen_in_.empty() ? QString(" is never seen.")
                            : QString(" is seen in %1 frames (%2–%3).")
                                  .arg(seen_in_.size())
                                  .arg(seen_in_.front())
                                  .arg(seen_in_.back());
  if (estimate == nullptr) title += " It is not on the map at this frame.";
  if (estimate != nullptr && estimate->known) title += " Its place is given, not estimated.";
  if (estimate != nullptr && !estimate->confirmed) title += " It is still tentative.";
  title_->setText(title);

  std::vector<QStringList> rows;
  for (const Quantity& quantity :
       landmark_quantities(estimate != nullptr ? run_->kind_of(*estimate) : run_->landmark_kind)) {
    const auto i = std::ssize(rows);
    rows.push_back(
        {quantity_label(quantity), estimate != nullptr ? QString::number(estimate->value[i], 'f', 4) : "–",
         estimate != nullptr ? QString::number(std::sqrt(std::max(0.0, estimate->covariance(i, i))), 'g', 3)
                             : "–"});
  }
  fill_figure_table(*estimate_, rows);
}

void LandmarkView::set_history(std::vector<MapSample> history) {
  history_ = std::move(history);
  std::erase_if(history_, [](const MapSample& sample) { return sample.landmarks.empty(); });
  plot_history();
}

void LandmarkView::plot_history() {
  if (!run_) return;
  std::vector<PlotCurve> sigmas;
  std::vector<PlotCurve> offsets;
  const LandmarkKind kind =
      history_.empty() ? run_->landmark_kind : run_->kind_of(history_.front().landmarks.front());
  for (const Quantity& quantity : landmark_quantities(kind)) {
    const auto i = static_cast<int>(sigmas.size());
    const auto look = i == 1 ? PlotCurve::Look::dashed : PlotCurve::Look::line;
    sigmas.push_back({quantity_label(quantity), theme().series(i), look, {}});
    offsets.push_back({{}, theme().series(i), look, {}});
    for (const MapSample& sample : history_) {
      if (sample.frame >= run_->frames.size()) break;
      const double time = run_->log().frames[sample.frame].time;
      const LandmarkEstimate& then = sample.landmarks.front();
      const double offset = then.value[i] - history_.back().landmarks.front().value[i];
      if (then.covariance(i, i) > 0)
        sigmas.back().points.emplace_back(time, std::sqrt(then.covariance(i, i)));
      offsets.back().points.emplace_back(time, quantity.unit == "rad" ? wrap(offset) : offset);
    }
  }
  sigmas_->set_curves(sigmas);
  offsets_->set_curves(offsets);
}

void LandmarkView::choose_time(double time) {
  if (!run_) return;
  const std::vector<Frame>& frames = run_->log().frames;
  const auto before = [time](const Frame& frame) { return frame.time < time; };
  emit frame_chosen(std::partition_point(frames.begin(), frames.end(), before) - frames.begin());
}

}  // namespace slamscope
