#include "widgets/scan/scan_view.h"

#include <QListWidget>

#include "core/run/keyframes/match_view.h"
#include "core/run/replay.h"
#include "widgets/common/qt_text.h"
#include "widgets/scan/match_picture.h"
#include "widgets/scan/scan_picture.h"

namespace slamscope {

ScanView::ScanView(QWidget* parent)
    : QSplitter(Qt::Vertical, parent),
      picture_(new ScanPicture),
      match_picture_(new MatchPicture),
      list_(new QListWidget) {
  list_->setObjectName("scan_segments");
  list_->setAccessibleName("Segments of the scan");
  list_->setWordWrap(true);
  list_->setIconSize({12, 12});
  list_->setSpacing(1);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setResizeMode(QListView::Adjust);
  list_->setFrameShape(NoFrame);
  addWidget(picture_);
  addWidget(match_picture_);
  addWidget(list_);
  match_picture_->hide();
  connect(list_, &QListWidget::currentRowChanged, this, [this](int row) {
    if (row >= 0 && row < std::ssize(matches_)) match_picture_->show_match(*matches_[row]);
  });
  connect(list_, &QListWidget::currentRowChanged, picture_, &ScanPicture::highlight);
  connect(picture_, &ScanPicture::segment_clicked, list_, qOverload<int>(&QListWidget::setCurrentRow));
}

void ScanView::reset_view() {
  picture_->reset_view();
  match_picture_->reset_view();
}

void ScanView::show_match_with(int keyframe) {
  for (int row = 0; row < std::ssize(matches_); ++row) {
    if (matches_[row]->decision.landmark == keyframe) list_->setCurrentRow(row);
  }
}

void ScanView::list_matches() {
  for (const SightingView* view : matches_) {
    const Decision& decision = view->decision;
    const QString partner = view->match->submap ? QString("keyframe %1").arg(decision.landmark) : "the map";
    const QString overlap = QString(" (%1% overlap)").arg(qRound(100 * view->match->after.overlap));
    const QString reason = to_qt(describe(decision.reason));
    auto* item =
        new QListWidgetItem(decision.outcome == Outcome::fresh
                                ? QString("New keyframe %1: %2").arg(decision.landmark).arg(reason)
                                : (decision.outcome == Outcome::matched ? "Matched to " : "Not matched to ") +
                                      partner + ": " + reason + overlap);
    item->setData(Qt::DecorationRole, theme().of(decision.outcome));
    list_->addItem(item);
  }
  list_->setCurrentRow(0);
  list_->doItemsLayout();
}

void ScanView::show_frame(const Run* run, const std::shared_ptr<const Snapshot>& snapshot) {
  if (snapshot == shown_) return;
  matches_.clear();
  list_->clear();
  shown_ = snapshot;
  for (const SightingView& view :
       snapshot ? std::span(snapshot->sightings) : std::span<const SightingView>()) {
    if (view.match) matches_.push_back(&view);
  }
  picture_->setVisible(matches_.empty());
  match_picture_->setVisible(!matches_.empty());
  if (!matches_.empty()) return list_matches();
  if (run == nullptr || !snapshot || !snapshot->scan) return picture_->show_scan(nullptr, nullptr, false);
  const std::shared_ptr<const Scan>& scan = analysed_scan(*run, *snapshot);
  picture_->show_scan(scan, snapshot, run->log().kind_of_stream(scan->stream) == SightingKind::wall);

  int kept = 0;
  for (const ScanSegment& segment : snapshot->scan->segments) {
    auto* item =
        new QListWidgetItem(QString("%1. %2: %3 (%4 %5)")
                                .arg(QString::number(list_->count() + 1), segment.kept ? "Kept" : "Dropped",
                                     to_qt(segment.reason), QString::number(segment.beams.size()),
                                     segment.beams.size() == 1 ? "beam" : "beams"));
    item->setData(Qt::DecorationRole, segment.kept ? theme().series(kept++) : theme().border);
    if (!segment.kept) item->setForeground(theme().muted);
    list_->addItem(item);
  }
  list_->doItemsLayout();  // Qt would put it off, and paint an empty list meanwhile
}

}  // namespace slamscope
