#pragma once

#include <QObject>

#include "app/session/session.h"
#include "core/run/replay.h"
#include "core/smoothing/smoother.h"
#include "widgets/parameters/run_names.h"

namespace slamscope {

class Banner;
class MainWindow;

/// What the map shows beside the run, and workers have to make: the pinned run's map at this moment, and the
/// smoother's answer while its layer is on.
class Comparisons : public QObject {
  Q_OBJECT

 public:
  explicit Comparisons(MainWindow& window);

  /// Each is null until it is ready.
  [[nodiscard]] std::shared_ptr<const Snapshot> pinned_snapshot() const { return pinned_snapshot_; }
  [[nodiscard]] std::shared_ptr<const Smoothed> smoothed() const;
  [[nodiscard]] const RunNames& names() const { return names_; }

 signals:
  void changed();

 private:
  void follow_pinned_run();
  void follow_smoothed_layer();

  MainWindow& window_;
  Session& session_;
  RunNames names_;
  std::shared_ptr<Replay> pinned_replay_;  ///< only pinned_job_ steps it
  std::shared_ptr<const Snapshot> pinned_snapshot_;
  std::weak_ptr<const Run> smoothed_run_;
  std::shared_ptr<const Smoothed> smoothed_;
  Banner* banner_;
  Job* pinned_job_ = new Job(this);
  Job* smoothing_job_ = new Job(this);
};

}  // namespace slamscope
