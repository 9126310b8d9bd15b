#pragma once

#include <QSplitter>
#include <memory>

class QListWidget;

namespace slamscope {

class ScanPicture;
struct Run;
struct Snapshot;

/// A scan's picture above the list of its segments, each with the reason that it was kept or dropped.
class ScanView : public QSplitter {
 public:
  explicit ScanView(QWidget* parent = nullptr);

  /// Either may be null.
  void show_frame(const Run* run, const std::shared_ptr<const Snapshot>& snapshot);
  void reset_view();

 private:
  ScanPicture* picture_;
  QListWidget* list_;
  std::shared_ptr<const Snapshot> shown_;
};

}  // namespace slamscope
