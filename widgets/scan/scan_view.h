#pragma once

#include <QSplitter>
#include <memory>

class QListWidget;

namespace slamscope {

class MatchPicture;
class ScanPicture;
struct Run;
struct SightingView;
struct Snapshot;

/// A scan's picture above the list of its segments, each with the reason that it was kept or dropped; or,
/// under scan matching, the chosen match above the list of them.
class ScanView : public QSplitter {
 public:
  explicit ScanView(QWidget* parent = nullptr);

  /// Either may be null.
  void show_frame(const Run* run, const std::shared_ptr<const Snapshot>& snapshot);
  /// Chooses the match with this keyframe, if the frame has one.
  void show_match_with(int keyframe);
  void reset_view();

 private:
  void list_matches();

  ScanPicture* picture_;
  MatchPicture* match_picture_;
  QListWidget* list_;
  std::shared_ptr<const Snapshot> shown_;
  std::vector<const SightingView*> matches_;  ///< in `shown_`
};

}  // namespace slamscope
