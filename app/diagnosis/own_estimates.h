#pragma once

#include <QObject>

#include "core/diagnosis/findings.h"

namespace slamscope {

class Job;
class OwnEstimateView;
class Workbench;

/// Shows the robot's own estimates on the map, on the timeline and among the plots.
class OwnEstimates : public QObject {
 public:
  explicit OwnEstimates(Workbench& workbench);

  /// They explain its events.
  void set_findings(std::vector<Finding> findings);

 private:
  void review();
  void clear();
  [[nodiscard]] double time_shown() const;

  Workbench& workbench_;
  OwnEstimateView* view_;
  Job* job_;
  std::vector<Finding> findings_;
};

}  // namespace slamscope
