#include "widgets/scan/scan_view.h"

#include <QListWidget>

#include "core/run/replay.h"
#include "widgets/common/qt_text.h"
#include "widgets/scan/scan_picture.h"

namespace slamscope {

ScanView::ScanView(QWidget* parent)
    : QSplitter(Qt::Vertical, parent), picture_(new ScanPicture), list_(new QListWidget) {
  list_->setObjectName("scan_segments");
  list_->setAccessibleName("Segments of the scan");
  list_->setWordWrap(true);
  list_->setIconSize({12, 12});
  list_->setSpacing(1);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setResizeMode(QListView::Adjust);
  list_->setFrameShape(NoFrame);
  addWidget(picture_);
  addWidget(list_);
  connect(list_, &QListWidget::currentRowChanged, picture_, &ScanPicture::highlight);
  connect(picture_, &ScanPicture::segment_clicked, list_, qOverload<int>(&QListWidget::setCurrentRow));
}

void ScanView::reset_view() { picture_->reset_view(); }

void ScanView::show_frame(const Run* run, const std::shared_ptr<const Snapshot>& snapshot) {
  if (snapshot == shown_) return;
  shown_ = snapshot;
  list_->clear();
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
