#pragma once

#include <QObject>
#include <optional>

#include "core/diagnosis/findings.h"

namespace slamscope {

class FindingsView;
class Job;
class JobBar;
class OwnEstimates;
class Workbench;

/// What the window makes of a diagnosis: a fix on the clipboard, the report, and the drive that is left.
class DiagnosisOutputs : public QObject {
 public:
  /// `bar` shows the progress of a report.
  DiagnosisOutputs(Workbench& workbench, FindingsView& findings, JobBar& bar);

  /// Of the session's parameters as they are now. One that is not `whole` only has what tuning came across.
  void set_report(const FaultReport& report, bool whole);

 private:
  struct Diagnosed {
    FaultReport report;
    Assignments changes;
    bool is_whole = false;
  };

  void copy_fix(std::size_t index);
  void save_report();

  Workbench& workbench_;
  FindingsView& findings_;
  OwnEstimates* estimates_;
  Job* copy_job_;
  Job* report_job_;
  std::optional<Diagnosed> diagnosed_;
};

}  // namespace slamscope
