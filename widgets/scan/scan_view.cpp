#include "widgets/scan/scan_view.h"

#include <QHeaderView>
#include <QTreeWidget>

#include "core/run/run.h"
#include "widgets/common/qt_text.h"
#include "widgets/scan/scan_picture.h"

namespace slamscope {

ScanView::ScanView(QWidget* parent)
    : QSplitter(Qt::Vertical, parent), picture_(new ScanPicture), list_(new QTreeWidget) {
  list_->setObjectName("scan_segments");
  list_->setHeaderLabels({"#", "Beams", "Kept or dropped, and why"});
  list_->setRootIsDecorated(false);
  list_->setUniformRowHeights(true);
  list_->setFrameShape(NoFrame);
  follow_theme(this, [this] {
    list_->header()->resizeSection(0, qRound(48 * theme().scale));
    list_->header()->resizeSection(1, qRound(52 * theme().scale));
  });
  addWidget(picture_);
  addWidget(list_);
  connect(list_, &QTreeWidget::currentItemChanged, this,
          [this](QTreeWidgetItem* item) { picture_->highlight(list_->indexOfTopLevelItem(item)); });
  connect(picture_, &ScanPicture::segment_clicked, this,
          [this](int segment) { list_->setCurrentItem(list_->topLevelItem(segment)); });
}

void ScanView::reset_view() { picture_->reset_view(); }

void ScanView::show_frame(const Run* run, const std::shared_ptr<const Snapshot>& snapshot) {
  if (snapshot == shown_) return;
  shown_ = snapshot;
  list_->clear();
  if (run == nullptr || !snapshot || !snapshot->scan) return picture_->show_scan(nullptr, nullptr, false);
  picture_->show_scan(run->log().frames[snapshot->frame].scan, snapshot,
                      run->landmark_kind == LandmarkKind::wall);

  QList<QTreeWidgetItem*> items;
  int kept = 0;
  for (const ScanSegment& segment : snapshot->scan->segments) {
    const QString verdict = (segment.kept ? "Kept: " : "Dropped: ") + to_qt(segment.reason);
    auto* item = new QTreeWidgetItem(
        {QString::number(items.size() + 1), QString::number(segment.beams.size()), verdict});
    item->setData(0, Qt::DecorationRole, segment.kept ? theme().series(kept++) : theme().border);
    item->setToolTip(2, as_rich_text(verdict));
    if (!segment.kept) item->setForeground(2, theme().muted);
    items.append(item);
  }
  list_->addTopLevelItems(items);
}

}  // namespace slamscope
